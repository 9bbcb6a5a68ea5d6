import type { Codepath, Mutant, Report, Skipped, TestRef } from '../../report/types.ts';

/** What was learnt about the changed source, by reading or by running. */
export interface SourceEvidence extends Pick<Report, 'excludedTests' | 'idleTests'> {
  codepaths: Codepath[];
  mutants?: Mutant[];
  /** Changed functions that no test runs. The name is empty for top-level code. */
  untested: { file: string; line: number; name: string }[];
  /** The tests that reach the change. */
  reaching: () => TestRef[];
  skipped: Skipped[];
  notices: string[];
  /** Another run may find out more. */
  isProvisional?: boolean;
}

import type { Progress } from '../base/progress.ts';
import type { Plan } from '../plan/types.ts';
import type { Project } from '../project/project.ts';
import type { Mutant, TestRef } from '../report/types.ts';

export interface RunOptions {
  project: Project;
  /** The test files to consider. */
  testFiles: string[];
  /** In place of `process.env`. */
  env?: NodeJS.ProcessEnv;
  progress?: Progress;
}

export interface MeasureOptions extends RunOptions {
  plan: Plan;
  /** Whether to run a mutant that tests reach; default all. Reach is measured for the whole plan anyway. */
  select?: (mutantId: string) => boolean;
  /** Tests of these files try their mutants until each has killed one, so that idle tests can be named. */
  focusFiles?: string[];
  /** When to stop, as from `Date.now()`. What is left is `unmeasured`. */
  deadline: number;
  cache: boolean;
}

export type Verdict = Pick<Mutant, 'status' | 'reason' | 'killedBy' | 'coveredBy'>;

export interface Measurement {
  /** By mutant id, for every selected mutant. Each test file that reaches a mutant has tried to kill it. */
  verdicts: Map<string, Verdict>;
  /** The tests that take each path, by probe id. A probe is absent where reach could not be measured. */
  reach: Map<string, TestRef[]>;
  excludedTests: (TestRef & { reason: string })[];
  notices: string[];
}

export interface PlainRunOptions extends RunOptions {
  timeoutMs: number;
  shuffleSeed?: number;
}

export interface PlainRun {
  tests: (TestRef & { suites: string[]; status: 'passed' | 'failed' | 'skipped'; message?: string })[];
  /** Files that could not be loaded, or that failed outside any test. */
  fileErrors: { file: string; message: string }[];
  timedOut: boolean;
}

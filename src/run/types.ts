import type { Progress } from '../base/progress.ts';
import type { Plan } from '../plan/types.ts';
import type { Project } from '../project/project.ts';
import type { Mutant, TestRef } from '../report/types.ts';
import type { HeadStart } from './head-start.ts';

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
  /**
   * Whether a mutant is to get a verdict; default all. Asked once of each, in the plan's order, when reach is
   * known. Since no mutant can be run before that, most test files are then loaded twice.
   */
  select?: (mutantId: string, coveredBy: TestRef[]) => boolean;
  /** The test files being judged. They go first, and their idle tests are named. */
  focusFiles?: string[];
  /** Which of their tests; default all. */
  isFocusTest?: (test: TestRef) => boolean;
  /** When to stop, as from `Date.now()`. What is left is `unmeasured`. */
  deadline: number;
  cache: boolean;
  /** The project's `fingerprint`, if it has been taken already. */
  state?: string;
  /** A sandbox, and perhaps a runner, that were started while the plan was made. */
  headStart?: HeadStart;
}

export type Verdict = Pick<Mutant, 'status' | 'reason' | 'killedBy' | 'coveredBy'> & {
  /** For a mutant with `probes`: the tests that ran with it active, and passed. */
  missedBy?: TestRef[];
};

export interface Measurement {
  /** By mutant id, for every selected mutant. Each test file that reaches a mutant has tried to kill it. */
  verdicts: Map<string, Verdict>;
  /** The tests that take each path, by probe id. A probe is absent where reach could not be measured. */
  reach: Map<string, TestRef[]>;
  /** Tests of `focusFiles` that run planned mutants and kill none. Absent if the deadline came first. */
  idleTests?: TestRef[];
  excludedTests: (TestRef & { reason: string })[];
  notices: string[];
  /** Another run may find out more: the budget ran out, or something outside the project was amiss. */
  isProvisional?: boolean;
}

export interface PlainRunOptions extends RunOptions {
  timeoutMs: number;
  /** 0 reverses the order. node:test keeps its own. */
  shuffleSeed?: number;
}

export interface PlainRun {
  tests: (TestRef & { suites: string[]; status: 'passed' | 'failed' | 'skipped'; message?: string })[];
  /** Files that could not be loaded, or that failed outside any test. */
  fileErrors: { file: string; message: string }[];
  timedOut: boolean;
}

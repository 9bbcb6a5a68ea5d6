import type { Codepath, Mutant, Skipped } from '../report/types.ts';

/** One edit of a source file: `replacement` in place of the text from `start` to `end`. */
export interface PlannedMutant extends Omit<Mutant, 'status' | 'reason' | 'killedBy' | 'coveredBy'> {
  start: number;
  end: number;
  /** `stryker` for an edit from Stryker's mutators; `testaudit` for ours, such as a removed call. */
  origin: 'stryker' | 'testaudit';
  /** It empties a function. */
  wholeBody: boolean;
}

export interface PlannedCodepath extends Omit<Codepath, 'rating' | 'tests' | 'onlyDoubled'> {
  /** Instrumented code reports this id when the path is taken. No mutant has the same id. */
  probe: string;
}

/** What to measure. The same edits give the same plan. */
export interface Plan {
  /** Riskiest first and spread over functions, which is the order in which to spend a budget. */
  mutants: PlannedMutant[];
  codepaths: PlannedCodepath[];
  skipped: Skipped[];
}

/**
 * What instrumented code finds at `globalThis.__testaudit__`. Where nothing has put it there (a child
 * process, a worker, a VM context), the code creates it, with `active` from `TESTAUDIT_MUTANT` in the
 * environment. Code reads it afresh at every switch.
 */
export interface Switchboard {
  active?: string;
  /**
   * Called with a probe's id when its path is taken, and with a mutant's id whenever the code that the mutant
   * replaces is about to run, active or not. It may throw, to end a mutant's endless loop.
   */
  hit(id: string): void;
}

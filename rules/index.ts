import { loosenedGate } from './change/loosened-gate.ts';
import { removedTest } from './change/removed-test.ts';
import { weakenedTest } from './change/weakened-test.ts';
import { focusedTest } from './independence/focused-test.ts';
import { realTimeWait } from './independence/real-time-wait.ts';
import { skippedTest } from './independence/skipped-test.ts';
import { duplicateTest } from './readability/duplicate-test.ts';
import { longTest } from './readability/long-test.ts';
import { vagueTitle } from './readability/vague-title.ts';
import type { Rule } from './rule.ts';
import { emptySnapshot } from './snapshots/empty-snapshot.ts';
import { largeSnapshot } from './snapshots/large-snapshot.ts';
import { obsoleteSnapshot } from './snapshots/obsolete-snapshot.ts';
import { snapshotOfLogic } from './snapshots/snapshot-of-logic.ts';
import { volatileSnapshot } from './snapshots/volatile-snapshot.ts';
import { unusedSuppression } from './suppressions/unused-suppression.ts';

/** In the order of the manual. Where two rules report the same place, the earlier one is kept. */
export const rules: readonly Rule[] = [
  // cannot-fail

  // weak

  // doubles

  // snapshots
  emptySnapshot,
  largeSnapshot,
  volatileSnapshot,
  obsoleteSnapshot,
  snapshotOfLogic,

  // independence
  realTimeWait,
  focusedTest,
  skippedTest,

  // readability
  vagueTitle,
  duplicateTest,
  longTest,

  // change
  weakenedTest,
  removedTest,
  loosenedGate,

  // suppressions
  unusedSuppression,
];

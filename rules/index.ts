import type { Rule } from './rule.ts';

/** In the order of the manual. Where two rules report the same place, the earlier one is kept. */
export const rules: readonly Rule[] = [
  // cannot-fail

  // weak

  // doubles

  // snapshots

  // independence

  // readability

  // change
];

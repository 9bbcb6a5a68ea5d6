import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const skippableAssertion: FileRule = {
  id: 'skippable-assertion',
  family: 'weak',
  severity: 'warning',
  summary: 'Every check sits in a branch, catch, callback or loop that may not run',
  check: reportFlaws(
    'skippable-assertion',
    (reason) =>
      `The test can pass without running this check: ${reason}. Assert first that it will run, make it unconditional, or skip the test openly.`,
  ),
};

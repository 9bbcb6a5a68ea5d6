import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const unawaitedAssertion: FileRule = {
  id: 'unawaited-assertion',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'The check can settle after the test ends',
  check: reportFlaws(
    'unawaited-assertion',
    (reason) => `The test can end before this check runs: ${reason}. Await or return it.`,
  ),
};

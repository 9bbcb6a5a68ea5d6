import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const incompleteAssertion: FileRule = {
  id: 'incomplete-assertion',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'The matcher is never called, or a boolean check is thrown away',
  check: reportFlaws(
    'incomplete-assertion',
    (reason) =>
      `This line checks nothing: ${reason}. Finish it with a called matcher, or pass the answer to an assertion.`,
  ),
};

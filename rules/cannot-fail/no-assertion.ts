import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const noAssertion: FileRule = {
  id: 'no-assertion',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'Nothing is checked, helpers included',
  check: reportFlaws(
    'no-assertion',
    () =>
      'This test checks nothing, so it passes whatever the code returns. Assert the result or the effect that its title promises.',
  ),
};

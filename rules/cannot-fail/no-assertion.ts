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
      'This test checks nothing, so short of a crash it passes whatever the code does. Assert a result or an effect.',
  ),
};

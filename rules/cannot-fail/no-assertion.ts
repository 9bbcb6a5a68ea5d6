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
      'This test has no check, so it passes whatever the code does, as long as nothing throws. Assert a result or an effect.',
  ),
};

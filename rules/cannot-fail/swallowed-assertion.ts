import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const swallowedAssertion: FileRule = {
  id: 'swallowed-assertion',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'A catch absorbs the failure, or the check is unreachable',
  check: reportFlaws(
    'swallowed-assertion',
    (reason) =>
      `This check can't fail the test: ${reason}. Move it to where it always runs, outside any \`try\`.`,
  ),
};

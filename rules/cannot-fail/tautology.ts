import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const tautology: FileRule = {
  id: 'tautology',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'A check that holds whatever the product does',
  check: reportFlaws(
    'tautology',
    (reason) =>
      `This check can't fail: ${reason}. Compare the product's result with a value that you worked out yourself.`,
  ),
};

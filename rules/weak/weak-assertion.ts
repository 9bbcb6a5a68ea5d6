import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const weakAssertion: FileRule = {
  id: 'weak-assertion',
  family: 'weak',
  severity: 'warning',
  summary: 'Only existence, type, truthiness or "does not throw" is checked',
  check: reportFlaws(
    'weak-assertion',
    (
      reason,
      remedy = "Compare it, or a part of it that doesn't vary, with the exact value that you expect.",
    ) => `Wrong results pass this test: ${reason}. ${remedy}`,
  ),
};

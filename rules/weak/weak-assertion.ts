import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const weakAssertion: FileRule = {
  id: 'weak-assertion',
  family: 'weak',
  severity: 'warning',
  summary: 'Only existence, type, truthiness or "does not throw" is checked',
  check: reportFlaws('weak-assertion', (reason) => {
    const remedy = /(error|throwing|call back)$/.test(reason)
      ? 'Check what it returns, or the state that it leaves.'
      : 'Compare with the exact value that you expect.';
    return `Wrong results pass this test: ${reason}. ${remedy}`;
  }),
};

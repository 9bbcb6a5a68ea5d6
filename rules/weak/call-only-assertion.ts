import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const callOnlyAssertion: FileRule = {
  id: 'call-only-assertion',
  family: 'weak',
  severity: 'warning',
  summary: 'Only that a double was called is checked, not with what',
  check: reportFlaws(
    'call-only-assertion',
    (reason) => `Wrong arguments pass this test: ${reason}. Check the arguments of the call, or its outcome.`,
  ),
};

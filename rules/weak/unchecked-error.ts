import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const uncheckedError: FileRule = {
  id: 'unchecked-error',
  family: 'weak',
  severity: 'warning',
  summary: 'Any error will do',
  check: reportFlaws(
    'unchecked-error',
    (reason) =>
      `A crash for the wrong reason passes this test: ${reason}. Name the error's class, code or message.`,
  ),
};

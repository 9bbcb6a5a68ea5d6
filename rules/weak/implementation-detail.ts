import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const implementationDetail: FileRule = {
  id: 'implementation-detail',
  family: 'weak',
  severity: 'warning',
  summary: "Private members, or the source file's text, stand in for behaviour",
  check: reportFlaws(
    'implementation-detail',
    (reason) =>
      `This test can break on a refactoring and pass on a bug: ${reason}. Check what a caller can observe.`,
  ),
};

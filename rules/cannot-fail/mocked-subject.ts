import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const mockedSubject: FileRule = {
  id: 'mocked-subject',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'The function under test is itself replaced',
  check: reportFlaws(
    'mocked-subject',
    (reason) =>
      `No fault in the subject can fail this test: ${reason}. Call the real one, and replace only what it depends on.`,
  ),
};

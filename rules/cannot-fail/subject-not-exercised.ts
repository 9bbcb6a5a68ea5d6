import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const subjectNotExercised: FileRule = {
  id: 'subject-not-exercised',
  family: 'cannot-fail',
  severity: 'error',
  summary: "Only the test's own data, or its own copy of the logic, is checked",
  check: reportFlaws(
    'subject-not-exercised',
    (reason) =>
      `No fault in the product's behaviour can fail this test: ${reason}. Call the real code and check its result.`,
  ),
};

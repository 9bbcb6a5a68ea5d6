import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const mockEcho: FileRule = {
  id: 'mock-echo',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'The test checks what it told a double to return, or a call that it made itself',
  check: reportFlaws(
    'mock-echo',
    (reason) =>
      `This checks the double, not the product: ${reason}. Check what the code under test does, with the double or without it.`,
  ),
};

import { reportFlaws } from '../flaws.ts';
import type { FileRule } from '../rule.ts';

export const mirroredLogic: FileRule = {
  id: 'mirrored-logic',
  family: 'weak',
  severity: 'warning',
  summary: 'The expected value is computed by the code under test',
  check: reportFlaws(
    'mirrored-logic',
    (reason) => `A fault changes both sides of this check alike: ${reason}. Write the expected value out.`,
  ),
};

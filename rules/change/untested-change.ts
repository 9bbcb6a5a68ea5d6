import type { ChangeRule } from '../rule.ts';

export const untestedChange: ChangeRule = {
  id: 'untested-change',
  family: 'change',
  severity: 'error',
  summary: 'Changed behaviour that no test reaches',
};

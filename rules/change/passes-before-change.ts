import type { ChangeRule } from '../rule.ts';

export const passesBeforeChange: ChangeRule = {
  id: 'passes-before-change',
  family: 'change',
  severity: 'note',
  summary: 'A new test that the old code passes too',
};

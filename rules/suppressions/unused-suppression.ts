import type { SuppressionRule } from '../rule.ts';

export const unusedSuppression: SuppressionRule = {
  id: 'unused-suppression',
  family: 'suppressions',
  severity: 'note',
  summary: 'A testaudit-ignore comment silences nothing',
};

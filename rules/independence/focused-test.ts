import { oneLine } from '../../src/base/text.ts';
import type { FileRule } from '../rule.ts';

export const focusedTest: FileRule = {
  id: 'focused-test',
  family: 'independence',
  severity: 'error',
  summary: 'A focus keeps the other tests from running',
  *check({ suites, tests }) {
    for (const declared of [...suites, ...tests]) {
      if (!declared.focus) continue;
      const message = `"${oneLine(declared.title, 60)}" is focused, so the tests around it don't run. Remove the focus.`;
      yield { at: declared, test: 'suite' in declared ? declared : undefined, message };
    }
  },
};

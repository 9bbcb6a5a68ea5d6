import type { FileRule } from '../rule.ts';

const FAILURE =
  '(throw|crash|error|err|fail|hang|reject|rais|blow|explod|break|exception|panic|deadlock|time ?out)';
/** "does not throw", "renders without crashing", "compiles" */
const ONLY_HAS_TO_RUN = new RegExp(
  String.raw`(\b(not|never|without|no)|n['’]?t)\s+(\w+\s+){0,2}${FAILURE}|\b(compiles?|type-?checks?|smoke)\b`,
  'i',
);

export const noAssertion: FileRule = {
  id: 'no-assertion',
  family: 'cannot-fail',
  severity: 'error',
  summary: 'Nothing is checked, helpers included',
  *check({ tests }) {
    for (const test of tests) {
      const flaw = test.flaws.find(({ kind }) => kind === 'no-assertion');
      if (!flaw) continue;
      // The title decides how sure the finding is, and never the test's strength or score.
      const isDoubtful = test.calls.length > 0 && ONLY_HAS_TO_RUN.test(test.title);
      const message = isDoubtful
        ? 'Only a crash can fail this test, so it also passes if the code does nothing. Assert a result or an effect as well.'
        : 'This test checks nothing, so it passes whatever the code returns. Assert the result or the effect that its title promises.';
      yield { at: flaw, message, test, isDoubtful };
    }
  },
};

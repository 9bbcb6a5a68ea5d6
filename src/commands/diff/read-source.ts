// `--static`: what can be told of changed source without running anything.
import type { SourceEdit } from '../../change/types.ts';
import { findTestFiles } from '../../discovery/test-files.ts';
import { rateCodepaths } from '../../plan/codepaths.ts';
import { planCodepaths } from '../../plan/plan.ts';
import type { Project } from '../../project/project.ts';
import { testsReaching } from '../../reach/reach.ts';
import type { TestRef } from '../../report/types.ts';
import type { SourceEvidence } from './evidence.ts';
import { refOf, type TestIndex } from './test-index.ts';

export function readSource(project: Project, edits: SourceEdit[], index: TestIndex): SourceEvidence {
  if (edits.length === 0)
    return { codepaths: [], untested: [], reaching: () => [], skipped: [], notices: [] };
  const plan = planCodepaths(project, edits);
  const { certain, unreached } = testsReaching(project, [...findTestFiles(project)], edits);
  const edited = new Set(edits.map((edit) => edit.path));

  const reaching = (): TestRef[] => {
    const tests = certain
      .flatMap((path) => index.audited(path) ?? [])
      .flatMap((file) => file.model.tests.map((test) => ({ file, test })));
    const direct = tests.filter(({ test }) => test.calls.some(({ subject }) => edited.has(subject.file)));
    return (direct.length > 0 ? direct : tests).map(({ file, test }) => refOf(file, test));
  };
  return {
    codepaths: rateCodepaths(project, plan),
    untested: unreached,
    reaching,
    skipped: plan.skipped,
    notices: [
      'No test was run (--static), so codepaths are not rated and the score rests on reading the tests.',
    ],
  };
}

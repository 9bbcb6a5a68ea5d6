// `passes-before-change`: runs the new tests on the base's source.
import type { AuditedChangedFile } from '../../audit/types.ts';
import { groupBy } from '../../base/group.ts';
import { isCodeFile } from '../../base/paths.ts';
import type { Change } from '../../change/types.ts';
import { isTestSupport } from '../../discovery/product-source.ts';
import { isTestFile } from '../../discovery/test-files.ts';
import type { Test } from '../../model/types.ts';
import { withOverlay, type Project } from '../../project/project.ts';
import { planStore } from '../../run/cache.ts';
import { fingerprint } from '../../run/fingerprint.ts';
import { runPlain } from '../../run/run-plain.ts';
import type { PlainRun, PlainRunOptions } from '../../run/types.ts';
import type { TestIndex } from './test-index.ts';

export interface RedCheck {
  /** New tests that pass on the base too. */
  green: Set<Test>;
  /** Why the check could not be made. */
  failure?: string;
}

const NEEDED_BY_TESTS = /(^|\/)(package\.json|[^/]*\.config\.\w+|tsconfig[^/]*\.json)$|\.snap$/;

/** A test that can't fail has a finding that says so already. */
const couldFail = (test: Test): boolean => !test.skipped && test.strength !== 'none';

/** The base's product under the head's tests, with their helpers, data and settings. */
function baseUnderNewTests({ base, head, files }: Change): Project {
  const staysNew = (file: string): boolean =>
    isTestFile(head, file) ||
    isTestSupport(head, file) ||
    NEEDED_BY_TESTS.test(file) ||
    (!isCodeFile(file) && base.overlay.get(file) === null);
  const touched = new Set(files.flatMap(({ path, basePath = path }) => [path, basePath]));
  return withOverlay(
    head,
    new Map([...base.overlay].filter(([file]) => touched.has(file) && !staysNew(file))),
  );
}

async function runOrRecall(options: PlainRunOptions, useCache: boolean): Promise<PlainRun> {
  const state = useCache ? fingerprint(options.project, process.env) : undefined;
  if (!state) return runPlain(options);
  const store = planStore(options.project);
  const key = JSON.stringify(['base run', state, options.testFiles]);
  const known = store.get(key);
  if (known) return JSON.parse(known) as PlainRun;
  const run = await runPlain(options);
  if (!run.timedOut) store.set(key, JSON.stringify(run));
  return run;
}

export async function checkRed(
  change: Change,
  files: AuditedChangedFile[],
  index: TestIndex,
  { deadline, cache }: { deadline: number; cache: boolean },
): Promise<RedCheck> {
  const withNewTests = files.filter(({ added }) => [...added].some(couldFail));
  const testFiles = withNewTests.map(({ model }) => model.source.path);
  if (testFiles.length === 0) return { green: new Set() };
  const project = baseUnderNewTests(change);
  const run = await runOrRecall({ project, testFiles, timeoutMs: deadline - Date.now() }, cache);
  const added = new Set(withNewTests.flatMap((file) => [...file.added].filter(couldFail)));
  const broken = new Set(run.fileErrors.map(({ file }) => file));
  const rows = groupBy(
    run.tests.filter(({ file }) => !broken.has(file)),
    index.find,
  );
  const green = [...added].filter((test) => rows.get(test)?.every(({ status }) => status === 'passed'));
  return { green: new Set(green), failure: run.timedOut ? 'the budget ran out' : undefined };
}

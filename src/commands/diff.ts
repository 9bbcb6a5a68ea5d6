import { auditChange } from '../audit/audit-change.ts';
import { findSourceEdits } from '../change/edits.ts';
import { selectChange } from '../change/select.ts';
import type { Change } from '../change/types.ts';
import type { Report } from '../report/types.ts';
import { conclude } from '../score/conclude.ts';
import { fileReports, judgedTests } from './diff/file-reports.ts';
import { untestedFindings, withGreenFindings } from './diff/findings.ts';
import { fingerprintOf } from './diff/fingerprint.ts';
import { checkOptions, type DiffOptions } from './diff/options.ts';
import { readSource } from './diff/read-source.ts';
import { changedTestsOf } from './diff/scope.ts';
import { indexTests, refOf } from './diff/test-index.ts';
import { openProject } from './open-project.ts';

export async function judgeChange(change: Change, options: DiffOptions): Promise<Report> {
  checkOptions(options);
  const project = change.head;
  const { config } = project;
  const audited = auditChange(change);
  const changedTests = changedTestsOf(audited.files);
  const index = indexTests(project, audited.files);
  const { edits, skipped } = findSourceEdits(change);

  const { source, green } = options.static
    ? { source: readSource(project, edits, index), green: undefined }
    : await (await import('./diff/run-tests.ts')).runTests(change, { edits, changedTests, index }, options);

  const judged = [...judgedTests(changedTests, source.reaching, index)].map(
    ([file, tests]) => [green ? withGreenFindings(file, green.tests, green.severity) : file, tests] as const,
  );
  const others = audited.others.flatMap(({ path, findings }) =>
    findings.map((finding) => ({ ...finding, file: path })),
  );
  return conclude(
    {
      ...source,
      files: fileReports(project, new Map(judged), [
        ...others,
        ...untestedFindings(project, source.untested),
      ]),
      change: {
        base: change.baseCommit,
        description: change.description,
        static: !!options.static,
        fingerprint: fingerprintOf(change),
      },
      changedTests: [...changedTests].flatMap(([file, tests]) => tests.map((test) => refOf(file, test))),
      shard: options.shard,
      skipped: [...audited.skipped, ...skipped, ...source.skipped],
    },
    config,
    config.weights.mutation,
  );
}

/** Audits a change: its tests, its codepaths, and mutants on its lines. */
export async function diff(options: DiffOptions = {}): Promise<Report> {
  return judgeChange(selectChange(openProject(options), options), options);
}

import { auditChange } from '../../audit/audit-change.ts';
import { findSourceEdits } from '../../change/edits.ts';
import type { Change } from '../../change/types.ts';
import type { Report } from '../../report/types.ts';
import { conclude } from '../../score/conclude.ts';
import { fileReports, judgedTests } from './file-reports.ts';
import { untestedFindings, withGreenFindings } from './findings.ts';
import { fingerprintOf } from './fingerprint.ts';
import type { DiffOptions } from './options.ts';
import { readSource } from './read-source.ts';
import { changedTestsOf } from './scope.ts';
import { indexTests, refOf } from './test-index.ts';

/** `state` is the project's fingerprint, if results may be cached. A provisional report must not be. */
export async function judgeAnew(
  change: Change,
  options: DiffOptions,
  state?: string,
): Promise<{ report: Report; isProvisional?: boolean }> {
  const project = change.head;
  const { config } = project;
  const audited = auditChange(change);
  const changedTests = changedTestsOf(audited.files);
  const index = indexTests(project, audited.files);
  const { edits, skipped } = findSourceEdits(change);

  const { source, green } = options.static
    ? { source: readSource(project, edits, index), green: undefined }
    : await (await import('./run-tests.ts')).runTests(change, { edits, changedTests, index }, options, state);

  const judged = [...judgedTests(changedTests, source.reaching, index)].map(
    ([file, tests]) => [green ? withGreenFindings(file, green.tests, green.severity) : file, tests] as const,
  );
  const others = audited.others.flatMap(({ path, findings }) =>
    findings.map((finding) => ({ ...finding, file: path })),
  );
  const report = conclude(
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
  return { report, isProvisional: source.isProvisional };
}

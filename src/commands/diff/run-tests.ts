// The part of `diff` that runs the project's code: mutants on the head, and the new tests on the base.
import { AuditError, messageOf } from '../../base/errors.ts';
import type { Change, SourceEdit } from '../../change/types.ts';
import type { Test } from '../../model/types.ts';
import type { Severity } from '../../report/types.ts';
import type { DiffOptions } from './options.ts';
import type { SourceEvidence } from './evidence.ts';
import { mutateSource } from './mutate-source.ts';
import { checkRed, type RedCheck } from './red-check.ts';
import type { ChangedTests } from './scope.ts';
import type { TestIndex } from './test-index.ts';

export async function runTests(
  change: Change,
  scope: { edits: SourceEdit[]; changedTests: ChangedTests; index: TestIndex },
  options: DiffOptions,
  state: string | undefined,
): Promise<{ source: SourceEvidence; green?: { tests: Set<Test>; severity: Severity } }> {
  const { mutation, rules, requireRed } = change.head.config;
  const { engine = mutation.engine, budget = mutation.budget, shard, onProgress: progress } = options;
  const settings = { engine, state, shard, progress, deadline: Date.now() + budget * 1000 };
  const severity = requireRed ? 'error' : rules['passes-before-change']!.severity;

  // The base's run starts first, so that its runner loads while the mutants are planned.
  const redCheck =
    severity === 'off'
      ? undefined
      : checkRed(change, [...scope.changedTests.keys()], scope.index, settings).catch(
          (error: unknown): RedCheck => ({ green: new Set(), failure: messageOf(error).split('\n')[0] }),
        );
  const source = await mutateSource(change.head, scope, settings).finally(() => redCheck);
  const red = await redCheck;
  if (!red || severity === 'off') return { source };
  const green = { tests: red.green, severity };
  if (red.failure) {
    const cause = `The new tests could not be run on the base's source: ${red.failure}`;
    if (requireRed) throw new AuditError(cause, 'Mend that, raise --budget, or drop --require-red.');
    return { source: { ...source, notices: [...source.notices, cause], isProvisional: true }, green };
  }
  return { source, green };
}

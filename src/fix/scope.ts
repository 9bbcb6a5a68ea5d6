// The source that a test file is judged on.
import { groupBy } from '../base/group.ts';
import { mergeRanges } from '../change/edits.ts';
import type { SourceEdit } from '../change/types.ts';
import { listFiles } from '../discovery/files.ts';
import { isProductSource } from '../discovery/product-source.ts';
import { testFileFor } from '../plan/suggest.ts';
import { sourceNear } from '../reach/reach.ts';
import { isSendable } from './sendable.ts';
import type { Task, Version } from './types.ts';

export interface Scope {
  /** What is mutated. */
  edits: SourceEdit[];
  /** The files that the tests are about, and that the model is shown. */
  subjects: string[];
}

/** Beyond what the tests call themselves, which is always mutated. */
const NEARBY_LINES = 400;
const MAX_SUBJECTS = 6;

const stemOf = (file: string): string =>
  file.split('/').at(-1)!.split('.')[0]!.toLowerCase().replace(/[-_]/g, '');

/** The source file that a test file is named after. */
function namesakeOf({ project, file }: Version): string[] {
  const stem = stemOf(file).replace(/(test|spec)$/, '');
  const isNamesake = (source: string): boolean =>
    (stemOf(source) === stem || (stemOf(source) === 'index' && source.split('/').at(-2) === stem)) &&
    isProductSource(project, source) &&
    testFileFor(project, source) === file;
  return listFiles(project).filter(isNamesake).slice(0, 1);
}

export function scopeOf({ goal, edits: wanted }: Task, original: Version): Scope {
  const { project, file, audited } = original;
  const called = audited.model.tests
    .flatMap(({ calls }) => calls)
    .map(({ subject }) => ({ file: subject.file, exportName: subject.names[0] }));
  const distinct = [...groupBy(called, (start) => `${start.file}\0${start.exportName}`).values()].map(
    ([start]) => start!,
  );
  const namesake = namesakeOf(original);
  const nearby = [
    ...distinct.flatMap((start) => sourceNear(project, [start], 1)),
    ...sourceNear(project, [...distinct, { file }], NEARBY_LINES),
    ...(goal.kind === 'gaps'
      ? []
      : namesake.flatMap((source) =>
          sourceNear(project, [{ file: source }], NEARBY_LINES).filter(({ path }) => path === source),
        )),
  ];
  const edits = [...groupBy([...wanted, ...nearby], ({ path }) => path)].map(([path, parts]) => ({
    path,
    lines: mergeRanges(parts.flatMap(({ lines }) => lines)),
    deletions: parts.flatMap(({ deletions }) => deletions),
  }));

  const mostCalled = [...groupBy(called, (start) => start.file)]
    .sort((a, b) => b[1].length - a[1].length)
    .map(([source]) => source);
  const named = [...wanted.map(({ path }) => path), ...namesake, ...mostCalled];
  const subjects = [...new Set(named.length > 0 ? named : edits.map(({ path }) => path))];
  return {
    edits,
    subjects: subjects
      .filter((source) => isProductSource(project, source) && isSendable(project, source))
      .slice(0, MAX_SUBJECTS),
  };
}

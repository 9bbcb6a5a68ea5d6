// Code that no usable test ran is `uncovered` only if nothing that was left out may have run it.
import type { Plan } from '../plan/types.ts';
import type { Project } from '../project/project.ts';
import { testsReaching } from '../reach/reach.ts';
import { OUT_OF_TIME, withMessage } from './reasons.ts';
import { packageOf } from './runners/detect.ts';
import type { Outdated } from './sandbox/built-output.ts';
import type { Schedule } from './trials/lanes.ts';
import { usableTests, type Subject } from './trials/subject.ts';

export interface Evidence extends Pick<Schedule, 'plan' | 'subjects' | 'hostHits' | 'idleTests'> {
  project: Project;
  selected: Set<string>;
  outdated: Outdated;
}

interface Place {
  file: string;
  /** Default any. */
  line?: number;
}

export type GapFinder = (id: string, place: Place) => string | undefined;

export function outOfReach(id: string, file: string, evidence: Evidence): string | undefined {
  const { plan, subjects, hostHits, outdated } = evidence;
  if (hostHits.has(id)) return "it runs in the runner's config or global set-up";
  const built = outdated.get(file);
  // An alias in the runner's config may lead to the source after all.
  const runsSource = ({ unit, covering, outside }: Subject): boolean =>
    !!built?.users.includes(unit.file) && filesOf(plan, [...covering.keys(), ...outside]).has(file);
  return subjects.some(runsSource) ? undefined : built?.reason;
}

/** Why code that no usable test hit may still have tests. */
export function gapFinder(evidence: Evidence): GapFinder {
  const { project, plan, subjects } = evidence;
  const stopped = subjects.flatMap((subject) =>
    [...subject.excluded.keys()].map((index) => {
      const { hits, title } = subject.tests.get(index)!;
      const files = filesOf(plan, hits);
      return { subject, files, reason: `"${title}" of ${subject.unit.file} may reach it, but was left out` };
    }),
  );
  return (id, place) => {
    const { file } = place;
    const blind = subjects.find((subject) => subject.blindness && mayReach(project, subject, place));
    if (subjects.some(({ stage }) => stage !== 'read')) return OUT_OF_TIME;
    return (
      outOfReach(id, file, evidence) ??
      // A test that fails may have stopped short of the code, or never have got going.
      stopped.find(
        ({ subject, files }) =>
          files.has(file) || (usableTests(subject).length === 0 && mayReach(project, subject, place)),
      )?.reason ??
      (blind && withMessage(`${blind.unit.file} may reach it, but was left out`, blind.blindness))
    );
  };
}

function filesOf({ mutants, codepaths }: Plan, hits: string[]): Set<string> {
  const ids = new Set(hits);
  const hit = [
    ...mutants.filter(({ id }) => ids.has(id)),
    ...codepaths.filter(({ probe }) => ids.has(probe)),
  ];
  return new Set(hit.map(({ file }) => file));
}

/** Whether a file that was left out is worth a word. One in an unrelated package is not. */
export function isMissed({ project, plan }: Pick<Evidence, 'project' | 'plan'>, subject: Subject): boolean {
  const files = new Set([...plan.mutants, ...plan.codepaths].map(({ file }) => file));
  return !!subject.blindness && [...files].some((file) => mayReach(project, subject, { file }));
}

/** By what it imports; or, where reading can't tell, by being in the same package or one around it. */
function mayReach(project: Project, { unit }: Subject, { file, line }: Place): boolean {
  const edit = { path: file, lines: [{ start: line ?? 1, end: line ?? Infinity }], deletions: [] };
  const { certain, possible } = testsReaching(project, [unit.file], [edit]);
  const folder = packageOf(project, unit.file);
  const isAround = folder === '.' || file.startsWith(`${folder}/`);
  return certain.length > 0 || ((possible.length > 0 || unit.file === '.') && isAround);
}

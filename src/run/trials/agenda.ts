// What is left to do, and in which order. Every test file replays every mutant that it reaches. The dearer
// ways of running are spent on the files being judged, and on mutants that nothing has killed yet.
import type { PlannedMutant } from '../../plan/types.ts';
import { replayableTests, type Outcome, type Subject } from './subject.ts';

export interface Agenda {
  /** In the order of their files. */
  subjects: Subject[];
  /** Each mutant's place in the plan. */
  ranks: Map<string, number>;
  /** Undefined until it is known which mutants are to be run. */
  selected?: Set<string>;
  underWay: Map<Subject, Set<string>>;
}

export interface Job {
  mutant: PlannedMutant;
  kind: 'replay' | 'confirm';
  /** Lower is sooner. */
  priority: number;
}

type Kill = Extract<Outcome, { status: 'killed' }>;

const AT_IMPORT_TIME = 1e7;
const ONLY_FOR_CREDIT = 2e7;

/**
 * The kills that count. They don't depend on which file happened to run first: a kill that took more than a
 * replay, by a file that is not being judged, counts only if it is the first in the order of files and the only kind.
 */
export function creditedKills(subjects: Subject[], id: string): [Subject, Kill][] {
  const kills = subjects.flatMap((subject): [Subject, Kill][] => {
    const outcome = subject.outcomes.get(id);
    return outcome?.status === 'killed' ? [[subject, outcome]] : [];
  });
  const certain = kills.filter(([subject, kill]) => subject.isJudged || kill.byReplay);
  return certain.length > 0 ? certain : kills.slice(0, 1);
}

export function* jobsOf(agenda: Agenda, subject: Subject): Generator<Job> {
  for (const mutant of subject.stage === 'read' ? subject.mutants : []) {
    const { id } = mutant;
    const outcome = subject.outcomes.get(id);
    if (!agenda.selected?.has(id) || isSettled(outcome) || agenda.underWay.get(subject)?.has(id)) continue;
    const kind = !outcome && replayableTests(subject, id).length > 0 ? 'replay' : 'confirm';
    const [[killer, kill] = []] = creditedKills(agenda.subjects, id);
    if (kind === 'confirm' && !subject.isJudged) {
      const isEarlier = killer && agenda.subjects.indexOf(killer) < agenda.subjects.indexOf(subject);
      if (killer?.isJudged || kill?.byReplay || isEarlier || awaitsJudged(agenda, id)) continue;
    }
    const delay = killer ? ONLY_FOR_CREDIT : subject.outside.has(id) ? AT_IMPORT_TIME : 0;
    yield { mutant, kind, priority: delay + agenda.ranks.get(id)! };
  }
}

export function nextJob(agenda: Agenda, subject: Subject): Job | undefined {
  let best: Job | undefined;
  for (const job of jobsOf(agenda, subject)) {
    if (job.priority < AT_IMPORT_TIME) return job;
    if (!best || job.priority < best.priority) best = job;
  }
  return best;
}

export function isSettled(outcome: Outcome | undefined): boolean {
  return outcome !== undefined && outcome.status !== 'unconfirmed';
}

/** The files being judged will probably kill the mutant, and that spares the others the dearer runs. */
function awaitsJudged({ subjects }: Agenda, id: string): boolean {
  return subjects.some(
    ({ isJudged, stage, outcomes, mutants }) =>
      isJudged &&
      (stage !== 'read' || (!isSettled(outcomes.get(id)) && mutants.some((mutant) => mutant.id === id))),
  );
}

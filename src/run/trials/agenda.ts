// What is left to do, and in which order. Every test file replays every mutant that it reaches. The dearer
// ways of running are spent on the files being judged, and on mutants that nothing has killed yet.
import type { PlannedMutant } from '../../plan/types.ts';
import { replayableTests, type Outcome, type Subject } from './subject.ts';

export interface Agenda {
  /** Those being judged first, then in the order of their files. */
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
 * The kills that count, which must not depend on which file happened to run first. Judged files always count.
 * Replays by the others count up to the first file in which the mutant hangs. A kill that took more than a
 * replay counts only if there is no other, and then only the first.
 */
export function creditedKills(subjects: Subject[], id: string): [Subject, Kill][] {
  const kills: [Subject, Kill][] = [];
  let dear: [Subject, Kill] | undefined;
  for (const subject of subjects) {
    const outcome = subject.outcomes.get(id);
    if (outcome?.status !== 'killed') continue;
    if (subject.isJudged || (outcome.byReplay && !kills.some(([, kill]) => kill.hangs)))
      kills.push([subject, outcome]);
    else dear ??= [subject, outcome];
  }
  return kills.length > 0 || !dear ? kills : [dear];
}

/** Whether a file is spared an attempt on a mutant, because its kill would not count. */
export function isSpared(subjects: Subject[], subject: Subject, id: string, kind: Job['kind']): boolean {
  if (subject.isJudged) return false;
  return creditedKills(subjects, id).some(([killer, kill]) => {
    const isEarlier = subjects.indexOf(killer) < subjects.indexOf(subject);
    const isCertain = killer.isJudged || kill.byReplay;
    return kind === 'replay' ? isEarlier && isCertain && kill.hangs : isEarlier || isCertain;
  });
}

export function firstAttempt(subject: Subject, id: string): Job['kind'] {
  return replayableTests(subject, id).length > 0 ? 'replay' : 'confirm';
}

export function* jobsOf(agenda: Agenda, subject: Subject): Generator<Job> {
  const { subjects, selected, underWay, ranks } = agenda;
  for (const mutant of subject.stage === 'read' ? subject.mutants : []) {
    const { id } = mutant;
    const outcome = subject.outcomes.get(id);
    if (!selected?.has(id) || isSettled(outcome) || underWay.get(subject)?.has(id)) continue;
    const kind = outcome ? 'confirm' : firstAttempt(subject, id);
    if (isSpared(subjects, subject, id, kind)) continue;
    if (kind === 'confirm' && !subject.isJudged && awaitsJudged(agenda, id)) continue;
    const isDead = subjects.some(({ outcomes }) => outcomes.get(id)?.status === 'killed');
    const delay = isDead ? ONLY_FOR_CREDIT : subject.outside.has(id) ? AT_IMPORT_TIME : 0;
    yield { mutant, kind, priority: delay + ranks.get(id)! };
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

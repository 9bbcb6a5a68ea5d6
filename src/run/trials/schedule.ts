// Spreads the work over the cores. Each core is a lane, which holds one runner and one loaded test file at a time.
import { AuditError } from '../../base/errors.ts';
import type { Progress } from '../../base/progress.ts';
import type { Plan } from '../../plan/types.ts';
import { NOT_LISTED } from '../reasons.ts';
import type { Driver } from '../runners/driver.ts';
import type { MeasureOptions } from '../types.ts';
import { isSettled, jobsOf, nextJob, type Agenda, type Job } from './agenda.ts';
import { checkRepeats, readBaseline } from './baseline.ts';
import { runOn } from './bench.ts';
import { findIdleTests } from './idle.ts';
import { Contended, newSubject, OutOfTime, refAt, type Bench, type Subject } from './subject.ts';
import { confirm, replay } from './trial.ts';

/** The test files that one runner, started in one folder, runs. */
export interface Fleet {
  subjects: Subject[];
  createDriver(): Driver;
  /** Its runner never runs two test files at once, so they may not be written for it. */
  expectsToRunAlone: boolean;
  /** Whether a file can safely run on two cores at once. */
  canShare(file: string): boolean;
  isSerial?: boolean;
  isListed?: boolean;
  failure?: AuditError;
}

export interface Schedule extends Agenda {
  fleets: Fleet[];
  plan: Plan;
  deadline: number;
  /** Asked once every file has been read, if `selected` was not known from the start. */
  select(): Set<string>;
  progress?: Progress;
  isFocusTest?: MeasureOptions['isFocusTest'];
  idleTests: Map<Subject, number[] | 'looking'>;
  hostHits: Set<string>;
}

interface Lane {
  fleet?: Fleet;
  driver?: Driver;
  subject?: Subject;
  since: number;
  isBusy: boolean;
}

type Task = { subject: Subject; job: Job | 'baseline' | 'idle tests' };

const ROLES_BY_HASTE = ['reserve', 'credited', 'judged'];
const RUNNER_START_MS = 700;

export async function work(schedule: Schedule, cores: number): Promise<void> {
  const lanes: Lane[] = Array.from({ length: cores }, () => ({ since: 0, isBusy: false }));
  const jobMs = new Map<Subject, number>();
  const fleetOf = (subject: Subject): Fleet =>
    schedule.fleets.find((fleet) => fleet.subjects.includes(subject))!;
  const others = (lane: Lane): Lane[] => lanes.filter((each) => each !== lane);

  /** A second core is worth its start only if there is much left to do. */
  const mayTake = (lane: Lane, subject: Subject): boolean => {
    const fleet = fleetOf(subject);
    if (fleet.isSerial && lanes.some((each) => each.fleet === fleet)) return lane.fleet === fleet;
    const holders = others(lane).filter((each) => each.subject === subject).length;
    if (holders === 0 || lane.subject === subject) return true;
    if (!fleet.canShare(subject.unit.file)) return false;
    const startMs =
      subject.cheapest === 'fresh' ? 0 : subject.freshMs / 2 + (lane.fleet === fleet ? 0 : RUNNER_START_MS);
    return [...jobsOf(schedule, subject)].length * (jobMs.get(subject) ?? 0) > (holders + 1) * startMs;
  };

  const taskFor = (subject: Subject): Task | undefined => {
    if (subject.stage === 'waiting') return { subject, job: 'baseline' };
    const job = nextJob(schedule, subject);
    if (job) return { subject, job };
    const isDone = subject.stage === 'read' && schedule.selected && !schedule.underWay.get(subject)?.size;
    return isDone && subject.isFocus && subject.mutants.length > 0 && !schedule.idleTests.has(subject)
      ? { subject, job: 'idle tests' }
      : undefined;
  };

  const choose = (lane: Lane): Task | undefined => {
    const { subjects } = schedule;
    if (!schedule.selected && subjects.every(({ stage }) => stage === 'read'))
      schedule.selected = schedule.select();
    // Leaving a file means loading it again later, so a lane does so only to share out the budget.
    const share = ((schedule.deadline - lane.since) * cores) / (2 * subjects.length);
    const slice = Math.max(share, 2 * (lane.subject?.freshMs ?? 0));
    const own = lane.subject && Date.now() - lane.since < slice && taskFor(lane.subject);
    if (own && mayTake(lane, own.subject)) return own;
    const tasks = subjects
      .flatMap((subject) => taskFor(subject) ?? [])
      .filter((task) => mayTake(lane, task.subject));
    const urgency = ({ subject, job }: Task): number => {
      if (job === 'baseline')
        return -2 * ROLES_BY_HASTE.indexOf(subject.role) - 2 + (lane.fleet === fleetOf(subject) ? 0 : 1);
      if (job === 'idle tests') return Number.MAX_SAFE_INTEGER;
      const isHeld = others(lane).some((each) => each.subject === subject);
      return job.priority + (isHeld ? schedule.ranks.size : 0);
    };
    lane.since = Date.now();
    return tasks.sort((a, b) => urgency(a) - urgency(b))[0];
  };

  const release = async (lane: Lane): Promise<void> => {
    const { driver } = lane;
    lane.driver = lane.subject = undefined;
    for (const id of driver?.hostHits() ?? []) schedule.hostHits.add(id);
    await driver?.close();
    lane.fleet = undefined;
  };

  const perform = async (lane: Lane, { subject, job }: Task): Promise<void> => {
    const fleet = fleetOf(subject);
    const wasSerial = fleet.isSerial;
    const undo = claim(schedule, subject, job);
    try {
      if (lane.fleet !== fleet) {
        const released = release(lane);
        Object.assign(lane, { fleet, subject });
        await released;
        Object.assign(lane, { fleet, driver: fleet.createDriver() });
      }
      lane.subject = subject;
      await listUnits(schedule, fleet, lane.driver!);
      if (fleet.isSerial && others(lane).some((each) => each.fleet === fleet)) throw new Contended();
      if (subject.blindness) return;

      const started = Date.now();
      const bench: Bench = {
        subject,
        run: (order, mode) => runOn(lane.driver!, subject, order, mode, schedule.deadline),
        isShared: () => others(lane).some((each) => each.subject === subject),
        blameNeighbours() {
          if (!wasSerial && cores > 1) throw new Contended();
        },
      };
      await carryOut(schedule, fleet, bench, job);
      if (job === 'baseline') lane.since = Date.now();
      if (typeof job === 'object')
        jobMs.set(subject, 0.7 * (jobMs.get(subject) ?? 0) + 0.3 * (Date.now() - started));
    } catch (error) {
      undo();
      if (error instanceof Contended) fleet.isSerial = true;
      else if (error instanceof AuditError) giveUp(fleet, error);
      else throw error;
    } finally {
      if (typeof job === 'object') schedule.underWay.get(subject)!.delete(job.mutant.id);
    }
  };

  let changed = Promise.resolve();
  let announce = (): void => {};
  const signal = (): void => {
    announce();
    changed = new Promise((resolve) => (announce = resolve));
  };
  signal();
  let isOver = false;
  const drive = async (lane: Lane): Promise<void> => {
    while (!isOver) {
      const task = choose(lane);
      if (!task && !lanes.some((each) => each.isBusy) && !others(lane).some(choose)) return;
      lane.isBusy = !!task;
      if (!task) await changed;
      else await perform(lane, task);
      if (lane.fleet?.isSerial && others(lane).some((each) => each.fleet === lane.fleet)) {
        const released = release(lane);
        lane.fleet = undefined;
        await released;
      }
      lane.isBusy = false;
      if (task) signal();
      if (task) report(schedule);
    }
  };
  const endings = await Promise.allSettled(
    lanes.map((lane) =>
      drive(lane).finally(() => {
        isOver = true;
        signal();
      }),
    ),
  );
  await Promise.all(lanes.map(release));
  for (const ending of endings) {
    if (ending.status === 'rejected' && !(ending.reason instanceof OutOfTime)) throw ending.reason;
  }
}

/** Keeps other lanes from the same task. Returns a function that gives it back undone. */
function claim(schedule: Schedule, subject: Subject, job: Task['job']): () => void {
  if (job === 'baseline') subject.stage = 'reading';
  else if (job === 'idle tests') schedule.idleTests.set(subject, 'looking');
  else
    schedule.underWay.set(subject, (schedule.underWay.get(subject) ?? new Set<string>()).add(job.mutant.id));
  return () => {
    if (job === 'baseline' && !subject.blindness) subject.stage = 'waiting';
    if (job === 'idle tests') schedule.idleTests.delete(subject);
  };
}

async function carryOut(schedule: Schedule, fleet: Fleet, bench: Bench, job: Task['job']): Promise<void> {
  const { subject } = bench;
  if (job === 'baseline') {
    await readBaseline(bench, schedule.plan, fleet.expectsToRunAlone);
    subject.stage = 'read';
  } else if (job === 'idle tests') {
    const isCandidate = (index: number): boolean => schedule.isFocusTest?.(refAt(subject, index)) ?? true;
    schedule.idleTests.set(subject, await findIdleTests(bench, isCandidate));
  } else if (!subject.isChecked) {
    await checkRepeats(bench);
  } else {
    const { id, probes } = job.mutant;
    // Where each run is dear, one that goes on past a kill saves many in the search for idle tests.
    const bail = !probes && !(subject.isFocus && subject.cheapest === 'fresh');
    subject.outcomes.set(id, await (job.kind === 'replay' ? replay : confirm)(bench, { mutant: id, bail }));
  }
}

/** The runner knows which of its projects run each file, if any does. */
async function listUnits(schedule: Schedule, fleet: Fleet, driver: Driver): Promise<void> {
  const listing = await driver.list(schedule.deadline);
  if (!listing) throw new OutOfTime();
  if (fleet.isListed) return;
  fleet.isListed = true;
  fleet.isSerial ||= listing.serial;
  for (const subject of [...fleet.subjects]) {
    const [first, ...more] = listing.units.filter(({ file }) => file === subject.unit.file);
    if (first) subject.unit = first;
    else Object.assign(subject, { blindness: NOT_LISTED, stage: 'read' });
    const siblings = more.map((unit) => newSubject(unit, subject));
    fleet.subjects.push(...siblings);
    schedule.subjects.splice(schedule.subjects.indexOf(subject) + 1, 0, ...siblings);
  }
}

export function giveUp(fleet: Pick<Fleet, 'subjects' | 'failure'>, failure: AuditError): void {
  fleet.failure = failure;
  for (const subject of fleet.subjects)
    Object.assign(subject, { blindness: failure.message, stage: 'read', mutants: [] });
}

function report({ progress, subjects, selected }: Schedule): void {
  if (!progress) return;
  const read = subjects.filter(({ stage }) => stage === 'read').length;
  if (read < subjects.length || !selected) return progress('Running tests', read, subjects.length);
  const open = new Set<string>();
  const killed = new Set<string>();
  for (const { mutants, outcomes } of subjects) {
    for (const { id } of mutants) {
      if (outcomes.get(id)?.status === 'killed') killed.add(id);
      else if (selected.has(id) && !isSettled(outcomes.get(id))) open.add(id);
    }
  }
  progress(
    'Running mutants',
    selected.size - [...open].filter((id) => !killed.has(id)).length,
    selected.size,
  );
}

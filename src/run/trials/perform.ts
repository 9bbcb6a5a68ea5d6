// Carries one task out on one lane.
import { AuditError } from '../../base/errors.ts';
import { NOT_LISTED } from '../reasons.ts';
import type { Driver } from '../runners/driver.ts';
import { checkRepeats, readBaseline } from './baseline.ts';
import { runOn } from './bench.ts';
import { findIdleTests } from './idle.ts';
import {
  fleetOf,
  isOneTooMany,
  otherLanes,
  type Fleet,
  type Lane,
  type Schedule,
  type Task,
} from './lanes.ts';
import { Contended, newSubject, OutOfTime, refAt, type Bench, type Subject } from './subject.ts';
import { confirm, replay } from './trial.ts';

/** How much the latest trial counts in a file's average time. */
const RECENCY = 0.3;

export async function perform(schedule: Schedule, lane: Lane, { subject, job }: Task): Promise<void> {
  const fleet = fleetOf(schedule, subject);
  const mayHaveNeighbours = !fleet.isSerial && schedule.lanes.length > 1;
  const undo = claim(schedule, subject, job);
  try {
    const released = lane.fleet === fleet ? undefined : release(schedule, lane);
    Object.assign(lane, { fleet, subject });
    await released;
    const driver = (lane.driver ??= fleet.createDriver());
    await listUnits(schedule, fleet, driver);
    if (isOneTooMany(schedule, lane)) throw new Contended();
    if (subject.blindness) return;

    const started = Date.now();
    const bench: Bench = {
      subject,
      run: (order, mode) => runOn(driver, subject, order, mode, schedule.deadline),
      isShared: () => otherLanes(schedule, lane).some((each) => each.subject === subject),
      blameNeighbours() {
        if (mayHaveNeighbours) throw new Contended();
      },
    };
    await carryOut(schedule, fleet, bench, job);
    if (job === 'baseline') lane.since = Date.now();
    else subject.jobMs += RECENCY * (Date.now() - started - subject.jobMs);
  } catch (error) {
    undo();
    if (error instanceof Contended) fleet.isSerial = true;
    else if (error instanceof AuditError) giveUp(fleet, error);
    else throw error;
  } finally {
    if (typeof job === 'object') schedule.underWay.get(subject)!.delete(job.mutant.id);
    if (isOneTooMany(schedule, lane)) await release(schedule, lane);
  }
}

export async function release(schedule: Schedule, lane: Lane): Promise<void> {
  const { driver } = lane;
  lane.driver = lane.subject = lane.fleet = undefined;
  for (const id of driver?.hostHits() ?? []) schedule.hostHits.add(id);
  await driver?.close();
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

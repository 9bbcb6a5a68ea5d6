// The default mutation engine: instrument once, load each test file once, and replay its tests under each mutant.
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { AuditError } from '../base/errors.ts';
import { instrument } from '../plan/instrument.ts';
import { tryReadFile } from '../project/project.ts';
import type { TestRef } from '../report/types.ts';
import { openCache } from './cache.ts';
import { isMissed } from './gaps.ts';
import { NO_RUNNER } from './reasons.ts';
import { groupsToMeasure, type TestGroup } from './runners/detect.ts';
import { createDriver } from './runners/driver.ts';
import { launchOf } from './runners/launch.ts';
import { refreshBuiltOutput, type Outdated } from './sandbox/built-output.ts';
import { openSandbox, type Sandbox } from './sandbox/sandbox.ts';
import type { Fleet, Schedule } from './trials/lanes.ts';
import { giveUp } from './trials/perform.ts';
import { work } from './trials/schedule.ts';
import { newSubject, type Role } from './trials/subject.ts';
import type { Measurement, MeasureOptions } from './types.ts';
import { conclude, coveredBy } from './verdicts.ts';

interface Measured {
  measurement: Measurement;
  /** The tests that reach each planned mutant, selected or not. */
  coverage: Map<string, TestRef[]>;
}

const MAX_CORES = 12;
/** Beyond this many test files, trying every mutant on every one costs more than the credit is worth. */
const FILES_THAT_TRY_ALL = 8;
/** Failures that may be mended outside the project, as by starting a database, and so are not cached. */
const PASSING_TROUBLE = /ECONN|EADDR|ENOTFOUND|EAI_AGAIN|fetch failed|timed out|timeout|hangs|flaky|connect/i;
/** Signs that a test file has a port, a path or a database to itself. */
const USES_FIXED_PLACE =
  /\.listen\(\s*[^0)\s]|\b(writeFile|appendFile|mkdir|rm|unlink|rename|copyFile|outputFile)(Sync)?\(|createWriteStream|DATABASE_URL|prisma|knex|sqlite/i;

export async function measure(options: MeasureOptions): Promise<Measurement> {
  const cache = options.cache ? openCache(options) : undefined;
  const known = cache?.read();
  if (known?.isWhole) return known.measurement;
  const { measurement, coverage } = await measureAnew(options, known?.selected);
  if (!measurement.isProvisional) cache?.write(measurement, coverage);
  return measurement;
}

async function measureAnew(options: MeasureOptions, chosen: Set<string> | undefined): Promise<Measured> {
  const { project, plan, deadline, select, progress, headStart } = options;
  const ids = plan.mutants.map(({ id }) => id);
  const groups = ids.length + plan.codepaths.length > 0 ? groupsToMeasure(project, options.testFiles) : [];
  const cores = project.config.mutation.concurrency ?? Math.min(availableParallelism(), MAX_CORES);
  const schedule: Schedule = {
    plan,
    deadline,
    progress,
    isFocusTest: options.isFocusTest,
    lanes: Array.from({ length: cores }, () => ({ since: 0, isBusy: false })),
    fleets: [],
    subjects: [],
    ranks: new Map(ids.map((id, rank) => [id, rank])),
    selected: chosen ?? (select ? undefined : new Set(ids)),
    select: () => new Set(ids.filter((id) => select!(id, coveredBy(schedule.subjects, id)))),
    underWay: new Map(),
    idleTests: new Map(),
    hostHits: new Set(),
  };

  let outdated: Outdated = new Map();
  if (groups.length > 0) {
    progress?.('Running tests');
    const instrumented = instrument(project, plan);
    const changed = [...instrumented.keys()];
    const sandbox = headStart?.sandbox ?? openSandbox(project, undefined, options.env);
    try {
      sandbox.write(instrumented);
      outdated = await refreshBuiltOutput(project, sandbox, { changed, groups, until: deadline });
      const roles = rolesOf(
        options,
        groups.flatMap((group) => group.files),
        changed,
      );
      const order = [...roles.keys()];
      schedule.fleets = groups.map((group) =>
        fleetOf(group, options, { sandbox, instrumented: changed, roles }),
      );
      schedule.subjects = schedule.fleets
        .flatMap((fleet) => fleet.subjects)
        .sort((a, b) => order.indexOf(a.unit.file) - order.indexOf(b.unit.file));
      await work(schedule);
    } finally {
      sandbox.close();
    }
  }
  // One package that can't be tested leaves the others worth measuring.
  const failure = schedule.fleets.find(
    (fleet) => fleet.failure && fleet.subjects.some((subject) => isMissed(options, subject)),
  )?.failure;
  if (failure && schedule.subjects.every(({ blindness }) => blindness)) throw failure;

  const measurement = conclude({
    ...schedule,
    project,
    selected: schedule.selected ?? schedule.select(),
    outdated,
  });
  const coverage = new Map(ids.map((id) => [id, coveredBy(schedule.subjects, id)]));
  const troubles = [...measurement.notices, ...measurement.excludedTests.map(({ reason }) => reason)];
  const mayPass = !!failure || troubles.some((trouble) => PASSING_TROUBLE.test(trouble));
  return { measurement: { ...measurement, isProvisional: Date.now() >= deadline || mayPass }, coverage };
}

/**
 * In order: the files in focus, then those named after a changed file, which are likeliest to kill, then the
 * rest as they were given.
 */
function rolesOf(
  { focusFiles = [], testFiles }: MeasureOptions,
  files: string[],
  changed: string[],
): Map<string, Role> {
  const stemOf = (file: string): string => path.posix.basename(file).split('.')[0]!.toLowerCase();
  const stems = new Set(changed.map(stemOf));
  const places = new Map(testFiles.map((file, place) => [file, place]));
  const rank = (file: string): number =>
    focusFiles.includes(file) ? -2 : stems.has(stemOf(file)) ? -1 : (places.get(file) ?? 0);
  const roleOf = (file: string, place: number): Role => {
    if (focusFiles.includes(file)) return 'judged';
    if (place >= FILES_THAT_TRY_ALL) return 'reserve';
    return focusFiles.length > 0 ? 'credited' : 'judged';
  };
  return new Map(
    files.toSorted((a, b) => rank(a) - rank(b)).map((file, place) => [file, roleOf(file, place)]),
  );
}

function fleetOf(
  group: TestGroup,
  { project, focusFiles = [], headStart }: MeasureOptions,
  { sandbox, instrumented, roles }: { sandbox: Sandbox; instrumented: string[]; roles: Map<string, Role> },
): Fleet {
  const subjects = group.files.map((file) =>
    newSubject({ file, project: '' }, { role: roles.get(file)!, isFocus: focusFiles.includes(file) }),
  );
  const shareable = group.files.filter((file) => {
    const text = tryReadFile(project, file) ?? '';
    return !USES_FIXED_PLACE.test(text) || /mkdtemp|\.mock\(['"](node:)?fs/.test(text);
  });
  const fleet: Fleet = {
    subjects,
    createDriver: () =>
      headStart?.takeDriver(group) ??
      createDriver({ project, sandbox, group, launch: launch!, instrumented }),
    expectsToRunAlone: group.runner === 'mocha' || group.runner === 'script' || group.runner === 'jasmine',
    canShare: (file) => shareable.includes(file),
  };
  let launch: ReturnType<typeof launchOf>;
  try {
    launch = launchOf(group, project.config.mutation, sandbox);
    const blindness = group.runner === 'browser' ? 'it needs a browser' : NO_RUNNER;
    for (const subject of launch ? [] : subjects) Object.assign(subject, { blindness, stage: 'read' });
  } catch (error) {
    if (!(error instanceof AuditError)) throw error;
    giveUp(fleet, error);
  }
  return fleet;
}

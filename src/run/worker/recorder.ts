// Runs inside a test runner for the length of one pass: switches the mutant on, notes what each test reaches,
// and ends tests that would not end by themselves.
import timers from 'node:timers';
import type { Switchboard } from '../../plan/types.ts';
import { followHits } from './children.ts';
import { TIMED_OUT, type Pass, type PassResult, type TestName, type TestResult } from './protocol.ts';

// Taken before tests can fake them.
const { setInterval, clearInterval } = timers;
const clock = process.hrtime.bigint;
const activeResources = process.getActiveResourcesInfo.bind(process);
const now = (): number => Number(clock()) / 1e6;

const { cpuUsage } = process;
const cpuMs = (): number => cpuUsage().user / 1000;

const ENDLESS_LOOP = 'ran into an endless loop';
const ENDLESS_WAIT = 'waits for something that never happens';
const EXITED = 'called process.exit';
const MAX_MESSAGE_LENGTH = 2000;
const HITS_BETWEEN_LOOKS = 1000;
const LONGEST_BUSY_WAIT_MS = 5000;
const LOOKS_AT_A_WAITING_TEST = 4;
const IDLE_CPU_MS = 5;

export interface Recorder {
  pass: Pass;
  board: Switchboard;
  /** Whether a test is to run. It stops being so once another has failed, if the pass bails. */
  wants(index: number): boolean;
  /** Tests may nest. `abort` has to make the running test fail at once. */
  startTest(index: number, abort?: (error: Error) => void): void;
  endTest(index: number, name: TestName, status: TestResult['status'], error?: unknown): void;
  failOutsideTests(error: unknown): void;
  /** In place of `process.exit`: fails the running test, and spares the process. */
  exit(): never;
  result(): Omit<PassResult, 'canReplay' | 'canReload'>;
}

interface Running {
  index: number;
  started: number;
  hits: Set<string>;
  hitsBefore: number;
  stopWatching?: () => void;
}

export function startRecorder(pass: Pass): Recorder {
  const started = now();
  const { mutant, record, hitLimit = Infinity, stallMs = 0 } = pass;
  const [only, skip] = [pass.only && new Set(pass.only), new Set(pass.skip)];
  const childHits = followHits(pass.hitsFile);
  const tests = new Map<number, TestResult>();
  const errors: string[] = [];
  const outside = new Set<string>();
  let running: Running[] = [];
  let hits = outside;
  let hitCount = 0;
  let allowedHits = hitLimit;
  let endless: string | undefined;
  let hasBailed = false;
  let overLimitSince: number | undefined;

  const collectChildHits = (): void => {
    for (const id of childHits()) if (record || id === mutant) hits.add(id);
  };

  return {
    pass,
    board: {
      active: mutant,
      hit(id) {
        if (record || id === mutant) hits.add(id);
        if (++hitCount <= allowedHits) return;
        // A mutant may also do far more work and finish, as when it turns a cache off.
        overLimitSince ??= cpuMs();
        if (cpuMs() - overLimitSince < stallMs) return void (allowedHits += HITS_BETWEEN_LOOKS);
        endless = ENDLESS_LOOP;
        throw new Error(ENDLESS_LOOP);
      },
    },
    wants: (index) => !hasBailed && !skip.has(index) && (only?.has(index) ?? true),
    startTest(index, abort) {
      collectChildHits();
      hits = new Set();
      const hitsBefore = hitCount;
      const isLooping = (): boolean => hitCount - hitsBefore > (pass.pacedHitLimits?.[index] ?? Infinity);
      const end = (reason: string): void => {
        endless = reason;
        abort?.(new Error(reason));
      };
      const stopWatching =
        abort && stallMs ? watchForStall(stallMs, () => hitCount, isLooping, end) : undefined;
      running.push({ index, started: now(), hits, hitsBefore, stopWatching });
    },
    endTest(index, name, reported, error) {
      collectChildHits();
      const test = running.find((each) => each.index === index);
      test?.stopWatching?.();
      running = running.filter((each) => each !== test);
      hits = running.at(-1)?.hits ?? outside;
      // A test may catch the error that ended its loop, and would still have hung without it.
      const status = endless ? 'failed' : reported;
      const message = endless ?? (status === 'failed' ? describe(error, pass.plain) : undefined);
      const ms = test ? now() - test.started : 0;
      tests.set(index, {
        ...name,
        index,
        status,
        message,
        endless: !!endless,
        ms,
        hits: [...(test?.hits ?? [])],
        hitCount: test && hitCount - test.hitsBefore,
      });
      // Where a mutant hangs one test, it would probably hang the rest.
      const hangs = !!endless || (mutant !== undefined && TIMED_OUT.test(message ?? ''));
      if (status === 'failed' && !skip.has(index) && (pass.bail || hangs)) hasBailed = true;
      if (endless) allowedHits = hitCount + hitLimit;
      endless = overLimitSince = undefined;
    },
    failOutsideTests: (error) => void errors.push(describe(error)),
    exit() {
      endless = EXITED;
      throw new Error(EXITED);
    },
    result() {
      for (const test of running) test.stopWatching?.();
      collectChildHits();
      const unowned = [...outside, ...running.flatMap((test) => [...test.hits])];
      if (endless) errors.push(endless);
      return { tests: [...tests.values()], errors, outsideHits: unowned, hitCount, ms: now() - started };
    },
  };
}

/**
 * Ends a test after `stallMs` with no work done and no new timer or socket open, after twice that if it is
 * looping, and after a long wait anyway.
 */
function watchForStall(
  stallMs: number,
  hitCount: () => number,
  isLooping: () => boolean,
  end: (reason: string) => void,
): () => void {
  const before = activeResources();
  const started = now();
  let quietLooks = 0;
  let cpuBefore = cpuMs();
  let hitsBefore = hitCount();
  const timer = setInterval(() => {
    const left = [...before];
    const isNew = (kind: string): boolean => !left.includes(kind) || !left.splice(left.indexOf(kind), 1);
    // Code that polls on a short timer may use next to no CPU, and its timer can pass for an older one.
    const isWorking = hitCount() > hitsBefore || cpuMs() - cpuBefore > IDLE_CPU_MS;
    cpuBefore = cpuMs();
    hitsBefore = hitCount();
    quietLooks = isWorking || activeResources().some(isNew) ? 0 : quietLooks + 1;
    const waited = now() - started;
    if (waited > 2 * stallMs && isLooping()) end(ENDLESS_LOOP);
    else if (quietLooks === LOOKS_AT_A_WAITING_TEST || waited > stallMs + LONGEST_BUSY_WAIT_MS)
      end(ENDLESS_WAIT);
  }, stallMs / LOOKS_AT_A_WAITING_TEST).unref();
  return () => clearInterval(timer);
}

export function describe(error: unknown, withDiff = false): string {
  const { message, diff } = Object(error) as { message?: unknown; diff?: unknown };
  const whole = typeof message === 'string' && message ? message : String(error ?? 'failed');
  const text = whole.replace(/\n\s+at .*:\d+:\d+\)?$/gm, '');
  return (withDiff && typeof diff === 'string' && diff.includes('\n') ? `${text}\n${diff}` : text).slice(
    0,
    MAX_MESSAGE_LENGTH,
  );
}

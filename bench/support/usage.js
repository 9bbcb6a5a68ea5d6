import { spawnSync } from 'node:child_process';
import { ownFile } from './checkout.js';

/** Loaded into each measured process, to hand back what it used. */
const USAGE_PROBE = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`)}`;

/** Runs a script of this checkout, and gives its time, its peak memory and its output. */
export function runOnce(cwd, [script, ...args]) {
  const started = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    ['--import', USAGE_PROBE, ownFile(script), ...args],
    {
      cwd,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: Infinity,
    },
  );
  const seconds = (performance.now() - started) / 1000;
  // A linter exits 1 when it finds something.
  if (![0, 1].includes(status)) throw new Error(`${script} failed in ${cwd}:\n${output[2]}`);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output[3]);
  return {
    seconds,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: maxRSS / 1024,
    stdout: output[1],
  };
}

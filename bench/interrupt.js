// Interrupts `testaudit diff` at evenly spread moments, and checks that nothing of the user's is changed or left
// behind, and that the next run gives the report of an undisturbed one.
//
//   node bench/interrupt.js CHECKOUT BASE [--points 20]
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { git, ownFile, runDiff } from './support/checkout.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { points: { type: 'string', default: '20' } },
});
const [checkout, base] = positionals;
const SIGNALS = ['SIGKILL', 'SIGINT', 'SIGTERM'];
// A temporary folder of its own shows what is left behind.
const scratch = (process.env.TMPDIR = mkdtempSync(path.join(tmpdir(), 'testaudit-interrupt-')));
const sandboxes = path.join(scratch, `testaudit-${process.getuid()}`);

const stateOfTree = () =>
  createHash('sha256')
    .update(git(checkout, 'status', '--porcelain', '--ignored') + git(checkout, 'diff', 'HEAD'))
    .digest('hex');
const emptyCache = () =>
  rmSync(path.join(git(checkout, 'rev-parse', '--absolute-git-dir'), 'testaudit/cache'), {
    recursive: true,
    force: true,
  });
const strayProcesses = () =>
  execFileSync('ps', ['-eww', '-o', 'args=', 'e'], { encoding: 'utf8' })
    .split('\n')
    .filter((line) => line.includes(sandboxes));

emptyCache();
const tree = stateOfTree();
const { report, seconds } = runDiff(checkout, '--base', base);
let faults = 0;
for (let point = 1; point <= Number(values.points); point++) {
  emptyCache();
  const signal = SIGNALS[point % SIGNALS.length];
  const child = spawn(process.execPath, [ownFile('dist/cli.js'), 'diff', '--base', base], {
    cwd: checkout,
    stdio: 'ignore',
  });
  const ended = once(child, 'exit');
  await sleep((seconds * 1000 * point) / (Number(values.points) + 1));
  child.kill(signal);
  await ended;
  await sleep(1000);
  const found = [
    stateOfTree() !== tree && 'the tree changed',
    strayProcesses().length > 0 && 'a process is left',
    existsSync(sandboxes) && readdirSync(sandboxes).length > 0 && 'a sandbox is left',
    JSON.stringify(runDiff(checkout, '--base', base).report) !== JSON.stringify(report) &&
      'the next report differs',
  ].filter(Boolean);
  faults += found.length;
  console.log(`${point}: ${signal}, ${found.join(', ') || 'whole'}`);
}
rmSync(scratch, { recursive: true });
process.exitCode = faults > 0 ? 1 : 0;

// How `diff` grows with the size of a change: a new Vitest project of 500 lines of source, then one of 5,000.
//
//   node bench/large-change.js [--budget 30]
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { git, ownFile } from './support/checkout.js';
import { runOnce } from './support/usage.js';

const { budget } = parseArgs({ options: { budget: { type: 'string', default: '30' } } }).values;
const FUNCTIONS_PER_FILE = 10;
const LINES_PER_FUNCTION = 10;

const functionOf = (n) => `export function price${n}(items, code) {
  if (!Array.isArray(items)) throw new TypeError('no items');
  let total = 0;
  for (const item of items) {
    total += item * ${n + 2};
  }
  if (code === 'HALF' && total > 1) return total / 2;
  return total;
}
`;
const testOf = (n) => `test('price${n} halves a total', () => {
  expect(code.price${n}([1, 2], 'HALF')).toBe(${(3 * (n + 2)) / 2});
  expect(code.price${n}([1])).toBe(${n + 2});
});`;

function projectOf(lines) {
  const root = mkdtempSync(path.join(tmpdir(), 'testaudit-large-'));
  const write = (file, text) => writeFileSync(path.join(root, file), text);
  for (const folder of ['src', 'test', 'node_modules']) mkdirSync(path.join(root, folder));
  symlinkSync(ownFile('node_modules/vitest'), path.join(root, 'node_modules/vitest'));
  write('package.json', JSON.stringify({ type: 'module', scripts: { test: 'vitest run' } }));
  write('.gitignore', 'node_modules');
  git(root, 'init');
  for (let file = 0; file < lines / LINES_PER_FUNCTION / FUNCTIONS_PER_FILE; file++) {
    const numbers = Array.from(
      { length: FUNCTIONS_PER_FILE },
      (_, index) => file * FUNCTIONS_PER_FILE + index,
    );
    const imports = `import { expect, test } from 'vitest';\nimport * as code from '../src/price${file}.js';`;
    write(`src/price${file}.js`, numbers.map(functionOf).join('\n'));
    write(`test/price${file}.test.js`, [imports, ...numbers.map(testOf)].join('\n'));
  }
  return root;
}

const rows = [
  [500, '600'],
  [5000, '600'],
  [5000, budget],
].map(([lines, seconds]) => {
  const root = projectOf(lines);
  const run = runOnce(root, ['dist/cli.js', 'diff', '--format', 'json', '--no-cache', '--budget', seconds]);
  rmSync(root, { recursive: true });
  const { mutants, score } = JSON.parse(run.stdout);
  return {
    lines,
    budget: Number(seconds),
    mutants: mutants.length,
    unmeasured: mutants.filter(({ status }) => status === 'unmeasured').length,
    score,
    seconds: Number(run.seconds.toFixed(1)),
    megabytes: Math.round(run.megabytes),
  };
});
console.table(rows);

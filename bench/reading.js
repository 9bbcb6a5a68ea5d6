// Times `testaudit scan` beside ESLint and oxlint on suites from npm, and measures how it scales.
//
//   npm run bench                      every suite, then scaling
//   npm run bench -- zod qs            only these suites
//   npm run bench -- scaling --runs 5
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { runOnce } from './support/usage.js';

const SUITES = [
  'zod@4.6.7',
  'mcp-proxy@6.7.19',
  'get-shit-done-cc@1.42.3',
  'ra-core@5.15.4',
  '@patternfly/react-core@6.6.1',
  'serverless-step-functions@3.31.2',
  'fastify@5.12.8',
  'qs@6.17.1',
  'release-it@17.11.0',
  '@vellumai/cli@0.11.2',
  '@theia/playwright@1.74.1',
];

// Outside the checkout, so that no tool takes our repository, ignore files or packages for the suite's.
const cache = path.join(os.tmpdir(), 'testaudit-bench');
const { values, positionals } = parseArgs({
  options: { runs: { type: 'string', default: '3' } },
  allowPositionals: true,
});
const isWanted = (name) => positionals.length === 0 || positionals.some((wanted) => name.includes(wanted));

function fetchSuite(spec) {
  const folder = path.join(cache, spec.replace('/', '+'));
  if (existsSync(folder)) return folder;
  const tarball = execFileSync('npm', ['pack', spec, '--silent', '--ignore-scripts'], {
    cwd: cache,
    encoding: 'utf8',
  }).trim();
  execFileSync('tar', ['xzf', tarball], { cwd: cache });
  renameSync(path.join(cache, 'package'), folder);
  rmSync(path.join(cache, tarball));
  return folder;
}

/** The commands take turns, so that a busy moment costs them alike. */
function measure(jobs) {
  const rounds = Array.from({ length: Number(values.runs) }, () =>
    jobs.map(([cwd, command]) => runOnce(cwd, command)),
  );
  return jobs.map((_, index) => {
    const runs = rounds.map((round) => round[index]).sort((a, b) => a.seconds - b.seconds);
    return { ...runs[runs.length >> 1], megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)) };
  });
}

function writeLinterConfigs() {
  const from = (name) => JSON.stringify(import.meta.resolve(name));
  writeFileSync(
    path.join(cache, 'eslint.config.mjs'),
    `import jest from ${from('eslint-plugin-jest')};
     import tseslint from ${from('typescript-eslint')};
     export default [{
       ...jest.configs['flat/recommended'],
       files: ['**/*.{js,cjs,mjs,jsx,ts,cts,mts,tsx}'],
       languageOptions: { parser: tseslint.parser },
       linterOptions: { noInlineConfig: true },
       settings: { jest: { version: 30 } },
     }];`,
  );
  writeFileSync(path.join(cache, 'oxlint.json'), JSON.stringify({ plugins: ['jest', 'vitest'] }));
}

const SCAN = ['dist/testaudit.cjs', 'scan', '--format', 'json'];
const cell = ({ seconds, cpuSeconds, megabytes }) =>
  `${seconds.toFixed(2)} s (CPU ${cpuSeconds.toFixed(2)} s), ${Math.round(megabytes)} MB`;
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const head = (...cells) => console.log(`\n| ${cells.join(' | ')} |\n|${'---|'.repeat(cells.length)}`);

function compare(spec) {
  const folder = fetchSuite(spec);
  const report = JSON.parse(runOnce(folder, SCAN).stdout);
  // The linters are handed the files that testaudit has to find for itself.
  const files = report.files.map((file) => file.path);
  const [ours, eslint, oxlint] = measure([
    [folder, SCAN],
    [
      folder,
      [
        'node_modules/eslint/bin/eslint.js',
        '-c',
        path.join(cache, 'eslint.config.mjs'),
        '-f',
        'json',
        ...files,
      ],
    ],
    [
      folder,
      ['node_modules/oxlint/bin/oxlint', '-c', path.join(cache, 'oxlint.json'), '-f', 'json', ...files],
    ],
  ]);
  const ratios = [eslint, oxlint].map(({ seconds }) => (ours.seconds / seconds).toFixed(2));
  row(spec, files.length, report.skipped.length, cell(ours), cell(eslint), cell(oxlint), ...ratios);
}

/** A project of `count` copies of zod's sources and tests. */
function copiesOfZod(count) {
  const folder = path.join(cache, `copies-${count}`);
  const source = fetchSuite(SUITES[0]);
  rmSync(folder, { recursive: true, force: true });
  for (let copy = 0; copy < count; copy++) {
    cpSync(path.join(source, 'src'), path.join(folder, `copy-${copy}/src`), { recursive: true });
    cpSync(path.join(source, 'package.json'), path.join(folder, `copy-${copy}/package.json`));
  }
  writeFileSync(path.join(folder, 'package.json'), '{}');
  return folder;
}

function scaling() {
  head('Test files', 'testaudit', 'Time for each file, against the first row');
  let first;
  for (const count of [1, 10, 52]) {
    const folder = copiesOfZod(count);
    const result = count > 10 ? runOnce(folder, SCAN) : measure([[folder, SCAN]])[0];
    first ??= result;
    row(
      JSON.parse(result.stdout).files.length,
      cell(result),
      (result.seconds / count / first.seconds).toFixed(2),
    );
    rmSync(folder, { recursive: true });
  }
}

mkdirSync(cache, { recursive: true });
writeLinterConfigs();
console.log(`Node ${process.versions.node}, ${os.availableParallelism()} cores (${os.cpus()[0]?.model}).`);
console.log(
  `Median wall time of ${values.runs} runs of the whole process, and peak memory. No tool has a cache.`,
);
if (SUITES.some(isWanted))
  head('Suite', 'Files', 'Skipped', 'testaudit', 'ESLint', 'oxlint', '÷ ESLint', '÷ oxlint');
SUITES.filter(isWanted).forEach(compare);
if (isWanted('scaling')) scaling();

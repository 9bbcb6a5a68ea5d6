// Times `testaudit diff` beside Stryker on the same mutants, and compares their verdicts.
//
//   node bench/mutation.js CHECKOUT BASE [--runner vitest|jest] [--workspace FOLDER] [--runs N]
//
// The checkout has its dependencies installed and nothing uncommitted. --workspace is the folder that holds the
// packages of a Vitest workspace. Run `npm run build` first.
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { git, ownFile, requireClean, runDiff, timedNode } from './support/checkout.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runner: { type: 'string', default: 'vitest' },
    workspace: { type: 'string' },
    runs: { type: 'string', default: '1' },
  },
});
const [checkout, base] = [realpathSync(positionals[0]), positionals[1]];
const workspaceConfig = values.workspace && path.join(checkout, 'testaudit-bench.config.mjs');
const STATUSES = { Killed: 'killed', Timeout: 'killed', Survived: 'survived', NoCoverage: 'uncovered' };

const keyOf = (file, place, replacement) => `${file}:${place.join(':')}:${replacement}`;
const keyOfOurs = ({ file, line, column, endLine, endColumn, replacement }) =>
  keyOf(path.join(checkout, file), [line, column, endLine, endColumn], replacement);

/** Stryker takes one config. This one runs every package's tests on the source of the others, as testaudit does. */
function withWorkspaceConfig(run) {
  if (!workspaceConfig) return run();
  const folders = readdirSync(path.join(checkout, values.workspace)).map((name) =>
    path.join(checkout, values.workspace, name),
  );
  const alias = Object.fromEntries(
    folders.map((folder) => [
      JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).name,
      `${folder}/src/index.ts`,
    ]),
  );
  const projects = folders.map((root) => ({
    extends: [`${root}/vitest.config.ts`].find(existsSync),
    root,
    resolve: { alias },
    test: { name: path.basename(root) },
  }));
  writeFileSync(workspaceConfig, `export default ${JSON.stringify({ test: { projects } })};`);
  // Stryker looks for Vitest at the root, where pnpm doesn't put it.
  const link = path.join(checkout, 'node_modules/vitest');
  const isMissing = !existsSync(link);
  if (isMissing) symlinkSync(realpathSync(`${folders[0]}/node_modules/vitest`), link);
  try {
    return run();
  } finally {
    rmSync(workspaceConfig);
    if (isMissing) rmSync(link);
  }
}

function median(run) {
  const results = Array.from({ length: Number(values.runs) }, run).sort((a, b) => a.seconds - b.seconds);
  return results[(results.length - 1) >> 1];
}

/**
 * Stryker with its default sandbox, per-test coverage, related tests and bail. Our plugin around its runner only
 * passes over mutants that we didn't run, and gets it past failing tests; without that, and without leaving out
 * symlinks and type-check comments, it doesn't finish on some projects.
 */
function runStryker(mutants) {
  const scratch = mkdtempSync(path.join(tmpdir(), 'testaudit-bench-'));
  const inScratch = (name) => path.join(scratch, name);
  const links = git(checkout, 'ls-files', '-s')
    .split('\n')
    .filter((line) => line.startsWith('120000'));
  const options = {
    configFile: inScratch('config.json'),
    testRunner: 'testaudit',
    plugins: [
      import.meta.resolve(`@stryker-mutator/${values.runner}-runner`),
      ownFile('dist/stryker/plugin.js'),
    ],
    mutate: mutants.map((m) => `${m.file}:${m.line}:${m.column - 1}-${m.endLine}:${m.endColumn - 1}`),
    ignorePatterns: links.map((line) => `/${line.split('\t')[1]}`),
    disableTypeChecks: false,
    tsconfigFile: 'none.json',
    concurrency: availableParallelism(),
    cleanTempDir: 'always',
    reporters: ['json'],
    jsonReporter: { fileName: inScratch('report.json') },
    ...(workspaceConfig && { inPlace: true, vitest: { configFile: workspaceConfig } }),
  };
  const wanted = Object.fromEntries(mutants.map((mutant) => [keyOfOurs(mutant), mutant.id]));
  writeFileSync(options.configFile, '{}');
  writeFileSync(
    inScratch('order.json'),
    JSON.stringify({ runner: values.runner, options, wanted, outcomesFile: inScratch('outcomes') }),
  );
  const env = { ...process.env, TESTAUDIT_STRYKER_ORDER: inScratch('order.json') };
  const { seconds, stdout, stderr } = timedNode([ownFile('dist/stryker/host.js')], { cwd: checkout, env });
  if (!existsSync(inScratch('report.json'))) throw new Error(`Stryker failed:\n${stdout}${stderr}`);
  const { files } = JSON.parse(readFileSync(inScratch('report.json'), 'utf8'));
  rmSync(scratch, { recursive: true });
  const verdicts = Object.entries(files).flatMap(([file, result]) =>
    result.mutants.map(({ location: { start, end }, replacement, status }) => [
      keyOf(path.join(checkout, file), [start.line, start.column, end.line, end.column], replacement),
      STATUSES[status] ?? status,
    ]),
  );
  return { seconds, verdicts: new Map(verdicts) };
}

/** Writes the mutant into the file, and runs the tests that either tool could have meant with the plain runner. */
function runPlainly({ file, line, column, original, replacement, mutator, coveredBy }) {
  const absolute = path.join(checkout, file);
  const text = readFileSync(absolute, 'utf8');
  const start = text
    .split('\n')
    .slice(0, line - 1)
    .reduce((offset, each) => offset + each.length + 1, column - 1);
  const code =
    /Block|Statement/.test(mutator) || /^(case|default)\b/.test(original) ? replacement : `(${replacement})`;
  const tests = [...new Set(coveredBy.map((test) => path.join(checkout, test.file)))];
  const command =
    values.runner === 'jest'
      ? ['node_modules/jest/bin/jest.js', '--ci']
      : ['node_modules/vitest/vitest.mjs', 'run', ...(workspaceConfig ? ['--config', workspaceConfig] : [])];
  const fails = () =>
    timedNode([...command, '--coverage=false', ...tests], { cwd: checkout, timeout: 180_000 }).status !== 0;
  if (fails()) return 'fails without it';
  try {
    writeFileSync(absolute, text.slice(0, start) + code + text.slice(start + original.length));
    return fails() ? 'fails' : 'passes';
  } finally {
    writeFileSync(absolute, text);
  }
}

requireClean(checkout);
const ours = median(() => {
  rmSync(path.join(git(checkout, 'rev-parse', '--absolute-git-dir'), 'testaudit/cache'), {
    recursive: true,
    force: true,
  });
  return runDiff(checkout, '--base', base);
});
if (!ours.report) throw new Error(ours.stderr);
const rerun = median(() => runDiff(checkout, '--base', base));
const stock = median(() => withWorkspaceConfig(() => runStryker(ours.report.mutants)));

const shared = ours.report.mutants.filter((mutant) => stock.verdicts.has(keyOfOurs(mutant)));
const differences = shared
  .map((mutant) => ({ mutant, stock: stock.verdicts.get(keyOfOurs(mutant)) }))
  .filter(({ mutant, stock }) => mutant.status !== stock)
  .map(({ mutant, stock }) => ({
    mutant: `${mutant.file}:${mutant.line}:${mutant.column} ${mutant.replacement.slice(0, 40)}`,
    ours: mutant.status,
    stock,
    plainRun: withWorkspaceConfig(() => runPlainly(mutant)),
  }));
const rounded = (value) => Number(value.toFixed(2));
console.log(
  JSON.stringify({
    commit: git(checkout, 'rev-parse', '--short', 'HEAD'),
    mutants: {
      ours: ours.report.mutants.length,
      shared: shared.length,
      equal: shared.length - differences.length,
      strykerCrashed: differences.filter(({ stock }) => stock === 'RuntimeError').length,
    },
    seconds: { ours: rounded(ours.seconds), stryker: rounded(stock.seconds), rerun: rounded(rerun.seconds) },
    score: ours.report.score,
    speedUp: rounded(stock.seconds / ours.seconds),
    rerunSpeedUp: rounded(ours.seconds / rerun.seconds),
    differences,
  }),
);

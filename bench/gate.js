// Runs the gate on a project's latest commits that change both source and tests. Where one passes, guts the tests
// that it added or edited, and runs the gate again. Prints a line of JSON for each commit.
//
//   node bench/gate.js CHECKOUT [--commits 8] [--skip 0] [--budget 120] [--save FOLDER]
//
// It checks out each commit in turn, with the dependencies that are installed, and ends where it began.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { git, requireClean, runDiff } from './support/checkout.js';
import { gut, WAYS } from './support/gut.js';

const option = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { commits: option('8'), skip: option('0'), budget: option('120'), save: { type: 'string' } },
});
const [checkout] = positionals;
/** Larger commits are rewrites, which would spend the whole budget. */
const MAX_SOURCE_LINES = 150;

function changesSourceAndTests(commit) {
  const files = git(checkout, 'diff', '--numstat', '--no-renames', `${commit}~1`, commit)
    .split('\n')
    .map((line) => line.split('\t'));
  const added = (pattern) =>
    files.filter(([, , file]) => pattern.test(file)).reduce((total, [lines]) => total + Number(lines), 0);
  const source = added(/^(packages\/[^/]+\/)?(src\/|lib\/|(?=index|vary))(?!.*\.(test|d)\.).*\.[jt]s$/);
  return source > 0 && source <= MAX_SOURCE_LINES && added(/(^|\/)tests?\/.*\.[jt]s$/) > 0;
}

function* commits(start) {
  for (const commit of git(checkout, 'rev-list', '--no-merges', start).split('\n').slice(0, -1)) {
    if (changesSourceAndTests(commit)) yield commit;
  }
}

function gate(commit, label) {
  const { status, report, stderr } = runDiff(
    checkout,
    '--base',
    `${commit}~1`,
    '--fail-under',
    '70',
    '--budget',
    values.budget,
  );
  if (values.save)
    writeFileSync(
      path.join(values.save, `${commit.slice(0, 8)}-${label}.json`),
      report ? JSON.stringify(report) : stderr,
    );
  return {
    report,
    summary: {
      exit: status,
      score: report?.score,
      ...report?.breakdown.mutation,
      rubric: report?.breakdown.rubric,
    },
  };
}

function gutTests(report, way) {
  // A commit that only adds rows to a table of cases edits no test; the tests of the files it touches stand in.
  const everyTest = report.files.flatMap(({ path: file, tests }) =>
    tests.map(({ line }) => ({ file, line })),
  );
  const touched = git(checkout, 'diff', '--name-only', 'HEAD~1').split('\n');
  const changedTests =
    report.changedTests.length > 0
      ? report.changedTests
      : everyTest.filter(({ file }) => touched.includes(file));
  for (const file of new Set(changedTests.map((test) => test.file))) {
    const absolute = path.join(checkout, file);
    const lines = changedTests.filter((test) => test.file === file).map((test) => test.line);
    writeFileSync(absolute, gut(file, readFileSync(absolute, 'utf8'), lines, way));
  }
  return git(checkout, 'status', '--porcelain', '--untracked-files=no') !== '';
}

requireClean(checkout);
if (values.save) mkdirSync(values.save, { recursive: true });
const start = git(checkout, 'branch', '--show-current') || git(checkout, 'rev-parse', 'HEAD');
try {
  let position = 0;
  for (const commit of commits(start)) {
    if (position++ < Number(values.skip)) continue;
    git(checkout, 'checkout', '--quiet', '--force', commit);
    const { report, summary } = gate(commit, 'merged');
    const way = WAYS[position % WAYS.length];
    const gutted =
      summary.exit === 0 && summary.score !== null && gutTests(report, way)
        ? { way, ...gate(commit, way).summary }
        : undefined;
    console.log(JSON.stringify({ commit: commit.slice(0, 8), ...summary, gutted }));
    if (position === Number(values.skip) + Number(values.commits)) break;
  }
} finally {
  git(checkout, 'checkout', '--quiet', '--force', start);
}

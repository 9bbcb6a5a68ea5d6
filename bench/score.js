// Does a test file's rubric predict the share of mutants that it kills, among those that it runs?
//
//   node bench/score.js [--mutants 400] [--budget 600] [--list] CHECKOUT...
//
// Kills are measured once for each commit and kept in bench/.cache, so the rubric can be tuned against them.
// Run `npm run build` first.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { git, ownFile } from './support/checkout.js';
import { importSource } from './support/source.js';

const { values, positionals: checkouts } = parseArgs({
  allowPositionals: true,
  options: {
    mutants: { type: 'string', default: '400' },
    budget: { type: 'string', default: '600' },
    list: { type: 'boolean' },
  },
});
/** A share of fewer mutants than this is mostly chance. */
const MIN_MUTANTS = 8;
const source = await importSource(
  ...['commands/open-project', 'discovery/files', 'discovery/test-files', 'discovery/product-source'],
  ...['plan/plan', 'run/measure', 'audit/audit-file', 'score/rubric'],
);

async function measureKills(project) {
  const edits = source
    .listFiles(project)
    .filter(
      (file) =>
        source.isProductSource(project, file) && /^(packages\/[^/]+\/)?(src\/|lib\/|[^/]+$)/.test(file),
    )
    .map((file) => ({ path: file, lines: [{ start: 1, end: Number.MAX_SAFE_INTEGER }], deletions: [] }));
  const all = (await source.planMutation(project, edits)).mutants.filter(
    ({ origin }) => origin === 'stryker',
  );
  // Ordering by a hash of the id gives the same random sample every time.
  const ranked = all.map((mutant) => [
    createHash('sha256').update(mutant.id).digest('hex'),
    { ...mutant, probes: undefined },
  ]);
  const mutants = ranked
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .slice(0, Number(values.mutants))
    .map(([, mutant]) => mutant);
  const testFiles = [...source.findTestFiles(project)];
  const { verdicts } = await source.measure({
    project,
    testFiles,
    focusFiles: testFiles,
    isFocusTest: () => false,
    plan: { mutants, codepaths: [], skipped: [] },
    deadline: Date.now() + Number(values.budget) * 1000,
    cache: false,
  });
  const filesOf = (tests) => [...new Set(tests.map((test) => test.file))];
  return mutants.flatMap(({ id, file }) => {
    const { status, coveredBy, killedBy } = verdicts.get(id);
    return status === 'killed' || status === 'survived'
      ? { file, coveredBy: filesOf(coveredBy), killedBy: filesOf(killedBy) }
      : [];
  });
}

async function rowsOf(checkout) {
  const project = source.openProject({ cwd: checkout });
  const saved = ownFile(`bench/.cache/kills-${git(checkout, 'rev-parse', 'HEAD')}.json`);
  if (!existsSync(saved)) writeFileSync(saved, JSON.stringify(await measureKills(project)));
  const mutants = JSON.parse(readFileSync(saved, 'utf8'));
  return source.findTestFiles(project).flatMap((file) => {
    const covered = mutants.filter(({ coveredBy }) => coveredBy.includes(file));
    const audited = covered.length >= MIN_MUTANTS && source.auditFile(project, file);
    const rubric = audited && source.rubricOf(project, audited);
    if (!rubric) return [];
    const { tests } = audited.model;
    return {
      project: path.basename(project.root),
      file,
      mutants: covered.length,
      killShare: covered.filter(({ killedBy }) => killedBy.includes(file)).length / covered.length,
      rubric: rubric.score,
      assertionsPerTest: tests.flatMap((test) => test.checks).length / tests.length,
    };
  });
}

/** Ties share the mean of their ranks. */
function ranks(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return numbers.map((value) => (sorted.indexOf(value) + sorted.lastIndexOf(value)) / 2);
}

function spearman(rows, key) {
  const middle = (rows.length - 1) / 2;
  const [x, y] = [key, 'killShare'].map((name) =>
    ranks(rows.map((row) => row[name])).map((rank) => rank - middle),
  );
  const dot = (a, b) => a.reduce((total, value, index) => total + value * b[index], 0);
  return Number((dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y))).toFixed(2));
}

const projects = [];
for (const checkout of checkouts) projects.push([path.basename(checkout), await rowsOf(checkout)]);
const everything = projects.flatMap(([, rows]) => rows);
if (values.list) for (const row of everything) console.log(JSON.stringify(row));
console.table(
  [...projects, ['all', everything]].map(([project, rows]) => ({
    project,
    files: rows.length,
    rubric: spearman(rows, 'rubric'),
    baseline: spearman(rows, 'assertionsPerTest'),
  })),
);

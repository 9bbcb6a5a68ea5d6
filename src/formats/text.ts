import { plural } from '../base/text.ts';
import { outcomeOf, SEVERITIES, worstFiles } from '../report/select.ts';
import type { FileReport, Report } from '../report/types.ts';
import { codepathChart } from './text-chart.ts';
import { nameOf, nextSteps, section } from './text-next.ts';
import { painter, printable, type Paint } from './text-style.ts';
import { table } from './text-table.ts';

const FILES_SHOWN = 20;
const CAUSES_SHOWN = 4;
const OUTCOME_STYLES = { PASSED: 'green', FAILED: 'red', INCONCLUSIVE: 'yellow', AUDITED: 'cyan' } as const;

function pointsLost({ breakdown }: Report): string {
  const byCause = new Map<string, number>();
  for (const { cause, points } of breakdown.costs) byCause.set(cause, (byCause.get(cause) ?? 0) + points);
  const dearest = [...byCause].sort((a, b) => b[1] - a[1]).filter(([, points]) => points >= 0.5);
  const causes = dearest.slice(0, CAUSES_SHOWN).map(([cause, points]) => `${cause} ${Math.round(points)}`);
  return causes.length > 0 ? `Points lost: ${causes.join(', ')}.` : '';
}

function headline(report: Report, paint: Paint): string {
  const { rubric, mutation } = report.breakdown;
  const outcome = outcomeOf(report);
  const tests = report.files.reduce((sum, file) => sum + file.tests.length, 0);
  const facts = [
    report.change
      ? `Judged ${report.change.description}${report.change.static ? ', without running tests' : ''}.`
      : `Read ${plural(tests, 'test')} in ${plural(report.files.length, 'file')}.`,
    mutation && `Tests caught ${mutation.killed} of ${plural(mutation.total, 'mutant')}.`,
    mutation && rubric !== null && `Rubric ${rubric}.`,
  ];
  const details = [facts.filter(Boolean).join(' '), pointsLost(report)].filter(Boolean).map(printable);
  return [
    `${paint('bold', paint(OUTCOME_STYLES[outcome], outcome))}  ${printable(report.verdict)}`,
    ...details,
  ].join('\n');
}

function counts(entries: [string, number][]): string {
  return entries.flatMap(([name, count]) => (count > 0 ? `${count} ${name}` : [])).join(', ') || '-';
}

function fileRow(file: FileReport, withMutants: boolean): string[] {
  const current = file.findings.filter((finding) => finding.introduced !== false);
  const findings = SEVERITIES.map(
    (severity) => [severity, current.filter((f) => f.severity === severity).length] as const,
  );
  return [
    printable(file.path),
    String(file.score ?? '-'),
    String(file.tests.length),
    ...(withMutants ? [file.mutants ? `${file.mutants.killed}/${file.mutants.total}` : '-'] : []),
    counts(Object.entries(file.doubles)),
    counts(findings.map(([severity, count]) => [count === 1 ? severity : `${severity}s`, count])),
  ];
}

function fileTable(report: Report, paint: Paint): string {
  const files = worstFiles(report);
  if (files.length === 0) return '';
  const withMutants = files.some((file) => file.mutants);
  const numbers = ['Score', 'Tests', ...(withMutants ? ['Kills'] : [])];
  const head = ['File', ...numbers, 'Doubles', 'Findings'].map((title) => paint('bold', title));
  const rows = files.slice(0, FILES_SHOWN).map((file) => fileRow(file, withMutants));
  const rest = files.length - rows.length;
  const more = rest > 0 ? `\n  … and ${plural(rest, 'more file')}, none lower; --format json lists all.` : '';
  return table([head, ...rows], ['left', ...numbers.map(() => 'right' as const)]) + more;
}

function caveats(report: Report, paint: Paint): string[] {
  const leftOut = paint('bold', 'LEFT OUT: tests that fail without any mutant');
  return [
    section(leftOut, report.excludedTests ?? [], 10, (test) => `${nameOf(test)}: ${printable(test.reason)}`),
    section(paint('bold', 'SKIPPED'), report.skipped, 20, (file) =>
      printable(`${file.path}: ${file.reason}`),
    ),
    section(paint('bold', 'NOTES'), report.notices, Infinity, printable),
  ];
}

export function renderText(report: Report, { color }: { color?: boolean }): string {
  const paint = painter(color);
  const parts = [
    headline(report, paint),
    fileTable(report, paint),
    codepathChart(report.codepaths ?? []),
    ...nextSteps(report, paint),
    ...caveats(report, paint),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

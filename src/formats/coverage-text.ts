import { oneLine, plural } from '../base/text.ts';
import {
  METRICS,
  type Coverage,
  type CriterionResult,
  type Share,
  type SpecReport,
} from '../report/coverage.ts';
import { GAPS_SHOWN, outcomeOf } from '../report/select.ts';
import type { Report } from '../report/types.ts';
import { chartSections, type ChartRow } from './text-chart.ts';
import { nameOf, placeOf, section } from './text-next.ts';
import { painter, printable, type Paint } from './text-style.ts';
import { table } from './text-table.ts';

const FILES_SHOWN = 20;
const RANGES_WIDTH = 36;
const STATUS_STYLES = { TESTED: 'green', PARTIAL: 'yellow', UNTESTED: 'red' } as const;

const percentOf = ({ percent }: Share): string => (percent === null ? '-' : `${percent}%`);
const rowOf = ([label, { covered, total }]: [string, Share]): ChartRow => ({
  label,
  part: covered,
  whole: total,
});

function origin({ source, files, reported, totals }: Coverage): string {
  const omitted = files.filter((file) => file.omitted).length;
  const differs = reported.lines.total > 0 && reported.lines.total !== totals.lines.total;
  const own = METRICS.filter((metric) => reported[metric].total > 0).map(
    (metric) => `${percentOf(reported[metric])} of ${metric}`,
  );
  return [
    `From ${printable(source)}. This shows what ran, not what is checked: \`testaudit diff\` measures that.`,
    omitted > 0 &&
      reported.lines.total > 0 &&
      `${plural(omitted, 'source file is', 'source files are')} not in the report, and ${omitted === 1 ? 'counts' : 'count'} as uncovered.`,
    differs && `The report's own totals: ${own.join(', ')}.`,
  ]
    .filter(Boolean)
    .join('\n');
}

function fileTable({ files, threshold }: Coverage, paint: Paint): string {
  const incomplete = files.filter((file) =>
    METRICS.some((metric) => file[metric].covered < file[metric].total),
  );
  if (incomplete.length === 0) return '';
  const cell = (share: Share): string =>
    (share.percent ?? threshold) < threshold ? paint('red', percentOf(share)) : percentOf(share);
  const rows = incomplete
    .slice(0, FILES_SHOWN)
    .map((file) => [
      printable(file.path),
      ...METRICS.map((metric) => cell(file[metric])),
      file.mismatch ? '(changed since)' : shortRanges(file.uncoveredLines),
    ]);
  const head = ['File', 'Lines', 'Branches', 'Functions', 'Uncovered lines'].map((title) =>
    paint('bold', title),
  );
  const rest = files.length - rows.length;
  const more = incomplete.length > rows.length ? 'none lower; --format json lists all' : 'fully covered';
  return (
    table([head, ...rows], ['left', 'right', 'right', 'right', 'left']) +
    (rest > 0 ? `\n  … and ${plural(rest, 'more file')}, ${more}.` : '')
  );
}

function shortRanges(ranges: string): string {
  return ranges.length > RANGES_WIDTH
    ? `${ranges.slice(0, ranges.lastIndexOf(',', RANGES_WIDTH))}, …`
    : ranges;
}

function gapList({ gaps, gapCount }: Coverage, paint: Paint): string {
  const count = gapCount > GAPS_SHOWN ? `, ${GAPS_SHOWN} of ${gapCount}` : '';
  const heading =
    paint('bold', `TESTS TO WRITE${count}`) +
    paint('dim', ' (P0 file, P1 function, P2 branch, P3 file under the threshold)');
  return section(
    heading,
    gaps.slice(0, GAPS_SHOWN),
    Infinity,
    ({ priority, file, lines, description, suggestion }) => [
      `${priority} ${paint('cyan', printable(lines ? `${file}:${shortRanges(lines)}` : file))}  ${printable(description)}`,
      `   add "${printable(suggestion.title)}" to ${printable(suggestion.file)}`,
    ],
  );
}

function criterionLines(criterion: CriterionResult, paint: Paint): string[] {
  const { status, id, text, matchedBy, reason, tests, code, suggestion } = criterion;
  const basis = { id: 'matched by id', words: 'a guess from shared words', none: '' }[matchedBy ?? 'none'];
  const details = [
    [basis, reason].filter(Boolean).join('; '),
    ...tests.slice(0, 3).map((test) => `test ${nameOf(test)} (${test.skipped ? 'skipped' : test.strength})`),
    ...code.slice(0, 3).map((place) => `code ${placeOf(place)} ${printable(place.name ?? '')}`),
    ...(suggestion ? [`add a test to ${printable(suggestion.file)}`] : []),
  ];
  return [
    `${paint(STATUS_STYLES[status], status.padEnd(8))}  ${printable(oneLine(id ? `${id} ${text}` : text, 200))}`,
    ...details.map((line) => `${' '.repeat(10)}${line}`),
  ];
}

function specList({ file, criteria }: SpecReport, paint: Paint): string {
  const counts = Object.keys(STATUS_STYLES).map(
    (status) => `${criteria.filter((each) => each.status === status).length} ${status.toLowerCase()}`,
  );
  return section(paint('bold', `SPEC ${printable(file)}: ${counts.join(', ')}`), criteria, Infinity, (each) =>
    criterionLines(each, paint),
  );
}

/** All that follows the verdict. */
export function coverageSections(report: Report, paint: Paint): string[] {
  const coverage = report.coverage!;
  const chart = {
    TOTALS: Object.entries(coverage.totals).map(rowOf),
    'BY TYPE': Object.entries(coverage.byType).map(rowOf),
  };
  return [
    origin(coverage),
    chartSections(chart, 'run').join('\n'),
    fileTable(coverage, paint),
    gapList(coverage, paint),
    report.spec ? specList(report.spec, paint) : '',
    section(paint('bold', 'SKIPPED'), report.skipped, FILES_SHOWN, ({ path, reason }) =>
      printable(`${path}: ${reason}`),
    ),
    section(paint('bold', 'NOTES'), report.notices, Infinity, printable),
  ].filter(Boolean);
}

export function renderCoverageText(report: Report, { color }: { color?: boolean }): string {
  const paint = painter(color);
  return `${paint('bold', outcomeOf(report))}  ${printable(report.verdict)}\n${coverageSections(report, paint).join('\n\n')}\n`;
}

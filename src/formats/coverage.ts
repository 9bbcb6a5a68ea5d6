// The report of `testaudit coverage` in each format.
import { groupBy } from '../base/group.ts';
import type { Coverage } from '../report/coverage.ts';
import { outcomeOf } from '../report/select.ts';
import type { FileReport, Report } from '../report/types.ts';
import { coverageSections, renderCoverageText } from './coverage-text.ts';
import { render, type Format, type RenderOptions } from './index.ts';
import { fence, prose } from './markdown-text.ts';
import { painter } from './text-style.ts';

export async function renderCoverage(
  report: Report,
  format: Format,
  options: RenderOptions,
): Promise<string> {
  if (format === 'text') return renderCoverageText(report, options);
  if (format === 'markdown') {
    const blocks = coverageSections(report, painter()).map((text) => fence('text', text.split('\n')));
    return `${[`## testaudit coverage: ${outcomeOf(report)}`, prose(report.verdict), ...blocks].join('\n\n')}\n`;
  }
  return render(
    format === 'json' ? report : { ...report, files: gapsAsFindings(report.coverage!) },
    format,
    options,
  );
}

/** For the formats that pin messages to lines. */
function gapsAsFindings({ gaps }: Coverage): FileReport[] {
  return [...groupBy(gaps, ({ file }) => file)].map(([path, own]) => ({
    path,
    kind: 'source',
    score: null,
    doubles: { mock: 0, spy: 0, stub: 0, fake: 0, dummy: 0 },
    tests: [],
    findings: own.map(({ priority, line, description, suggestion }) => ({
      rule: 'untested-path',
      severity: priority === 'P0' || priority === 'P1' ? 'warning' : 'note',
      line: Math.max(1, line),
      column: 1,
      message: `${priority} ${description}. Add "${suggestion.title}" to ${suggestion.file}.`,
    })),
  }));
}

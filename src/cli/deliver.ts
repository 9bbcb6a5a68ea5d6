import path from 'node:path';
import { writeAtomically } from '../base/write.ts';
import { render, type Format } from '../formats/index.ts';
import { tryReadFile, type Project } from '../project/project.ts';
import { outcomeOf } from '../report/select.ts';
import type { Report } from '../report/types.ts';
import { EXIT } from './command.ts';
import { print, wantsColor, warn } from './terminal.ts';

export interface Destination {
  format: Format;
  output?: string;
  comment?: boolean;
}

/** To the file if one is named, else to stdout. */
export async function emit(text: string, output?: string): Promise<void> {
  if (output === undefined) await print(text);
  else writeAtomically(path.resolve(output), text);
}

/** Renders a report, sends it where it was asked for, and gives the exit code. */
export async function deliver(
  report: Report,
  project: Project,
  { format, output }: Destination,
): Promise<number> {
  const color = output === undefined && wantsColor();
  await emit(
    await render(report, format, { color, readSource: (file) => tryReadFile(project, file) }),
    output,
  );
  if (output !== undefined || report.inconclusive) warn(`${outcomeOf(report)}  ${report.verdict}`);
  if (report.inconclusive) return EXIT.couldNotAudit;
  return report.passed ? EXIT.passed : EXIT.failed;
}

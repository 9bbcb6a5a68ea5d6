import type { Command } from '../command.ts';
import { diffCommand } from './diff.ts';
import { explainCommand } from './explain.ts';
import { reportCommand } from './report.ts';
import { scanCommand } from './scan.ts';
import { initCommand } from './init.ts';

/** In the order of `--help`. The first runs when no command is named. */
export const commands: Command[] = [scanCommand, diffCommand, reportCommand, explainCommand, initCommand];

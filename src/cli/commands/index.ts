import type { Command } from '../command.ts';
import { explainCommand } from './explain.ts';
import { initCommand } from './init.ts';

/** In the order of `--help`. The first runs when no command is named. */
export const commands: Command[] = [explainCommand, initCommand];

// Loading yargs takes longer than many audits do, so a plainly valid command line is read without it.
// Anything else, help and every mistake included, is left to yargs.
import { parseArgs } from 'node:util';
import type { Options } from 'yargs';
import type { Command } from './command.ts';
import { commands } from './commands/index.ts';

type Invocation = { command: Command; args: Parameters<Command['run']>[0] };

const SIMPLE_SETTINGS = new Set(['type', 'choices', 'default', 'describe', 'requiresArg']);

const camelCase = (name: string): string =>
  name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

function valueOf(given: unknown, { type, choices, default: fallback }: Options): unknown {
  if (given === undefined) return fallback;
  if (given === '' || (choices && !choices.includes(given as string))) throw new Error('not a plain value');
  return type === 'number' ? Number(given) : given;
}

export function quickInvocation(argv: string[]): Invocation | undefined {
  const named = commands.find(({ name }) => name === argv[0]);
  const command = named ?? commands[0]!;
  const table = Object.entries<Options>({ ...command.options, debug: { type: 'boolean' } });
  if (table.some(([, option]) => Object.keys(option).some((key) => !SIMPLE_SETTINGS.has(key))))
    return undefined;
  try {
    const { values, positionals: operands } = parseArgs({
      args: argv.slice(named ? 1 : 0),
      options: Object.fromEntries(
        table.map(([name, { type }]) => [name, { type: type === 'boolean' ? type : 'string' }]),
      ),
      allowPositionals: command.operands?.endsWith('..]') ?? false,
      allowNegative: true,
    });
    // yargs reads these as a command, or as the value of the flag before them.
    const reserved = ['help', 'true', 'false', ...commands.map(({ name }) => name)];
    if (operands.some((word) => reserved.includes(word))) return undefined;
    const flags = table.flatMap(([name, option]) => {
      const value = valueOf(values[name], option);
      return value === undefined ? [] : [name, camelCase(name)].map((key) => [key, value]);
    });
    return { command, args: { ...Object.fromEntries(flags), operands } };
  } catch {
    return undefined;
  }
}

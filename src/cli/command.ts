import type { ArgumentsCamelCase, InferredOptionTypes, Options } from 'yargs';

export const EXIT = { passed: 0, failed: 1, couldNotAudit: 2 } as const;

type OptionTable = Record<string, Options>;

/** A command's flags in camel case, and the words that are no flags. */
type Args<O extends OptionTable> = ArgumentsCamelCase<InferredOptionTypes<O>> & { operands: string[] };

export interface Command<O extends OptionTable = OptionTable> {
  name: string;
  /** How its operands show in help, such as `[paths..]`. Absent if it takes none. */
  operands?: string;
  summary: string;
  options: O;
  /** Loads what does the work only now, so that other commands don't pay for it. Returns the exit code. */
  run(args: Args<O>): Promise<number>;
}

/** Types `run`'s arguments from the option table. */
export function defineCommand<const O extends OptionTable>(command: Command<O>): Command {
  return command as unknown as Command;
}

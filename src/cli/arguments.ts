import yargs from 'yargs';
import { AuditError } from '../base/errors.ts';
import { packageVersion } from '../base/version.ts';
import { commands } from './commands/index.ts';
import { EXIT } from './command.ts';
import { print } from './terminal.ts';

/** Runs the command that `argv` names, and returns its exit code. */
export async function runCommandLine(argv: string[]): Promise<number> {
  let exitCode: number = EXIT.passed;
  const parser = yargs()
    .scriptName('testaudit')
    .usage('Would these tests fail if the code were wrong?')
    .parserConfiguration({ 'parse-positional-numbers': false, 'dot-notation': false })
    .option('debug', { type: 'boolean', describe: 'Show a stack trace with an error' })
    .version(packageVersion())
    .alias('help', 'h')
    .detectLocale(false)
    .wrap(Math.min(110, process.stdout.columns || 110))
    .strict()
    .fail((message, error) => {
      throw message
        ? new AuditError(message, 'Run `testaudit --help` for the commands and their flags.')
        : error;
    });
  for (const command of commands) {
    const usage = `${command.name} ${command.operands ?? ''}`.trim();
    const operandName = /\w+/.exec(command.operands ?? '')?.[0] ?? '';
    parser.command(
      command === commands[0] ? [usage, '$0'] : usage,
      command.summary,
      (builder) =>
        (operandName ? builder.positional(operandName, { type: 'string' }) : builder).options(
          command.options,
        ),
      async (args) => {
        const operands = [args[operandName] ?? [], args._.filter((word) => word !== command.name)]
          .flat()
          .map(String);
        // The last of a repeated flag wins, so that one can be added to an npm script.
        const flags = Object.entries(args).map(([name, value]) => [
          name,
          Array.isArray(value) ? value.at(-1) : value,
        ]);
        exitCode = await command.run({ ...Object.fromEntries(flags), operands });
      },
    );
  }
  let help = '';
  await parser.parseAsync(argv, {}, (_error, _args, output) => {
    help = output;
  });
  if (help) await print(`${help}\n`);
  return exitCode;
}

import { defineCommand, EXIT } from '../command.ts';
import { configOption } from '../options.ts';

// The executable answers `testaudit hook` before it loads yargs. This entry gives the command its help.
export const hookCommand = defineCommand({
  name: 'hook',
  summary: "Answer a coding agent's hook event from stdin",
  options: {
    block: { type: 'boolean', describe: 'Reply to an error with a block, not with advice' },
    ...configOption,
  },
  async run({ block, config }) {
    const { runHook } = await import('../hook.ts');
    await runHook({ block, config });
    return EXIT.passed;
  },
});

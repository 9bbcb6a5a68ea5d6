import { outcomeOf } from '../../report/select.ts';
import { defineCommand, EXIT } from '../command.ts';
import { reportOptions } from '../options.ts';
import { showProgress, wantsColor, warn } from '../terminal.ts';

export const coverageCommand = defineCommand({
  name: 'coverage',
  summary: 'List what no test runs, from real coverage',
  options: {
    from: { type: 'string', requiresArg: true, describe: 'Read this coverage report, and run nothing' },
    threshold: {
      type: 'number',
      requiresArg: true,
      describe:
        'Exit 1 if lines, branches or functions are under this percentage (unset: mark those under 80)',
    },
    spec: {
      type: 'string',
      requiresArg: true,
      describe: 'Match the acceptance criteria in this Markdown file to tests',
    },
    format: reportOptions.format,
    output: reportOptions.output,
    config: reportOptions.config,
    'fail-under': { ...reportOptions['fail-under'], describe: 'The same gate as --threshold' },
    'per-file': { type: 'boolean', describe: 'Hold each file to the threshold too' },
  },
  async run({ config, format, output, from, spec, threshold, failUnder, perFile }) {
    const [{ openProject }, { coverage }, { renderCoverage }, { emit }] = await Promise.all([
      import('../../commands/open-project.ts'),
      import('../../commands/coverage.ts'),
      import('../../formats/coverage.ts'),
      import('../deliver.ts'),
    ]);
    const project = openProject({ config });
    const report = await coverage(project, {
      from,
      spec,
      threshold,
      failUnder,
      perFile,
      progress: showProgress(),
    });
    await emit(await renderCoverage(report, format, { color: output === undefined && wantsColor() }), output);
    for (const notice of report.notices) warn(`testaudit: warning: ${notice}`);
    if (output !== undefined || report.inconclusive) warn(`${outcomeOf(report)}  ${report.verdict}`);
    return report.inconclusive ? EXIT.couldNotAudit : report.passed ? EXIT.passed : EXIT.failed;
  },
});

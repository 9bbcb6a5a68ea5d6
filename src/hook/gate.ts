// The audit at the end of an agent's turn.
import { rules } from '../../rules/index.ts';
import { findUp } from '../base/paths.ts';
import { oneLine } from '../base/text.ts';
import { resolveCommit } from '../change/history.ts';
import { diff } from '../commands/diff.ts';
import { openProject } from '../commands/open-project.ts';
import { beforeAndAfter } from '../formats/survivor.ts';
import { currentFindings, gapsOf, likeliestTest, shownSurvivors } from '../report/select.ts';
import type { Gate, Report } from '../report/types.ts';
import { compose, entryOf } from './message.ts';

const DEFAULT_GATE: Gate = { failUnder: 70, failOn: 'error' };

/** A report doesn't say which test a finding is about, and other rules can point between tests. */
function isAboutOneTest(rule: string): boolean {
  const family = rules.find(({ id }) => id === rule)?.family;
  return family === 'cannot-fail' || family === 'weak' || rule === 'weakened-test';
}

function entriesOf(report: Report): string[] {
  const findings = currentFindings(report).map((finding) => {
    const tests = report.files.find(({ path }) => path === finding.file)?.tests ?? [];
    const title = isAboutOneTest(finding.rule)
      ? tests.findLast(({ line }) => line <= finding.line)?.title
      : undefined;
    return { severity: finding.severity, text: entryOf({ ...finding, title }) };
  });
  const survivors = shownSurvivors(report).map((mutant) => {
    const [before, after] = beforeAndAfter(mutant);
    const test = likeliestTest(report, mutant);
    const place = test ? ` "${oneLine(test.title)}" in ${test.file} runs it and could check the result.` : '';
    return `${mutant.file}:${mutant.line}: the tests still pass when \`${before}\` becomes \`${after}\`.${place}`;
  });
  const unrun = gapsOf(report)
    .filter(({ rating }) => rating === 0)
    .map(({ file, line, description }) => `${file}:${line}: no test runs this path: ${description}`);
  const texts = (isNote: boolean): string[] =>
    findings.filter(({ severity }) => (severity === 'note') === isNote).map(({ text }) => text);
  const entries = [...texts(false), ...survivors, ...unrun];
  const edgeCases = report.breakdown.costs
    .filter(({ cause }) => cause === 'edge-case')
    .map(({ file, line, detail }) => `${file}:${line}: ${detail}`);
  return [...entries, ...(report.mutants?.length ? [] : edgeCases), ...texts(true)];
}

/** Why the uncommitted change fails; undefined if it passes, or if too little could be measured to tell. */
export async function gate(cwd: string, configFile?: string): Promise<string | undefined> {
  const { root, config } = openProject({ cwd, config: configFile });
  if (config.hook.stop === 'off' || !findUp(root, '.git')) return undefined;
  const isStatic = config.hook.stop === 'static';
  const report = await diff({
    cwd,
    config: configFile,
    base: resolveCommit(root, 'HEAD') && 'HEAD',
    static: isStatic,
    budget: config.hook.budget,
    ...(config.failUnder === undefined && config.failOn === undefined ? DEFAULT_GATE : {}),
  });
  if (report.passed || report.inconclusive) return undefined;
  const heading = `testaudit checked the uncommitted change, and it does not pass. ${report.verdict}`;
  return compose(heading, entriesOf(report), `testaudit diff --base HEAD${isStatic ? ' --static' : ''}`);
}

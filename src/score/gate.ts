import { plural } from '../base/text.ts';
import { currentFindings, hasGate, SEVERITIES } from '../report/select.ts';
import type { Gate, Report } from '../report/types.ts';

type Scored = Pick<Report, 'score' | 'files' | 'change'>;
type Decision = Pick<Report, 'passed' | 'verdict' | 'inconclusive'>;

function failures(report: Scored, { failUnder, perFile, failOn, requireRed }: Gate): string[] {
  const isLow = (score: number | null): boolean =>
    score !== null && failUnder !== undefined && score < failUnder;
  const findings = currentFindings(report);
  const severe = findings.filter(
    ({ severity }) => failOn && SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(failOn),
  );
  const green = findings.filter(({ rule }) => requireRed && rule === 'passes-before-change');
  const lowFiles = report.files.filter(({ score }) => perFile && isLow(score));
  return [
    isLow(report.score) && `score ${report.score} is under ${failUnder}`,
    lowFiles.length > 0 && `${plural(lowFiles.length, 'file scores', 'files score')} under ${failUnder}`,
    severe.length > 0 &&
      `${plural(severe.length, 'finding is', 'findings are')} of severity ${failOn}${failOn === 'warning' ? ' or worse' : ''}`,
    green.length > 0 && `${plural(green.length, 'new test passes', 'new tests pass')} without the change`,
  ].filter((failure) => failure !== false);
}

function sentence(text: string): string {
  return `${text[0]!.toUpperCase()}${text.slice(1)}.`;
}

function standing({ score, change }: Scored, { failUnder }: Gate): string {
  if (score !== null)
    return failUnder === undefined ? `score ${score} of 100` : `score ${score} meets ${failUnder}`;
  return change
    ? 'nothing to judge: no behaviour or test that can be scored has changed'
    : 'nothing to judge: no test that can be scored was found';
}

/** `doubt` says what could not be measured, where that leaves the result open. */
export function decide(report: Scored, gate: Gate, doubt?: string): Decision {
  const reasons = failures(report, gate);
  if (doubt && hasGate(gate))
    return { passed: false, inconclusive: true, verdict: sentence(`the gate can't be decided: ${doubt}`) };
  if (reasons.length > 0) return { passed: false, verdict: sentence(reasons.join('; ')) };
  if (doubt)
    return {
      passed: true,
      verdict: sentence(
        report.score === null ? `no score: ${doubt}` : `${standing(report, gate)}, but ${doubt}`,
      ),
    };
  return { passed: true, verdict: sentence(standing(report, gate)) };
}

// What the verdicts on mutants say: how much was caught, by whom, and whether enough was measured to judge.
import { groupBy } from '../base/group.ts';
import { oneLine } from '../base/text.ts';
import type { Cost, Mutant, Report, TestRef } from '../report/types.ts';

/** The most that a lone survivor can cost. It may be equivalent to the original, which no test could show. */
const LONE_SURVIVOR_SHARE = 0.2;
/** This many verdicts are a fair sample, however many mutants a budget left out. */
const ENOUGH_VERDICTS = 50;

export interface Kills {
  killed: number;
  total: number;
  /** Out of 100. */
  costs: Cost[];
}

const wasRun = ({ status }: Mutant): boolean => status === 'killed' || status === 'survived';

function killsOf(
  mutants: Mutant[],
  isKilled: (mutant: Mutant) => boolean,
  uncoveredWeight = 1,
): Kills | undefined {
  if (mutants.length === 0) return undefined;
  const weightOf = (mutant: Mutant): number => (mutant.status === 'uncovered' ? uncoveredWeight : 1);
  const totalWeight = mutants.reduce((total, mutant) => total + weightOf(mutant), 0);
  const missed = mutants.filter((mutant) => !isKilled(mutant));
  const mayBeEquivalent = missed.length === 1 && missed[0]!.status === 'survived' && !missed[0]!.wholeBody;
  const costs = missed.map((mutant) => ({
    points: 100 * Math.min(weightOf(mutant) / totalWeight, mayBeEquivalent ? LONE_SURVIVOR_SHARE : 1),
    cause: mutant.status === 'uncovered' ? 'uncovered' : 'survived',
    file: mutant.file,
    line: mutant.line,
    detail: `${oneLine(mutant.original, 40)} → ${oneLine(mutant.replacement, 40)}`,
  }));
  return { killed: mutants.length - missed.length, total: mutants.length, costs };
}

/** Undefined when no mutant has a verdict. */
export function changeKills(mutants: Mutant[]): Kills | undefined {
  const measured = mutants.filter(({ status }) => status !== 'unmeasured');
  const run = measured.filter(wasRun).length;
  // Uncovered mutants are all known at no cost, so where only some of the others ran they count in proportion.
  const sampledShare = run === 0 ? 1 : run / (run + mutants.length - measured.length);
  return killsOf(measured, ({ status }) => status === 'killed', sampledShare);
}

/** Of the mutants that a test file runs, those that it kills itself. */
export function fileKills(mutants: Mutant[], file: string): Kills | undefined {
  const isOwn = (test: TestRef): boolean => test.file === file;
  const tried = mutants.filter(
    (mutant) => wasRun(mutant) && (mutant.coveredBy.some(isOwn) || mutant.killedBy.some(isOwn)),
  );
  return killsOf(tried, (mutant) => mutant.killedBy.some(isOwn));
}

/** Why too few mutants have a verdict for a score to mean anything; undefined if enough do. */
export function tooFewVerdicts(mutants: Mutant[]): string | undefined {
  const unmeasured = mutants.filter(({ status }) => status === 'unmeasured');
  if (unmeasured.length * 2 <= mutants.length || mutants.filter(wasRun).length >= ENOUGH_VERDICTS)
    return undefined;
  const [commonest] = [...groupBy(unmeasured, ({ reason }) => reason)].sort(
    (a, b) => b[1].length - a[1].length,
  );
  return `${unmeasured.length} of ${mutants.length} mutants could not be measured (${commonest![0]})`;
}

export function uncheckedFunctions(mutants: Mutant[]): Report['uncheckedFunctions'] {
  return mutants
    .filter((mutant) => mutant.wholeBody && mutant.status === 'survived')
    .map(({ file, line, function: name = '(anonymous)' }) => ({ file, line, name }));
}

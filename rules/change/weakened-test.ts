import { oneLine } from '../../src/base/text.ts';
import {
  checksOnlyIn,
  codeOfTest,
  evidenceOf,
  leftWithProduct,
  tellingWords,
  type Evidence,
} from '../../src/compare/evidence.ts';
import { isSameClaim, isUpdateOf, looserThan, squeeze, type Written } from '../../src/compare/precision.ts';
import type { PlacedTest, TestPair } from '../../src/compare/types.ts';
import { codeIn, surplus, wordsOf } from '../../src/compare/words.ts';
import { suitesAround } from '../../src/model/suites.ts';
import type { Check, Span, Suite, Test } from '../../src/model/types.ts';
import type { ChangeRule } from '../rule.ts';

type Weakening = { at: Span; message: string } | undefined;

const RANK = { none: 0, weak: 1, strong: 2, unknown: 2 };
const PLAN = /\.(plan|assertions|hasAssertions)\(/;
const LONGEST_COMMON_VALUE = 'undefined'.length;
const REMEDY = 'Restore it, and mend the code if it fails.';

export const weakenedTest: ChangeRule = {
  id: 'weakened-test',
  family: 'change',
  severity: 'warning',
  summary: 'A check was loosened or deleted, or a test newly skipped',
  *check(comparison) {
    const skips = new Set<Suite | Test>();
    for (const pair of comparison.pairs) {
      const { test, file } = pair.after;
      if (pair.before.test.skipped || pair.before.test.strength === 'none') continue;
      if (test.skipped) {
        // `skipped-test` still names it.
        if (evidenceOf(comparison).isRework) continue;
        const cause =
          [test, ...suitesAround(test)].findLast(({ skip }) => skip && skip.kind !== 'conditional') ?? test;
        if (skips.has(cause)) continue;
        skips.add(cause);
        const message = `"${oneLine(cause.title, 60)}" ran before this change and is now skipped. ${REMEDY}`;
        yield { path: file.source.path, at: cause, test: cause === test ? test : undefined, message };
      } else if (pair.edited) {
        const evidence = evidenceOf(comparison);
        const found =
          loosened(pair, evidence) ??
          deleted(pair, evidence) ??
          disarmed(pair, evidence) ??
          fewerCases(pair, evidence);
        if (found) yield { path: file.source.path, test, ...found };
      }
    }
  },
};

function written({ file }: PlacedTest, check: Check): Written {
  return { check, code: codeIn(file.source, check) };
}

function quote(placed: PlacedTest, check: Check): string {
  return `\`${oneLine(written(placed, check).code, 70)}\``;
}

/** The checks that pinned something, and that are nowhere in the head. */
function lostChecks({ before, after }: TestPair, { newChecks }: Evidence): Check[] {
  const kept = new Set(after.test.checks.map(({ text }) => text));
  return checksOnlyIn(before.test, after.test).filter(
    ({ text, strength, claim }) =>
      strength === 'strong' && claim !== 'fail' && !newChecks.has(text) && !kept.has(text),
  );
}

function loosened(pair: TestPair, evidence: Evidence): Weakening {
  const { before, after } = pair;
  const lost = lostChecks(pair, evidence);
  const gained = checksOnlyIn(after.test, before.test);
  for (const old of lost) {
    if (isReshaped(old, pair, evidence)) continue;
    const was = written(before, old);
    const successors = gained.filter(
      (check) =>
        isAboutTheSame(old, check) &&
        !lost.some((other) => other !== old && (isUpdateOf(check, other) || isSameClaim(check, other))),
    );
    const [first] = successors;
    if (!first || !successors.every((check) => looserThan(written(after, check), was))) continue;
    // Several partial checks may add up to the whole, as when one comparison is made field by field.
    if (successors.filter(({ strength }) => strength === 'strong').length > 1) continue;
    const kept = wordsOf(written(after, first).code);
    const telling = tellingWords(was.code).filter((word) => !kept.has(word) && word !== old.matcher);
    const dropped =
      telling.length > 0
        ? telling
        : [...wordsOf(was.code).keys()].filter((word) => word.startsWith('mock') && !kept.has(word));
    const takesOver = (check: Check): boolean =>
      check.strength === 'strong' &&
      !successors.includes(check) &&
      (squeeze(check.expected?.text) === (squeeze(old.expected?.text) ?? '') ||
        (dropped.length > 0 && dropped.every((word) => wordsOf(written(after, check).code).has(word))));
    const is = written(after, first);
    // Where the code changed, a loose check among other new ones is part of a new expectation.
    const isAmongOthers = gained.some(
      (check) => check.strength === 'strong' && !looserThanAny(written(after, check), lost, before),
    );
    if (evidence.product.size > 0 && isAmongOthers) continue;
    if (gained.some(takesOver) || (evidence.product.size > 0 && expectsNewText(is, was))) continue;
    const [from, to] = contrast(was.code, is.code);
    const message = `\`${from}\` became \`${to}\`, which passes for results that it used to reject. ${REMEDY}`;
    return { at: first, message };
  }
  return undefined;
}

function looserThanAny(is: Written, olds: Check[], before: PlacedTest): boolean {
  return olds.some((old) => isAboutTheSame(old, is.check) && looserThan(is, written(before, old)));
}

/** The code now gives a list in place of one item, and the test looks for the old value in it. */
function isReshaped(old: Check, { before, after }: TestPair, { product }: Evidence): boolean {
  const expected = squeeze(old.expected?.text);
  if (product.size === 0 || !expected) return false;
  const gained = checksOnlyIn(after.test, before.test).map((check) => written(after, check));
  const isNewList = ({ code }: Written): boolean => code.includes('Array') && !expected.startsWith('[');
  const keepsValue = ({ check, code }: Written): boolean =>
    check.flaw?.kind !== 'weak-assertion' && squeeze(code)!.includes(expected);
  return gained.some(isNewList) && gained.some(keepsValue);
}

/** It pins texts or fields that the old check didn't have, so it follows the code and doesn't just admit more. */
function expectsNewText({ check, code }: Written, old: Written): boolean {
  const texts = code.match(/(['"`/]).+?\1|\w+(?=:)/g)?.join(' ') ?? '';
  const known = wordsOf(old.code);
  return check.strength === 'strong' && tellingWords(texts).some((word) => !known.has(word));
}

/** Both on one line, from shortly before where they first differ. */
function contrast(...codes: [string, string]): string[] {
  const [a, b] = codes.map((code) => code.replace(/\s+/g, ' ')) as [string, string];
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  return [a, b].map((code) => oneLine(same > 50 ? `…${code.slice(same - 20)}` : code, 70));
}

/** The same value, or a part or a measure of it. */
function isAboutTheSame(old: Check, check: Check): boolean {
  const [was, is] = [squeeze(old.actual?.text), squeeze(check.actual?.text)];
  return Boolean(
    was &&
    is &&
    (is === was || is.startsWith(`${was}.`) || is.startsWith(`${was}[`) || is.endsWith(`(${was})`)),
  );
}

function deleted(pair: TestPair, evidence: Evidence): Weakening {
  const { before, after } = pair;
  const pinning = ({ checks }: Test): number =>
    checks.filter(({ strength }) => RANK[strength] === RANK.strong).length;
  const gained = checksOnlyIn(after.test, before.test);
  // A check that was exchanged for as good a one is an expectation brought up to date.
  if (
    gained.some(({ strength }) => RANK[strength] === RANK.strong) ||
    pinning(after.test) >= pinning(before.test)
  )
    return undefined;
  if (
    after.test.strength === 'unknown' ||
    (evidence.isRework && after.test.strength === 'strong') ||
    statesNewBehaviour(pair, evidence)
  )
    return undefined;

  const droppedCode = [...surplus(wordsOf(codeOfTest(before)), wordsOf(codeOfTest(after))).keys()].join(' ');
  const isRewritten = surplus(wordsOf(codeOfTest(after)), wordsOf(codeOfTest(before))).size > 2;
  const lost = lostChecks(pair, evidence).find((check) => {
    if (check.negated && gained.some(({ negated, strength }) => negated && strength !== 'none')) return false;
    if (gained.some((other) => isSameClaim(other, check)) || isReshaped(check, pair, evidence)) return false;
    if (after.test.checks.some((other) => expectsTheSame(other, check))) return false;
    // One that may never have run is no loss to a test that was written anew.
    if (check.conditional && isRewritten) return false;
    const { code } = written(before, check);
    const words = tellingWords(code);
    // A new test may make the same check on another input.
    const names = words.filter((word) => !/^\d/.test(word));
    const hasMoved =
      names.length > 0 &&
      names.every((word) => evidence.newInTests.has(word) || evidence.inNewChecks.has(word));
    return !hasMoved && !leftWithProduct(evidence, `${code} ${droppedCode}`);
  });
  if (!lost) return undefined;
  return {
    at: gained[0] ?? after.test,
    message: `${quote(before, lost)} is no longer checked, here or in another test. ${REMEDY}`,
  };
}

/** A text or an object that two checks both expect is most likely one result, seen in two ways. */
function expectsTheSame(check: Check, old: Check): boolean {
  const expected = squeeze(old.expected?.text) ?? '';
  return (
    expected.length > LONGEST_COMMON_VALUE &&
    check.strength === 'strong' &&
    squeeze(check.expected?.text) === expected
  );
}

/** The code changed, and the test says so with a new title, input or expected value. */
function statesNewBehaviour({ before, after }: TestPair, { product }: Evidence): boolean {
  const [lost, gained] = [checksOnlyIn(before.test, after.test), checksOnlyIn(after.test, before.test)];
  const lostWords = wordsOf(lost.map((check) => written(before, check).code).join(' '));
  const saysMore =
    surplus(wordsOf(codeOfTest(after)), surplus(wordsOf(codeOfTest(before)), lostWords)).size > 0;
  const isRestated = saysMore && after.test.strength === 'strong' && gained.length === 0;
  const isRetitled = before.test.title !== after.test.title && after.test.strength !== 'none';
  return (
    product.size > 0 &&
    (isRestated || isRetitled || gained.some((check) => lost.some((old) => isUpdateOf(check, old))))
  );
}

/** The checks are still written, but a branch, a `catch` or a double now keeps them from failing. */
function disarmed(pair: TestPair, evidence: Evidence): Weakening {
  const { before, after } = pair;
  const [flaw] = after.test.flaws;
  if (!flaw || before.test.strength === 'unknown' || RANK[after.test.strength] >= RANK[before.test.strength])
    return undefined;
  const old = before.test.checks.filter(({ strength }) => strength === before.test.strength);
  if (after.test.strength === 'weak' && isOnlyRatedLower(pair, old)) return undefined;
  const kept = new Set(after.test.checks.map(({ text }) => text));
  const hasGoneForAReason = (check: Check): boolean =>
    !kept.has(check.text) &&
    (evidence.newChecks.has(check.text) || leftWithProduct(evidence, written(before, check).code));
  if (old.every(hasGoneForAReason) || (after.test.strength === 'weak' && statesNewBehaviour(pair, evidence)))
    return undefined;
  const state = after.test.strength === 'none' ? "can't fail" : 'passes for wrong results';
  return {
    at: after.test,
    message: `"${oneLine(after.test.title, 60)}" used to check more, and now ${state}: ${flaw.reason}. ${REMEDY}`,
  };
}

/** Each runner has its own ways to say that a callback must run, and the model doesn't weigh them all alike. */
function isOnlyRatedLower({ before, after }: TestPair, old: Check[]): boolean {
  if (PLAN.test(codeOfTest(before)) && !PLAN.test(codeOfTest(after))) return false;
  const wasAsChancy =
    after.test.flaws[0]?.kind === 'skippable-assertion' && old.every(({ conditional }) => conditional);
  return wasAsChancy || before.file.framework !== after.file.framework;
}

function fewerCases({ before, after }: TestPair, evidence: Evidence): Weakening {
  const [was, is] = [before.test.cases, after.test.cases];
  if (was === undefined || is === undefined || is >= was || !after.test.parameterised) return undefined;
  const dropped = [...surplus(wordsOf(codeOfTest(before)), wordsOf(codeOfTest(after))).keys()];
  const hasMoved = evidence.newChecks.size > 0;
  // The rows of a table outside the test are not among its words.
  if (dropped.length === 0 && evidence.product.size > 0) return undefined;
  if (hasMoved || leftWithProduct(evidence, dropped.join(' '))) return undefined;
  const name = after.test.plainTitle ? `"${oneLine(after.test.title, 60)}"` : 'This table';
  const message = `${name} had ${was} cases and now has ${is}. Restore the others, and mend the code if they fail.`;
  return { at: after.test, message };
}

import { oneLine, plural } from '../../src/base/text.ts';
import {
  checksOnlyIn,
  codeOfTest,
  evidenceOf,
  leftWithProduct,
  tellingWords,
  type Edit,
  type Evidence,
} from '../../src/compare/evidence.ts';
import { groupBy } from '../../src/base/group.ts';
import type { Comparison, PlacedTest, TestPair } from '../../src/compare/types.ts';
import { codeIn, total, wordsOf } from '../../src/compare/words.ts';
import type { Check, Subject, Test } from '../../src/model/types.ts';
import { tryReadFile } from '../../src/project/project.ts';
import type { ChangeRule } from '../rule.ts';

const NAMED_ONE_BY_ONE = 3;
/** The share of a test's words that must turn up in new test code for it to count as rewritten there. */
const REWRITTEN = 0.75;
const LITERAL = /(['"`]).*?\1|\b\d[\d._]*/g;

export const removedTest: ChangeRule = {
  id: 'removed-test',
  family: 'change',
  severity: 'warning',
  summary: 'A test was deleted while the code that it checks stays',
  *check(comparison) {
    const worthKeeping = comparison.removed.filter(({ test }) => !test.skipped && test.strength !== 'none');
    if (worthKeeping.length === 0) return;
    const evidence = evidenceOf(comparison);
    if (evidence.upgraded) return;
    const survivors = new Set(
      comparison.pairs.flatMap(({ after: { test } }) => (test.skipped ? [] : test.fingerprint())),
    );
    const spare = spareCases(comparison);
    const lost = worthKeeping.filter(
      (placed) =>
        !survivors.has(placed.test.fingerprint()) &&
        !leftWithItsCode(placed, evidence, comparison) &&
        !livesOn(placed, evidence) &&
        !hasTwin(placed, comparison) &&
        !takesSuccessor(placed.test, spare) &&
        !isMerged(placed, comparison),
    );
    const remedy =
      evidence.product.size > 0
        ? 'mend the code, or the checks if the new behaviour is meant'
        : 'mend the code if a check fails';
    for (const [file, tests] of groupBy(lost, (placed) => placed.file)) {
      const { path, after } = comparison.files.find(({ before }) => before === file)!;
      const isHidden = !after && tryReadFile(comparison.change.head, path) !== undefined;
      for (const group of tests.length > NAMED_ONE_BY_ONE || !after ? [tests] : tests.map((each) => [each])) {
        const { test } = group[0]!;
        const others = group.length > 1 ? ` and ${plural(group.length - 1, 'other test')} were` : ' was';
        const message = `"${oneLine(test.title, 60)}"${others} ${isHidden ? 'taken out of the run' : 'removed'}, but the code under test is still there. Restore ${group.length > 1 ? 'them' : 'it'}, and ${remedy}.`;
        yield { path, at: placeInHead(group[0]!, comparison), message };
      }
    }
  },
};

function lostBranch({ lost, gained }: Edit): boolean {
  const lostExport = lost.has('export') || lost.has('exports');
  return (
    !lostExport &&
    total(lost) > total(gained) &&
    ['if', 'case', 'throw', 'catch'].some((word) => lost.has(word))
  );
}

function leftWithItsCode(placed: PlacedTest, evidence: Evidence, { change }: Comparison): boolean {
  const subjectShrank = placed.test.calls.some(({ subject }) => {
    const edit = evidence.product.get(subject.file);
    if (!edit) return false;
    const isGone =
      subject.names.some((name) => edit.vanished.has(name)) ||
      tryReadFile(change.head, subject.file) === undefined;
    const hasMoved = [...evidence.product.values()].some(({ gained }) => gained.has(subject.names.at(-1)!));
    return isGone && !hasMoved;
  });
  // The test's words may not be the code's, and a branch may be far behind the function that the test calls.
  return (
    subjectShrank ||
    [...evidence.product.values()].some(lostBranch) ||
    leftWithProduct(evidence, codeOfTest(placed))
  );
}

/** Its checks are now made by other tests, or its data sits in a table or a helper. */
function livesOn(placed: PlacedTest, { newChecks, newInTests }: Evidence): boolean {
  const { test } = placed;
  const pinning = test.checks.filter(({ strength }) => strength === test.strength);
  if (pinning.length > 0 && pinning.every(({ text }) => newChecks.has(text))) return true;
  const words = [
    ...new Set(
      literalsIn(placed).flatMap((literal) =>
        /^\d/.test(literal) ? literal.split('.') : tellingWords(literal),
      ),
    ),
  ];
  return words.length > 0 && words.filter((word) => newInTests.has(word)).length >= words.length * REWRITTEN;
}

/** A test stays that says all that this one did: anywhere under the same title, or in its file with the same values. */
function hasTwin(placed: PlacedTest, { pairs }: Comparison): boolean {
  const words = tellingWords(bodyOf(placed));
  const literals = literalsIn(placed);
  return pairs.some(({ before, after }) => {
    const isNamesake = after.test.title === placed.test.title;
    if (after.test.skipped || (!isNamesake && before.file !== placed.file)) return false;
    const theirs = wordsOf(bodyOf(after));
    if (!words.every((word) => theirs.has(word))) return false;
    const values = literalsIn(after);
    return (
      isNamesake ||
      (literals.length > 0 &&
        literals.every((each) => values.includes(each)) &&
        makesAllChecks(after.test, placed.test))
    );
  });
}

function makesAllChecks(test: Test, other: Test): boolean {
  return checksOnlyIn(other, test).length === 0;
}

function bodyOf({ file, test }: PlacedTest): string {
  return codeIn(file.source, test.body ?? test);
}

function literalsIn(placed: PlacedTest): string[] {
  return bodyOf(placed).match(LITERAL) ?? [];
}

/** Tests that stay in its file now expect what it expected, or look at something that only it looked at. */
function isMerged({ file, test }: PlacedTest, { pairs }: Comparison): boolean {
  const expectedWords = (checks: Check[]): string[] =>
    checks.flatMap(({ expected }) => tellingWords(expected?.text ?? ''));
  const gained = pairs.flatMap(({ before, after, edited }) =>
    edited && before.file === file ? checksOnlyIn(after.test, before.test) : [],
  );
  const [wanted, found] = [expectedWords(test.checks), new Set(expectedWords(gained))];
  if (wanted.length > 0 && wanted.every((word) => found.has(word))) return true;
  const lookedAt = (checks: Check[]): (string | undefined)[] => checks.map(({ actual }) => actual?.text);
  const byOthers = new Set(
    lookedAt(pairs.flatMap(({ before }) => (before.file === file ? before.test.checks : []))),
  );
  const nowByOthers = new Set(lookedAt(gained.filter(({ strength }) => strength === 'strong')));
  return lookedAt(test.checks).some((text) => !byOthers.has(text) && nowByOthers.has(text));
}

interface Spare {
  test: Test;
  cases: number;
}

/** The cases that the change adds, as new tests or as new rows of old tables. */
function spareCases({ added, pairs }: Comparison): Spare[] {
  const casesOf = ({ cases, parameterised }: Test): number => cases ?? (parameterised ? Infinity : 1);
  const casesGained = ({ before, after, edited }: TestPair): number => {
    if (before.test.skipped) return casesOf(after.test);
    // A test with a new title and new code, or with more checks, may have taken others in.
    const isRewritten = edited && before.test.title !== after.test.title;
    const checks = after.test.checks.length - before.test.checks.length;
    return Math.max(casesOf(after.test) - casesOf(before.test) || 0, isRewritten ? Math.max(1, checks) : 0);
  };
  return [
    ...added.map(({ test }) => ({ test, cases: casesOf(test) })),
    ...pairs.map((pair) => ({ test: pair.after.test, cases: casesGained(pair) })),
  ].filter(({ test, cases }) => cases > 0 && !test.skipped && test.strength !== 'none');
}

/** A new case of the same subject takes a removed test's place. */
function takesSuccessor(test: Test, spare: Spare[]): boolean {
  const nameOf = ({ file, names }: Subject): string => `${file} ${names[0]}`;
  const subjects = new Set(test.calls.map(({ subject }) => nameOf(subject)));
  const successor = spare.find(
    ({ test: other, cases }) =>
      cases > 0 &&
      (other.strength !== 'weak' || test.strength === 'weak') &&
      (subjects.size === 0 || other.calls.some(({ subject }) => subjects.has(nameOf(subject)))),
  );
  if (successor) successor.cases--;
  return successor !== undefined;
}

/** At the test that now stands where it stood. */
function placeInHead({ file, test }: PlacedTest, { pairs, files }: Comparison): Test | undefined {
  const home = files.find(({ before }) => before === file)!.after;
  const stayed = pairs
    .filter(({ before, after }) => before.file === file && after.file === home)
    .sort((a, b) => a.before.test.start - b.before.test.start);
  return (stayed.find(({ before }) => before.test.start > test.start) ?? stayed.at(-1))?.after.test;
}

import type { Check, Claim } from '../model/types.ts';

/** Claims that admit one value only. */
const EXACT = new Set<Claim>(['equal', 'snapshot', 'called-with']);
/** Claims that admit many. */
const PARTIAL = new Set<Claim>(['match', 'compare', 'length', 'property', 'type', 'called', 'called-times']);
const WILDCARD = /\b(?:expect|jasmine|sinon|match)\.(?:any|anything|match|\w+Containing|stringMatching)\b/g;

/** Whether `check` admits results that `old`, a check of the same value, rejected, by its kind alone. */
export function looserThan(check: Check, old: Check): boolean {
  if (check.strength === 'unknown') return false;
  if (check.strength !== 'strong') return true;
  if (EXACT.has(old.claim) && !old.negated && check.actual?.text === old.actual?.text) {
    if (PARTIAL.has(check.claim) && wildcardsIn(old) === 0) return true;
  }
  if (old.claim === 'called-times' && check.claim === 'called') return !check.negated;
  if (check.claim !== old.claim) return false;
  return (
    (wildcardsIn(check) > wildcardsIn(old) && literalsIn(check) <= literalsIn(old)) ||
    digitsOf(check) < digitsOf(old)
  );
}

function wildcardsIn({ text }: Check): number {
  return text.match(WILDCARD)?.length ?? 0;
}

/** A wildcard for a new field or argument takes nothing away; one in place of a value does. */
function literalsIn({ text }: Check): number {
  return text.replace(WILDCARD, '').split(/[,:]/).length;
}

/** How many decimals an approximate comparison holds to. */
function digitsOf({ matcher, text }: Check): number {
  return matcher === 'toBeCloseTo' ? Number(/,\s*(-?\d+)\s*\)$/.exec(text)?.[1] ?? 2) : Infinity;
}

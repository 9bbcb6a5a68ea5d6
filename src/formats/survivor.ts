import { oneLine } from '../base/text.ts';
import type { Mutant } from '../report/types.ts';

const WIDTH = 110;
const LEAD = 30;

/** A mutant as two lines of code, before and after, with as much of its line as fits. */
export function beforeAndAfter(mutant: Mutant): [string, string] {
  const { context, column, original, replacement } = mutant;
  let prefix = context?.slice(0, column - 1).trimStart() ?? '';
  const suffix = context?.slice(column - 1 + original.length) ?? '';
  if (prefix.length + original.length > WIDTH && prefix.length > LEAD) prefix = `…${prefix.slice(-LEAD)}`;
  const after = oneLine(prefix + replacement + suffix, WIDTH);
  return [oneLine(prefix + original + suffix, WIDTH), after === '' || after === ';' ? '(removed)' : after];
}

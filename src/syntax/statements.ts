import { walk } from './ast.ts';
import type { ParsedFile } from './parse.ts';

type Range = { start: number; end: number };

const SAY_NOTHING = new Set(['BlockStatement', 'EmptyStatement', 'BreakStatement']);

/** A measure of length that formatting and comments don't change. */
export function countStatements({ program }: ParsedFile, within: Range, leftOut: Range[] = []): number {
  let count = 0;
  walk(program, ({ type, start, end }) => {
    if (end <= within.start || start >= within.end) return false;
    if (leftOut.some((range) => range.start <= start && end <= range.end)) return false;
    const isStatement = type.endsWith('Statement') ? !SAY_NOTHING.has(type) : type.endsWith('Declaration');
    if (isStatement && start >= within.start) count++;
    return true;
  });
  return count;
}

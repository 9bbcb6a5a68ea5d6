// The only module that calls a parser.
import { parseSync } from 'oxc-parser';
import { UnreadableFile } from '../base/errors.ts';
import type { Comment, Program } from './ast.ts';
import { locator, type Position } from './position.ts';

export interface ParsedFile {
  path: string;
  text: string;
  /** TS-ESTree without parenthesised nodes; `start` and `end` are offsets into `text`. */
  program: Program;
  comments: Comment[];
  locate: (offset: number) => Position;
}

/** @throws UnreadableFile with the place of the first syntax error. */
export function parse(path: string, text: string): ParsedFile {
  const lang = /\.[cm]?ts$/.test(path) ? 'ts' : path.endsWith('.tsx') ? 'tsx' : 'jsx';
  const result = parseSync(path, text, { lang, sourceType: 'unambiguous', preserveParens: false });
  const locate = locator(text);
  const [error] = result.errors;
  if (error) {
    const { line, column } = locate(error.labels[0]?.start ?? 0);
    throw new UnreadableFile(`syntax error at ${line}:${column}: ${error.message}`);
  }
  return { path, text, program: result.program, comments: result.comments, locate };
}

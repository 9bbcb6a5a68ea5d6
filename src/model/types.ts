import type { DoubleKind, Strength } from '../report/types.ts';
import type { ParsedFile } from '../syntax/parse.ts';

/** Offsets into the file's text. */
export interface Span {
  start: number;
  end: number;
}

/** An export of one of the project's own modules, followed through re-exports to where it is defined. */
export interface Subject {
  file: string;
  /** The export's name in that file, then any members: `['Cart', 'add']`. */
  names: string[];
}

export interface SubjectCall extends Span {
  subject: Subject;
  /** `{ value }` for an argument whose value is known, such as a literal or an array of literals. */
  args: ({ value: unknown } | undefined)[];
}

export interface Test extends Span {
  title: string;
  suites: string[];
  skipped: boolean;
  strength: Strength;
  /** Calls into the product, those in helpers and hooks too; a table test gives one for each known row. */
  calls: SubjectCall[];
  /** A check expects a throw or a rejection. */
  expectsError: boolean;
}

export interface Double extends Span {
  kind: DoubleKind;
  name: string;
  /** For a replaced module: its project path, or else its specifier. */
  module?: string;
}

export interface TestFile {
  source: ParsedFile;
  tests: Test[];
  doubles: Double[];
}

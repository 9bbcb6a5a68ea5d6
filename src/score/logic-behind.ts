// How much logic is in the functions that tests call, and in all that those use. Only its size is wanted, so definitions
// are searched as text, which is many times quicker than walking them.
import { groupBy } from '../base/group.ts';
import { once, remember } from '../base/remember.ts';
import { unitsOf, type Unit } from '../change/units.ts';
import { codeIn } from '../compare/words.ts';
import {
  definitionOf,
  importedFile,
  localDefinition,
  nameIn,
  parsedModule,
} from '../model/product/declarations.ts';
import type { Subject } from '../model/types.ts';
import { perProject, type Project } from '../project/project.ts';
import type { ParsedFile } from '../syntax/parse.ts';

/** A function, a method or a constant at the top of a module. */
interface Piece {
  /** `['Cart', 'add']` */
  names: string[];
  read(): { branches: number; next: Piece[] };
}

const BRANCH = /\b(?:if|case|catch|for|while)\b|&&|\|\||\?\?|\s\?\s/g;
const MENTION = /(?<![\w$.])[A-Za-z_$][\w$]*(?:\.#?[\w$]+)?/g;
const TEXT = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g;

const modules = perProject(() => new Map<string, Map<string, Piece[]>>());

/** By the first of their names. */
function piecesOf(project: Project, file: string): Map<string, Piece[]> {
  return remember(modules(project), file, () => {
    const source = parsedModule(project, file);
    const pieces = source ? unitsOf(source.program).map((unit) => pieceOf(project, source, unit)) : [];
    return groupBy(pieces, ({ names }) => names[0]!);
  });
}

function allOf(project: Project, file: string): Piece[] {
  return [...piecesOf(project, file).values()].flat();
}

function pieceOf(project: Project, source: ParsedFile, { name = '', node }: Unit): Piece {
  const names = name
    .replace(/^(module\.)?exports\.|\.prototype|#/g, '')
    .replace('module.exports', 'default')
    .split('.');
  const read = once(() => {
    const code = codeIn(source, node).replace(TEXT, '');
    const next = [...new Set(code.match(MENTION))].flatMap((mention) => {
      const [root = '', member] = mention.replace('#', '').split('.');
      if (root === 'this') return member ? named(project, source.path, [names[0]!, member], true) : [];
      return root === names[0] && !member
        ? []
        : mentioned(project, source.path, member ? [root, member] : [root]);
    });
    return { branches: code.match(BRANCH)?.length ?? 0, next };
  });
  return { names, read };
}

/** One member, where the module defines it; else all that goes by the first name, such as a whole class. */
function named(project: Project, file: string, [root = '', member]: string[], isExact = false): Piece[] {
  const family = piecesOf(project, file).get(root) ?? [];
  const members = member === undefined ? [] : family.filter(({ names }) => names[1] === member);
  return members.length > 0 || isExact ? members : family;
}

function mentioned(project: Project, file: string, names: string[]): Piece[] {
  const imported = importedFile(project, file, names[0]!);
  if (!imported) return named(project, file, names);
  const definition = localDefinition(project, file, names);
  return definition?.found ? defined(project, definition) : allOf(project, imported);
}

function defined(project: Project, { file, names }: Subject, isCalled = false): Piece[] {
  const { found } = definitionOf(project, file, names);
  // An export may have another name than what it exports.
  const own = found && 'id' in found.node ? nameIn(found.node.id) : '';
  const [root = '', member = isCalled ? 'constructor' : undefined] = [own || names[0], ...names.slice(1)];
  const pieces = named(project, file, member ? [root, member] : [root]);
  // A class without a constructor is not run whole by being made.
  return isCalled && names.length === 1 && found?.node.type.startsWith('Class') && pieces.length > 1
    ? []
    : pieces;
}

/** A subject with no names stands for all of its module. Counting stops at `limit`. */
export function branchesBehind(project: Project, subjects: Iterable<Subject>, limit: number): number {
  const reached = new Set(
    [...subjects].flatMap((subject) =>
      subject.names.length > 0 ? defined(project, subject, true) : allOf(project, subject.file),
    ),
  );
  let total = 0;
  for (const piece of reached) {
    const { branches, next } = piece.read();
    total += branches;
    if (total >= limit) return limit;
    for (const other of next) reached.add(other);
  }
  return total;
}

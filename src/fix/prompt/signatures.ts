// The declarations, without bodies, of what some files import from the rest of the project.
// Nothing is inferred: an inferred type could carry a value out of a file that may not be sent.
import { Node, Project as Compiler, SyntaxKind, type SourceFile } from 'ts-morph';
import { isCodeFile } from '../../base/paths.ts';
import { oneLine } from '../../base/text.ts';
import type { Project } from '../../project/project.ts';
import { resolveImport } from '../../syntax/resolve.ts';
import { sendableText } from '../sendable.ts';

const EVERYTHING = '*';
const MAX_VALUE_LENGTH = 300;

type Wanted = [specifier: string, name: string];

function importsOf(source: SourceFile): Wanted[] {
  const declared = source
    .getImportDeclarations()
    .flatMap((declaration) =>
      [
        ...declaration.getNamedImports().map((named) => named.getName()),
        ...((declaration.getDefaultImport() ?? declaration.getNamespaceImport()) ? [EVERYTHING] : []),
      ].map((name): Wanted => [declaration.getModuleSpecifierValue(), name]),
    );
  const required = source.getDescendantsOfKind(SyntaxKind.CallExpression).flatMap((call) => {
    const specifier = call.getArguments()[0]?.asKind(SyntaxKind.StringLiteral)?.getLiteralValue();
    if (specifier === undefined || call.getExpression().getText() !== 'require') return [];
    const pattern = call
      .getParentIfKind(SyntaxKind.VariableDeclaration)
      ?.getNameNode()
      .asKind(SyntaxKind.ObjectBindingPattern);
    const names = pattern
      ?.getElements()
      .map((element) => element.getPropertyNameNode()?.getText() ?? element.getName());
    return (names ?? [EVERYTHING]).map((name): Wanted => [specifier, name]);
  });
  return [...declared, ...required];
}

/** Where a module passes `name` on from. */
function reExportsOf(source: SourceFile, name: string): Wanted[] {
  return source.getExportDeclarations().flatMap((declaration): Wanted[] => {
    const specifier = declaration.getModuleSpecifierValue();
    if (specifier === undefined) return [];
    if (!declaration.hasNamedExports()) return [[specifier, name]];
    return declaration
      .getNamedExports()
      .filter((named) => name === EVERYTHING || (named.getAliasNode()?.getText() ?? named.getName()) === name)
      .map((named) => [specifier, named.getName()]);
  });
}

/** The names by which a statement can be imported. */
function namesOf(statement: Node): string[] {
  if (Node.isVariableStatement(statement))
    return statement.getDeclarations().map((declaration) => declaration.getName());
  if (Node.isExportAssignment(statement)) return ['default'];
  if (Node.isExpressionStatement(statement))
    return /^[\w.]+\.(\w+)\s*=[^=]/.exec(statement.getText())?.slice(1) ?? [];
  return Node.hasName(statement) ? [statement.getName()] : [];
}

function withoutBodies(statement: Node): string {
  let text = '';
  let position = statement.getStart();
  statement.forEachDescendant((node, traversal) => {
    const parent = node.getParent();
    const isBody =
      (Node.isBodied(parent) || Node.isBodyable(parent)) &&
      !Node.isModuleDeclaration(parent) &&
      parent.getBody() === node;
    if (!isBody) return;
    text += `${statement.getSourceFile().getFullText().slice(position, node.getStart())}{ … }`;
    position = node.getEnd();
    traversal.skip();
  });
  text += statement.getSourceFile().getFullText().slice(position, statement.getEnd());
  text = text.replace(/^[ \t]*\/\*\*[^]*?\*\/\n+/gm, '').replace(/\n{2,}/g, '\n');
  return Node.isVariableStatement(statement) && text.length > MAX_VALUE_LENGTH
    ? oneLine(text, MAX_VALUE_LENGTH)
    : text;
}

/** By the file that declares them. The importers themselves are left out, as the model sees them whole. */
export function signaturesFor(project: Project, importers: string[]): Map<string, string> {
  const compiler = new Compiler({ useInMemoryFileSystem: true, skipLoadingLibFiles: true });
  const open = (file: string): SourceFile =>
    compiler.getSourceFile(`/${file}`) ??
    compiler.createSourceFile(`/${file}`, sendableText(project, file) ?? '');
  const found = new Map<string, Set<Node>>();
  const seen = new Set<string>();

  const follow = (from: string, [specifier, name]: Wanted): void => {
    const file = resolveImport(project, from, specifier);
    if (!file || !isCodeFile(file) || seen.has(`${file}\0${name}`)) return;
    seen.add(`${file}\0${name}`);
    const source = open(file);
    const isWanted = (statement: Node): boolean =>
      name === EVERYTHING
        ? namesOf(statement).length > 0 && !/\brequire\(/.test(withoutBodies(statement))
        : namesOf(statement).includes(name);
    const statements = importers.includes(file) ? [] : source.getStatements().filter(isWanted);
    // `export const logger = new Logger()` says nothing without the class.
    const mentioned = new Set(
      statements.flatMap((statement) => withoutBodies(statement).match(/\b[A-Z]\w+/g) ?? []),
    );
    statements.push(
      ...source.getStatements().filter((statement) => namesOf(statement).some((each) => mentioned.has(each))),
    );
    if (statements.length > 0) found.set(file, new Set([...(found.get(file) ?? []), ...statements]));
    for (const wanted of reExportsOf(source, name)) follow(file, wanted);
  };
  for (const file of importers) for (const wanted of importsOf(open(file))) follow(file, wanted);

  return new Map(
    [...found].map(([file, statements]) => [
      file,
      [...statements]
        .sort((a, b) => a.getStart() - b.getStart())
        .map(withoutBodies)
        .join('\n'),
    ]),
  );
}

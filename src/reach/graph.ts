// Which code each test file can run, followed export by export, so that a barrel file doesn't tie every test
// to every module.
import path from 'node:path';
import { UnreadableFile } from '../base/errors.ts';
import { isCodeFile } from '../base/paths.ts';
import { isProductSource } from '../discovery/product-source.ts';
import { perProject, readFile, type Project } from '../project/project.ts';
import { parseOnce } from '../syntax/parse.ts';
import { resolveImport } from '../syntax/resolve.ts';
import { outlineOf, type Link, type ModuleOutline, type Part } from './module.ts';

/** A part of a module, one of its exports, all of them (`*`), or the loading of it. */
export interface Vertex {
  file: string;
  target: Part | string;
  next?: Vertex[];
  /** What it runs can't be told by reading. */
  opaque?: boolean;
}

export const WHOLE = '*';
const LOAD = '\0load';
const STARTS_PROGRAMS =
  /^(node:)?(child_process|worker_threads|cluster|vm)$|^(execa|tinyexec|cross-spawn|nano-spawn|zx|shelljs|node-pty)$/;
const COMPONENT_FILE = /\.(vue|svelte|astro|mdx|marko|coffee)$/;

const modules = perProject(
  () => new Map<string, { outline?: ModuleOutline; vertices: Map<Part | string, Vertex> }>(),
);

function readOutline(project: Project, file: string): ModuleOutline | undefined {
  try {
    const text = isCodeFile(file) ? readFile(project, file) : undefined;
    return text === undefined ? undefined : outlineOf(parseOnce(file, text));
  } catch (error) {
    if (error instanceof UnreadableFile) return undefined;
    throw error;
  }
}

function moduleAt(
  project: Project,
  file: string,
): { outline?: ModuleOutline; vertices: Map<Part | string, Vertex> } {
  const known = modules(project);
  if (!known.has(file)) known.set(file, { outline: readOutline(project, file), vertices: new Map() });
  return known.get(file)!;
}

export function partsOf(project: Project, file: string): Part[] {
  return moduleAt(project, file).outline?.parts ?? [];
}

export function vertexAt(project: Project, file: string, target: Part | string): Vertex {
  const { vertices } = moduleAt(project, file);
  if (!vertices.has(target)) vertices.set(target, { file, target });
  return vertices.get(target)!;
}

function followLink(project: Project, from: Vertex, { specifier, name }: Link): Vertex[] {
  const file = resolveImport(project, from.file, specifier);
  if (file) return [vertexAt(project, file, name)];
  const isOwn =
    /^(\.|[@~]\/|#|\$)/.test(specifier) && !/\.(s?css|less|svg|png|json|html)(\?|$)/.test(specifier);
  // The product starts programs such as git all the time; a test that starts one may well be running the product.
  const runsProduct =
    name !== LOAD && STARTS_PROGRAMS.test(specifier) && !isProductSource(project, from.file);
  if (isOwn || runsProduct) from.opaque = true;
  return [];
}

function followName(project: Project, from: Vertex, outline: ModuleOutline, use: string): Vertex[] {
  const [name = '', member] = use.split('.');
  const link = outline.imports.get(name);
  if (link)
    return followLink(project, from, link.name === WHOLE && member ? { ...link, name: member } : link);
  return (outline.definitions.get(name) ?? []).map((part) => vertexAt(project, from.file, part));
}

function successors(project: Project, vertex: Vertex): Vertex[] {
  const { file, target } = vertex;
  const { outline } = moduleAt(project, file);
  const own = (other: Part | string): Vertex => vertexAt(project, file, other);
  const linked = (links: Link[]): Vertex[] => links.flatMap((link) => followLink(project, vertex, link));
  const fromAll = (specifiers: string[], name: string): Vertex[] =>
    linked(specifiers.map((specifier) => ({ specifier, name })));
  if (!outline) {
    vertex.opaque = isCodeFile(file) || COMPONENT_FILE.test(file);
    return [];
  }
  if (typeof target !== 'string') {
    vertex.opaque = target.loadsUnknown;
    const named = target.fileNames.flatMap(
      (name) => resolveImport(project, file, `./${path.posix.normalize(name)}`) ?? [],
    );
    return [
      ...[...target.uses].flatMap((use) => followName(project, vertex, outline, use)),
      ...linked(target.links),
      ...named.map((other) => vertexAt(project, other, WHOLE)),
    ];
  }
  if (target === LOAD)
    return [...outline.parts.filter((part) => part.runsOnLoad).map(own), ...fromAll(outline.loads, LOAD)];
  if (target === WHOLE) {
    return [
      own(LOAD),
      ...outline.parts.map(own),
      ...[...outline.exports.keys()].map(own),
      ...fromAll(outline.exportsAllFrom, WHOLE),
    ];
  }
  const exported = outline.exports.get(target);
  if (outline.isCommonJs) return [own(WHOLE)];
  if (exported === undefined) return fromAll(outline.exportsAllFrom, target);
  return typeof exported === 'string' ? followName(project, vertex, outline, exported) : linked([exported]);
}

/** Everything that `starts` can lead to, nearest first. */
export function explore(project: Project, starts: Vertex[]): Set<Vertex> {
  const seen = new Set(starts);
  for (const vertex of seen) {
    vertex.next ??= successors(project, vertex);
    for (const next of vertex.next) seen.add(next);
  }
  return seen;
}

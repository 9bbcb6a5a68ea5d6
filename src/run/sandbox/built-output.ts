// Tests may reach a package through its built output, which knows nothing of a change to its source. In the
// sandbox, such a package is made to load its source, or else is built again.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { listFiles } from '../../discovery/files.ts';
import { tryReadFile, type Project } from '../../project/project.ts';
import { asObject, manifestIn, stringsIn, type Json } from '../../syntax/resolve-packages.ts';
import { packageOf, type TestGroup } from '../runners/detect.ts';
import { startProgram } from '../runners/program.ts';
import type { Sandbox } from './sandbox.ts';

const { join, dirname } = path.posix;

const BUILT = /^(?:\.\/)?(dist|build|lib|out|esm|cjs)\/(?:(?:esm?|cjs|src)\/)?(.+?)(?:\.[cm]?js)?$/;
const ENTRY_FIELDS = ['exports', 'main', 'module'];
const SOURCE_ENDINGS = ['.ts', '.tsx', '.mts', '.js', '.jsx', '.mjs', '/index.ts', '/index.js'];

/** Returns, for each source file whose built output is still outdated, why. */
export async function refreshBuiltOutput(
  project: Project,
  sandbox: Sandbox,
  { changed, groups, until }: { changed: string[]; groups: TestGroup[]; until: number },
): Promise<Map<string, string>> {
  const outdated = new Map<string, string>();
  const testFiles = groups.flatMap((group) => group.files.map((file) => ({ file, runner: group.runner })));
  const sources = changed.filter((file) => !testFiles.some((test) => test.file === file));
  for (const folder of new Set(sources.map((file) => packageOf(project, file)))) {
    const own = sources.filter((file) => packageOf(project, file) === folder);
    const outputs = outputFolders(project, folder).filter(
      (name) => !own.some((file) => file.startsWith(join(folder, name, '/'))),
    );
    if (outputs.length === 0) continue;

    const dependents = dependentsOf(project, folder);
    const name = String(manifestIn(project, folder)?.name).replace(/[^\w@/-]/g, '\\$&');
    const byName = new RegExp(`(from |import\\(|require\\()['"]${name}['"/]`);
    const byPath = new RegExp(`['"\`/](${[...outputs, 'bin'].join('|')})[/'"\`]`);
    const mentions = (file: string, pattern: RegExp): boolean =>
      pattern.test(tryReadFile(project, file) ?? '');
    const importers = testFiles.filter(
      ({ file }) => dependents.includes(packageOf(project, file)) || mentions(file, byName),
    );
    const needsFiles = testFiles.some(
      ({ file }) =>
        packageOf(project, file) === folder &&
        mentions(file, byPath) &&
        mentions(file, /\.\.\/(dist|build|lib|out)\b|spawn|exec|fork/),
    );
    if (importers.length === 0 && !needsFiles) continue;

    // Only Vitest is sure to compile another package's source.
    const canLoadSource = !needsFiles && importers.every(({ runner }) => runner === 'vitest');
    if (canLoadSource && pointAtSource(project, sandbox, folder)) {
      for (const dependent of dependents) pointAtSource(project, sandbox, dependent);
      continue;
    }
    const problem = await build(project, sandbox, folder, until);
    for (const file of problem ? own : []) {
      outdated.set(file, `tests load the built ${join(folder, outputs[0]!)}, and ${problem}`);
    }
  }
  return outdated;
}

function outputFolders(project: Project, folder: string): string[] {
  const manifest = manifestIn(project, folder) ?? {};
  const entries = stringsIn([...ENTRY_FIELDS, 'bin'].map((field) => manifest[field]));
  return [...new Set(entries.flatMap((entry) => BUILT.exec(entry)?.[1] ?? []))];
}

/** The project's packages that depend on one of them, directly or not. */
function dependentsOf(project: Project, folder: string): string[] {
  const packages = listFiles(project)
    .filter((file) => /(^|\/)package\.json$/.test(file))
    .map(dirname);
  const found = new Set([folder]);
  for (const each of found) {
    const name = String(manifestIn(project, each)?.name);
    for (const other of packages) {
      const { dependencies, devDependencies, peerDependencies } = manifestIn(project, other) ?? {};
      if ([dependencies, devDependencies, peerDependencies].some((list) => name in asObject(list)))
        found.add(other);
    }
  }
  return [...found].slice(1);
}

function pointAtSource(project: Project, sandbox: Sandbox, folder: string): boolean {
  let isWhole = true;
  const sourceOf = (target: unknown): unknown => {
    if (Array.isArray(target)) return target.map(sourceOf);
    if (target && typeof target === 'object') {
      return Object.fromEntries(Object.entries(target).map(([key, value]) => [key, sourceOf(value)]));
    }
    const stem =
      typeof target === 'string' && !/\.(d\.[cm]?ts|json|css)$/.test(target) && BUILT.exec(target)?.[2];
    if (!stem) return target;
    const source = SOURCE_ENDINGS.map((ending) => `./src/${stem}${ending}`).find((each) =>
      exists(project, join(folder, each)),
    );
    if (!source) isWhole = false;
    return source;
  };
  const manifest: Json = { ...manifestIn(project, folder) };
  for (const field of ENTRY_FIELDS) manifest[field] = sourceOf(manifest[field]);
  if (isWhole) sandbox.write(new Map([[join(folder, 'package.json'), JSON.stringify(manifest, null, 2)]]));
  return isWhole;
}

function exists(project: Project, pattern: string): boolean {
  const [before = '', after] = pattern.split('*');
  if (after === undefined) return tryReadFile(project, pattern) !== undefined;
  return listFiles(project).some((file) => file.startsWith(before) && file.endsWith(after));
}

/** Returns what went wrong, if anything. */
async function build(
  project: Project,
  sandbox: Sandbox,
  folder: string,
  until: number,
): Promise<string | undefined> {
  if (!asObject(manifestIn(project, folder)?.scripts).build) return 'its package has no build script';
  const cwd = path.join(sandbox.root, folder);
  // A folder that was too large to copy is a link to the user's own, where a build must not write.
  const links = readdirSync(cwd, { withFileTypes: true }).filter((entry) => entry.isSymbolicLink());
  const outputs = links.filter(({ name }) => BUILT.test(`${name}/index`));
  sandbox.write(new Map(outputs.map(({ name }) => [join(folder, name), null])));

  const npm = process.platform === 'win32' ? ['cmd', '/c', 'npm'] : ['npm'];
  const program = startProgram(sandbox, [...npm, 'run', 'build'], cwd, {
    ...sandbox.env,
    npm_config_update_notifier: 'false',
  });
  const event = await program.next(until);
  program.stop();
  if (event.kind !== 'exit') return 'building it took too long';
  // The compiler writes its output even where instrumented code upsets the types.
  const words = program.lastWords();
  return event.status === 0 || /error TS\d+/.test(words)
    ? undefined
    : `building it failed: ${words.split('\n').at(-1)}`;
}

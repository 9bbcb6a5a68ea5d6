// Copies a project's tree. Installed packages are linked, so that only the project's own files cost time.
import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  symlinkSync,
  type Dirent,
} from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../base/errors.ts';
import { isOutside, relativePath } from '../../base/paths.ts';
import type { Project } from '../../project/project.ts';
import { ignoredEntries, isToolOutput, stampsUnder } from './ignored.ts';

interface Copy {
  from: string;
  to: string;
  ignored: ReadonlySet<string>;
}

const RUNNER_CACHE = /^\.(cache|vite|vite-temp|vitest[\w-]*|tmp)$/;
const VANISHED_OR_PRIVATE = new Set(['ENOENT', 'EACCES', 'EPERM']);

export function copyProject(project: Project, to: string): void {
  copyFolder({ from: project.root, to, ignored: ignoredEntries(project) }, '');
}

function copyFolder(copy: Copy, folder: string): void {
  eachEntry(copy, folder, (entry, file) => {
    const source = path.join(copy.from, file);
    const isIgnored = copy.ignored.has(file);
    if (entry.name === '.git' || (isIgnored && isToolOutput(file))) return;
    // With a temporary folder inside the project, the copy would otherwise copy itself.
    if (copy.to.startsWith(source + path.sep)) return;
    if (entry.name === 'node_modules' && isInstallation(copy, file)) linkPackages(copy, file);
    else if (entry.isSymbolicLink()) copyLink(copy, file);
    else if (isIgnored && !stampsUnder(source)) link(source, path.join(copy.to, file));
    else if (entry.isDirectory()) copyFolder(copy, file);
    else if (entry.isFile()) copyFileSync(source, path.join(copy.to, file), constants.COPYFILE_FICLONE);
  });
}

/** A committed `node_modules` with no package.json beside it is test data. */
function isInstallation({ from, ignored }: Copy, folder: string): boolean {
  const isAtTop = folder === 'node_modules';
  return isAtTop || ignored.has(folder) || existsSync(path.join(from, folder, '../package.json'));
}

/** A real folder of links, so that caches written beside the packages stay in the sandbox. */
function linkPackages(copy: Copy, folder: string): void {
  eachEntry(copy, folder, (entry, file) => {
    if (RUNNER_CACHE.test(entry.name)) return;
    if (entry.name.startsWith('@') || entry.name === '.bin') linkPackages(copy, file);
    else if (entry.isSymbolicLink() && !entry.parentPath.endsWith('.bin')) copyLink(copy, file, true);
    else if (entry.isSymbolicLink()) copyLink(copy, file);
    else link(path.join(copy.from, file), path.join(copy.to, file));
  });
}

/** A link into the project, as to a workspace package, leads into the sandbox; any other keeps its target. */
function copyLink({ from, to }: Copy, file: string, isPackage = false): void {
  const source = path.join(from, file);
  const text = readlinkSync(source);
  const target = path.resolve(path.dirname(source), text);
  const inProject = relativePath(from, target);
  if (isOutside(inProject) || (isPackage && inProject.includes('node_modules/'))) {
    link(isPackage ? source : target, path.join(to, file));
  } else {
    link(path.isAbsolute(text) ? path.join(to, inProject) : text, path.join(to, file));
  }
}

export function link(target: string, at: string): void {
  if (process.platform !== 'win32') return symlinkSync(target, at);
  // Without special rights, Windows links only folders.
  const absolute = path.resolve(path.dirname(at), target);
  try {
    copyFileSync(absolute, at);
  } catch {
    symlinkSync(absolute, at, 'junction');
  }
}

function eachEntry(copy: Copy, folder: string, visit: (entry: Dirent, file: string) => void): void {
  mkdirSync(path.join(copy.to, folder), { recursive: true });
  const entries = ifReadable(() => readdirSync(path.join(copy.from, folder), { withFileTypes: true }));
  for (const entry of entries ?? []) ifReadable(() => visit(entry, path.posix.join(folder, entry.name)));
}

function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (VANISHED_OR_PRIVATE.has(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

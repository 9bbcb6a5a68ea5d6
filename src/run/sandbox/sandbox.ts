// A throw-away copy of one version of a project. Instrumented code is written to disk there, so every runner,
// transformer and child process sees it, and tests that write files never touch the user's tree.
import type { ChildProcess } from 'node:child_process';
import { chmodSync, lstatSync, mkdirSync, readlinkSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { AuditError, messageOf } from '../../base/errors.ts';
import { findUp, packageFile } from '../../base/paths.ts';
import { onExit, start, type StartOptions } from '../../base/process.ts';
import type { Overlay, Project } from '../../project/project.ts';
import { copyProject, link } from './copy.ts';
import { borrowRepository, GIT_LOCATION } from './git-folder.ts';
import { claimSlot, removeSlot } from './slot.ts';

export interface Sandbox {
  /** Stands for the project's root. */
  root: string;
  /** A folder beside `root` for our own files. */
  scratch: string;
  /** The environment for programs that run in the sandbox. */
  env: NodeJS.ProcessEnv;
  write(overlay: Overlay): void;
  /** Starts a program that ends with this process, however that ends. */
  start(command: string, args: string[], options: StartOptions): ChildProcess;
  close(): void;
}

export function openSandbox(project: Project, extraOverlay: Overlay = new Map(), env = process.env): Sandbox {
  let close = (): void => {};
  try {
    const slot = claimSlot(project.root);
    const janitor = start(process.execPath, [workerFile('janitor'), slot], {
      cwd: path.dirname(slot),
      env: {},
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    janitor.stdin?.on('error', () => {});
    close = onExit(() => {
      janitor.kill('SIGKILL');
      removeSlot(slot);
    });

    const root = path.join(slot, 'tree', path.basename(project.root) || 'root');
    copyProject(project, root);
    linkOuterPackages(project.root, root);
    borrowRepository(project.root, root);
    const write = (overlay: Overlay): void =>
      overlay.forEach((content, file) => replace(root, file, content));
    write(project.overlay);
    write(extraOverlay);

    const startWatched: Sandbox['start'] = (command, args, options) => {
      const child = start(command, args, options);
      if (child.pid) janitor.stdin?.write(`${child.pid}\n`);
      return child.once('exit', () => janitor.stdin?.write(`-${child.pid}\n`));
    };
    const ownEnv = Object.fromEntries(Object.entries(env).filter(([name]) => !GIT_LOCATION.test(name)));
    return { root, scratch: slot, env: ownEnv, write, start: startWatched, close };
  } catch (error) {
    close();
    if (error instanceof AuditError) throw error;
    throw new AuditError(
      `Could not copy the project into ${tmpdir()} to run its tests: ${messageOf(error)}`,
      'Free some space there, or set TMPDIR to a folder that can be written.',
      { cause: error },
    );
  }
}

/** A script that runs in a process of its own, or inside a test runner. */
export function workerFile(name: string): string {
  return packageFile('dist', 'worker', `${name}.cjs`);
}

/** Node also finds packages that are installed above a project. */
function linkOuterPackages(projectRoot: string, root: string): void {
  const outer = findUp(path.dirname(projectRoot), 'node_modules');
  if (outer && outer !== projectRoot)
    link(path.join(outer, 'node_modules'), path.join(root, '../node_modules'));
}

function replace(root: string, file: string, content: Uint8Array | string | null): void {
  const target = path.join(root, file);
  clearWayTo(root, file);
  const old = lstatSync(target, { throwIfNoEntry: false });
  // Git stores a link as the text of its target, and the link is already right.
  if (old?.isSymbolicLink() && content && readlinkSync(target) === Buffer.from(content).toString()) return;
  rmSync(target, { recursive: true, force: true });
  if (content === null) return;
  writeFileSync(target, content);
  if (old?.isFile()) chmodSync(target, old.mode);
}

/** Makes real folders down to a file, since writing through a link could change the user's files. */
function clearWayTo(root: string, file: string): void {
  let folder = root;
  for (const name of file.split('/').slice(0, -1)) {
    folder = path.join(folder, name);
    if (lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue;
    rmSync(folder, { force: true });
    mkdirSync(folder);
  }
}

import { posix } from 'node:path';
import { namesIn } from '../discovery/folders.ts';
import type { Project } from '../project/project.ts';
import { foldersUp, manifestIn } from '../syntax/resolve-packages.ts';

const MANAGERS = [
  { name: 'pnpm', marks: ['pnpm-lock.yaml', 'pnpm-workspace.yaml'], add: 'pnpm add -D' },
  { name: 'yarn', marks: ['yarn.lock'], add: 'yarn add -D' },
  { name: 'bun', marks: ['bun.lock', 'bun.lockb'], add: 'bun add -D' },
  { name: 'npm', marks: ['package-lock.json', 'npm-shrinkwrap.json'], add: 'npm install -D' },
];

/** What to type in `folder` to add a development dependency, with the package manager that it uses. */
export function installCommand(project: Project, folder: string, specifier: string): string {
  const namesAt = (each: string): Set<string> => namesIn(project, each === '.' ? '' : posix.join(each, '/'));
  const managerAt = (each: string): (typeof MANAGERS)[number] | undefined =>
    MANAGERS.find(({ name }) => String(manifestIn(project, each)?.packageManager).startsWith(`${name}@`)) ??
    MANAGERS.find(({ marks }) => marks.some((mark) => namesAt(each).has(mark)));
  const { name, add } = foldersUp(folder).map(managerAt).find(Boolean) ?? MANAGERS.at(-1)!;
  // At the root of a workspace, pnpm wants to be told that the root is meant.
  const isWorkspaceRoot = name === 'pnpm' && namesAt(folder).has('pnpm-workspace.yaml');
  return `${add}${isWorkspaceRoot ? ' -w' : ''} ${specifier}`;
}

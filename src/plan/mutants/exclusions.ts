// What a project has asked not to be mutated: in our config, in Stryker's, and in comments.
import { foldersAbove, namesIn, perFolder } from '../../discovery/folders.ts';
import { globMatcher } from '../../discovery/globs.ts';
import { readSettings, valuesOf } from '../../discovery/settings.ts';
import type { Project } from '../../project/project.ts';
import type { Source } from '../tree.ts';
import type { Fault } from './fault.ts';

interface StrykerSettings {
  folder: string;
  mutate: string[];
  excludedMutations: string[];
}

const CONFIG_FILE = /^\.?stryker\.conf(ig)?\.(json|[cm]?js)$/;
const DIRECTIVE = /^\s?Stryker (disable|restore)( next-line)? ([a-zA-Z, ]+)/;

export function isExcludedFile(project: Project, file: string): boolean {
  const { exclude } = project.config.mutation;
  if (exclude.includes(file) || globMatcher(exclude)(file)) return true;
  const settings = settingsFor(project, file);
  const relative = file.slice(settings?.folder.length);
  const lastWord = settings?.mutate.findLast((glob) => globMatcher([glob.replace(/^!/, '')])(relative));
  return lastWord?.startsWith('!') ?? false;
}

/** Gives a test for the faults that Stryker's `excludedMutations` or a `// Stryker disable` rules out. */
export function disabledIn(project: Project, source: Source): (fault: Fault) => boolean {
  const excluded = settingsFor(project, source.path)?.excludedMutations ?? [];
  const directives = source.comments.flatMap((comment) => {
    const [, verb, nextLine, names] = DIRECTIVE.exec(comment.value) ?? [];
    if (!names) return [];
    const next = nextLine
      ? source.nodes.find((node) => node.start >= comment.end && node.type !== 'Program')
      : undefined;
    const line = nextLine ? source.locate(next?.start ?? comment.end).line : undefined;
    const mutators = names.split(',').map((name) => name.trim().toLowerCase());
    return [{ from: comment.end, disables: verb === 'disable', line, mutators }];
  });
  return ({ node, mutator }) =>
    excluded.includes(mutator) ||
    (directives.findLast(
      ({ from, line, mutators }) =>
        from <= node.start &&
        (line === undefined || line === source.locate(node.start).line) &&
        (mutators.includes('all') || mutators.includes(mutator.toLowerCase())),
    )?.disables ??
      false);
}

const settingsIn = perFolder((project, folder): StrykerSettings | undefined => {
  const name = [...namesIn(project, folder)].find((candidate) => CONFIG_FILE.test(candidate));
  const settings = name === undefined ? undefined : readSettings(project, folder + name);
  if (!settings) return undefined;
  return {
    folder,
    mutate: valuesOf(settings, /(^|\.)mutate$/),
    excludedMutations: valuesOf(settings, /(^|\.)excludedMutations$/),
  };
});

/** The nearest Stryker config, as far as its values are written out. It is never run. */
function settingsFor(project: Project, file: string): StrykerSettings | undefined {
  return foldersAbove(file)
    .map((folder) => settingsIn(project, folder))
    .findLast(Boolean);
}

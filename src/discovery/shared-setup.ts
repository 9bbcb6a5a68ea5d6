// What the runner does around every test without the test file saying so: its reset options and set-up files.
import { tryReadFile, type Project } from '../project/project.ts';
import { resolveImport } from '../syntax/resolve.ts';
import { runnerConfigsFor, type RunnerConfig } from './runner-configs.ts';

export interface SharedSetup {
  /** The kinds of change that are undone after each test. `calls` are those that doubles have recorded. */
  undoes: Set<Reset>;
  /** The globals that are replaced or reset for every test. */
  globals: { target: string }[];
}

type Reset = 'spy' | 'stubEnv' | 'stubGlobal' | 'timers' | 'calls' | 'env';

/** By the name of a runner's option, or of the call that does the same in a set-up file. */
const RESETS: [RegExp, Reset[]][] = [
  [/\b(restoreMocks|restoreAllMocks|(sinon|sandbox|mock)\.restore)\b/, ['spy', 'calls']],
  [/\b(resetMocks|mockReset|resetAllMocks)\b/, ['spy', 'calls']],
  [/\b(clearMocks|clearAllMocks)\b/, ['calls']],
  [/\b(unstubEnvs|unstubAllEnvs)\b/, ['stubEnv']],
  [/\b(unstubGlobals|unstubAllGlobals)\b/, ['stubGlobal']],
  [/\b(useRealTimers|(sinon|sandbox)\.restore)\b/, ['timers']],
  [/(?:before|after)Each\b[^]*(process\.env\s*=[^=]|delete process\.env\[|assign\(process\.env)/, ['env']],
];
const FAKE_CLOCK = /\b(useFakeTimers|setSystemTime|MockDate|fakeTimers\.enableGlobally)\b/;

const setups = new WeakMap<RunnerConfig, string>();

export function sharedSetupOf(project: Project, testFile: string): SharedSetup {
  const text = runnerConfigsFor(project, testFile)
    .map((config) => setups.get(config) ?? setups.set(config, setupText(project, config)).get(config))
    .join('\n');
  const perTest = text.slice(Math.max(0, text.search(/(before|after)Each\b/)));
  const assigned =
    perTest === text
      ? []
      : [...perTest.matchAll(/\b(?:global(?:This)?\.|window\.|(?=process\.env\.))([\w.]+)\s*=[^=]/g)];
  const targets = [...assigned.map((match) => match[1]!), ...(FAKE_CLOCK.test(text) ? ['timers'] : [])];
  return {
    undoes: new Set(RESETS.flatMap(([pattern, resets]) => (pattern.test(text) ? resets : []))),
    globals: targets.map((target) => ({ target })),
  };
}

/** The options that are on, the flags of scripts, and the code of the set-up files. */
function setupText(project: Project, { settings, setupFiles }: RunnerConfig): string {
  const options = settings.flatMap(({ key, value }) => {
    if (value === true) return [key];
    return key.startsWith('scripts.') ? (String(value).match(/--\w+(?![\w=])/g) ?? []) : [];
  });
  const code = setupFiles.map((file) => {
    const resolved = resolveImport(project, 'package.json', `./${file}`);
    return (resolved && tryReadFile(project, resolved)?.replace(/^\s*\/\/.*/gm, '')) ?? '';
  });
  return ['', ...options, ...code].join('\n');
}

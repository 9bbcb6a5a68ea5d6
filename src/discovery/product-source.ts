import { isCodeFile } from '../base/paths.ts';
import { tryReadFile, type Project } from '../project/project.ts';
import { namesIn } from './folders.ts';
import { isExcluded } from './globs.ts';
import { ignoredBy } from './ignore-files.ts';
import {
  hasTestName,
  isBuiltOrVendored,
  isInFixtureFolder,
  isInPackageFolder,
  leadingComments,
  looksGenerated,
} from './places.ts';
import { isSetupFile } from './runner-configs.ts';
import { isTestFile } from './test-files.ts';

const SUPPORT_FOLDER =
  /(^|\/)(__\w*(tests?|specs?|helpers?|utils?)\w*__|\.?tests?|test[_-]?(utils?|helpers?|support|lib|setup)|testing|mocks?)\//i;
const TOP_SUPPORT_FOLDER = /^(\w+[._-]tests?|tests?[._-]\w+|specs?|e2e|cypress|playwright)$/;
const SUPPORT_NAME =
  /(^|[/._-])(tests?|spec)[._-]?(utils?|helpers?|setup|support|data|env)\.\w+$|(^|\/)(setup[._-]?(tests?|jest|vitest)|(jest|vitest|mocha)[._-]?setup|global[._-]?(setup|teardown))\.\w+$|\.(mocks?|fixtures?|stubs?|fakes?|test-d|tst|cy|e2e|e2e-spec)\.\w+$/i;
const TOP_ASIDE_FOLDER =
  /^(examples?|demos?|samples?|playgrounds?|docs?|bench|benchmarks?|perf|scripts|typings|public)$/;
const ASIDE =
  /(^|\/)(\.[^/]+|__(generated|stories|benchmarks?|examples?)__|generated|examples|benchmarks)\/|\.(stories|story|bench|benchmark|min|bundle|gen|generated)\.\w+$/;
const TOOL_CONFIG =
  /^(.+\.(config|conf|workspace|preset)(\.\w+)?|\..+|gulpfile(\.\w+)?|gruntfile|dangerfile|bench(mark)?s?)\.\w+$/i;

const isInNotestignore = ignoredBy('.notestignore');

/** Helpers, fixtures, mocks and set-up files: code that serves the tests. Test files may count too. */
export function isTestSupport(project: Project, file: string): boolean {
  return (
    SUPPORT_FOLDER.test(file) ||
    SUPPORT_NAME.test(file) ||
    isInFixtureFolder(file) ||
    isInPackageFolder(project, file, (name) => TOP_SUPPORT_FOLDER.test(name)) ||
    isSetupFile(project, file)
  );
}

/** Code that deserves tests. A source file with tests inside it is both this and a test file. */
export function isProductSource(project: Project, file: string): boolean {
  if (!isCodeFile(file) || isExcluded(project, file) || hasTestName(file)) return false;
  if (isTestSupport(project, file) || isAside(project, file) || isInNotestignore(project, file)) return false;
  const text = tryReadFile(project, file) ?? '';
  if (hasNotestMark(text) || looksGenerated(text)) return false;
  return text.includes('import.meta.vitest') || !isTestFile(project, file);
}

export function hasNotestMark(text: string): boolean {
  return /(\/\/|\*)\s*@notest\b/.test(leadingComments(text));
}

/** Code that ships with a project and is not the product. */
function isAside(project: Project, file: string): boolean {
  const folder = file.slice(0, file.lastIndexOf('/') + 1);
  const isAtPackageTop = folder === '' || namesIn(project, folder).has('package.json');
  return (
    ASIDE.test(file) ||
    isBuiltOrVendored(project, file) ||
    isInPackageFolder(project, file, (name) => TOP_ASIDE_FOLDER.test(name)) ||
    (isAtPackageTop && TOOL_CONFIG.test(file.slice(folder.length)))
  );
}

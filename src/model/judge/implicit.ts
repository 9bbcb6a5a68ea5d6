// Checks that are made without an assertion library, and attempts at checks that make none.
import type { Node } from '../../syntax/ast.ts';
import { callOutside } from '../interpreter/calls.ts';
import {
  describer,
  isAtHome,
  postpone,
  spanOf,
  type Assertion,
  type Host,
  type Machine,
} from '../interpreter/machine.ts';
import { dottedName } from '../interpreter/members.ts';
import {
  fromProduct,
  influence,
  OUTSIDE,
  PRODUCT,
  RESULT,
  trace,
  type Call,
  type Closure,
  type Value,
} from '../interpreter/values.ts';
import { nameIn } from '../product/declarations.ts';
import type { Claim } from '../types.ts';
import { weak } from './claims.ts';
import { recordClaim } from './record.ts';

const THROWING_QUERY =
  /^(get|find)(All)?By(Role|Text|LabelText|PlaceholderText|AltText|Title|DisplayValue|TestId)$/;
const WAITS_FOR_STATE = /^waitFor(ElementToBeRemoved|Selector|URL|Response|Request|Event|Function)$/;
const ASKS_BROWSER =
  /^(is(Visible|Hidden|Enabled|Disabled|Checked)|textContent|innerText|count|title|inputValue)$/;
const ASSERTING = /^(assert|expect|verify|check|should|must|ensure)([A-Z_]|$)/;
/** Spares most calls of the product all the patterns above. */
const MAY_CHECK = /^(get|find|waitFor|assert|expect|verify|check|should|must|ensure)/;
const FAILS_WITH_PROGRAM = /^(child_process\.exec(File)?Sync|execa\b.*)$/;

function record(m: Machine, node: Node, claim: Claim, matcher: string, implicit = false): Assertion {
  const assertion = recordClaim(m, node, { claim, matcher, actual: fromProduct, label: describer(m, node) });
  assertion.implicit = implicit;
  return assertion;
}

/** A call of one of the config's `assertionFunctions`, in which `*` stands for any part of a name. */
export function noteNamedAssertion(m: Machine, callee: Value, call: Call): Value | undefined {
  const { assertionFunctions } = m.project.config;
  if (assertionFunctions.length === 0 || !('callee' in call.node)) return undefined;
  const { start, end } = call.node.callee;
  const written = m.scope.source.text.slice(start, end).replace(/\s|\([^()]*\)/g, '');
  const isListed = assertionFunctions.some((name) => {
    const pattern = new RegExp(`^${name.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*')}$`);
    return pattern.test(written) || pattern.test(call.name);
  });
  if (!isListed || callee.api) return undefined;
  record(m, call.node, 'state', call.name);
  return callOutside(m, callee, call);
}

/** After a call of code that we don't read; `first` is where the checks in its callbacks start. */
export function noteImplicitCheck(
  m: Machine,
  { ref, from }: Value,
  call: Call,
  result: Value,
  first: number,
): void {
  const { name, node } = call;
  const isBrowser = m.framework === 'playwright';
  if (ref?.kind === 'product' && !isBrowser && !MAY_CHECK.test(name)) return;
  if (isBrowser && ref?.kind === 'library' && ASKS_BROWSER.test(name)) result.type = 'promise';
  if (THROWING_QUERY.test(name) && !isBrowser) {
    result.query = recordClaim(m, node, {
      claim: 'state',
      matcher: name,
      actual: result,
      label: describer(m, node),
    });
    if (name.startsWith('find')) {
      result.type = 'promise';
      result.ifDiscarded = () => result.query!.pending.push({ settled: false, what: () => `\`${name}\`` });
    }
  } else if (WAITS_FOR_STATE.test(name) || (isBrowser && /^waitFor(?!Timeout|LoadState)/.test(name))) {
    record(m, node, 'state', name, isBrowser);
  } else if (name === 'waitFor' && ref?.kind === 'library') {
    result.pending = [
      Object.assign(postpone(m, first, node), { what: () => '`waitFor`', awaitsBefore: undefined }),
    ];
  } else if (dottedName(ref) === 'events.once') record(m, node, 'state', name, true);
  else if (ref?.kind === 'product' && !isBrowser) {
    const hasTypes = 'typeArguments' in node && node.typeArguments;
    const checksResult =
      ASSERTING.test(name) &&
      call.args.some((value) => value.from & RESULT && value.via?.kind === 'call' && !value.via.call.isNew);
    if (/^(assert|expect)/.test(name) || checksResult)
      record(m, node, hasTypes ? 'type-level' : 'opaque', name, !hasTypes);
  } else if (ASSERTING.test(name) && !(isBrowser && name === 'check'))
    record(m, node, 'opaque', name, (from & PRODUCT) !== 0);
  else if (
    ref
      ? ref.kind === 'unread' || FAILS_WITH_PROGRAM.test(dottedName(ref))
      : !call.receiver && !(from & PRODUCT) && !node.type.startsWith('JSX')
  ) {
    record(m, node, 'opaque', name, true);
  }
}

/** The test ends only when `host` calls back, so it checks at least that. */
export function noteCalledBack(m: Machine, host: Host, node: Node, isDone = false): void {
  if (host.kind === 'timer' || /^(then|catch|finally)$/.test(host.name) || m.phase !== 'test') return;
  const isEvent =
    host.staged || /^(on|once|addListener|addEventListener|subscribe|on[A-Z]\w*)$/.test(host.name);
  if (!isEvent && !isDone && host.kind !== 'product') return;
  const assertion = record(m, node === m.file.program ? (m.site as Node) : node, 'state', host.name, true);
  assertion.guard = undefined;
  if (!isEvent) assertion.judgement = weak('weak-assertion', `\`${host.name}\` only has to call back`);
}

const ASKS =
  /^(includes|startsWith|endsWith|some|every|test|isEqual|isDeepStrictEqual|isArray|equals|hasOwnProperty)$/;

const MATCHER =
  /^(to[A-Z]\w*|(deep|strict)?[eE]qual(s|To)?|eql|throws?|true|false|exists?|an?|contains?|includes?|match(es)?)$/;

/** `verifyThat(result).equals(2)`, from an assertion library that we don't know. */
function isUnknownMatcher(m: Machine, { ref, via }: Value, name: string): boolean {
  if (ref?.kind !== 'library' || via?.kind !== 'call' || !MATCHER.test(name)) return false;
  const subject = trace(via.callee, (part) =>
    part.via?.kind === 'call' ? part.via.call.args[0] : undefined,
  );
  return subject !== undefined && (subject.closure !== undefined || (influence(m, subject) & PRODUCT) !== 0);
}

/** An expression whose value nothing uses. */
export function noteDiscarded(m: Machine, node: Node, value: Value): void {
  if (node.type === 'CallExpression' && nameIn(node.callee) === 'require' && value.from & PRODUCT)
    m.run.borrowed = true;
  if (m.phase !== 'test') return;
  value.ifDiscarded?.();
  if (node.type === 'TSSatisfiesExpression') record(m, node, 'type-level', 'satisfies');
  const { via } = value;
  const name = via?.kind === 'call' ? via.call.name : via?.kind === 'member' ? (via.name ?? '') : '';
  if (isUnknownMatcher(m, value, name)) return void record(m, node, 'opaque', name);
  const isOnSpy = value.log !== undefined && /^(not|always|never)?[cC]alled/.test(name);
  const isConsole = via?.kind === 'call' && dottedName(via.callee.ref) === 'console.assert';
  const isQuestion =
    (node.type === 'BinaryExpression' && value.type === 'boolean') ||
    (node.type === 'CallExpression' && ASKS.test(name));
  if (!isOnSpy && !isConsole && !(isQuestion && value.from & OUTSIDE)) return;
  if (/@ts-expect-error.*\s*$/.test(m.scope.source.text.slice(Math.max(0, node.start - 200), node.start)))
    return;
  const text = describer(m, node);
  const reason = (): string =>
    isConsole ? '`console.assert` only prints a message' : `the answer of \`${text()}\` is thrown away`;
  m.run.unfinished.set(node, {
    span: spanOf(m, node),
    reason,
    onlyIfAlone: !isOnSpy && !isConsole && node.type !== 'BinaryExpression',
  });
}

const ASSERTED_TYPE = /=\s*(Expect|Assert)\w*</;
/** `const isSame: Equal<A, B> = true` */
const COMPUTED_TRUTH = /:\s*\w+<[^]*>\s*=\s*(true|false);?$/;

/** A declaration that may be there for the compiler to check. */
export function noteTypeCheck(m: Machine, node: Node, id: Node): void {
  if (m.phase !== 'test' || !isAtHome(m, node)) return;
  const { text } = m.file;
  const isAlias = node.type === 'TSTypeAliasDeclaration';
  if ((isAlias ? ASSERTED_TYPE : COMPUTED_TRUTH).test(text.slice(node.start, node.end)))
    return void record(m, node, 'type-level', 'type');
  const name = nameIn(id);
  const rest = text.slice(node.end, m.home.end);
  if (m.run.assertions.length > 0 || rest.includes('expect')) return;
  const isUsed = new RegExp(
    `(?<![\\w$])${name.replaceAll('$', '\\$')}(?![\\w$])(?!;?\\n(?<=^\\s*(void )?\\w+;?\\n))`,
    'm',
  ).test(rest);
  if (name && (!isUsed || name.startsWith('_'))) record(m, node, 'type-level', 'annotation', true);
}

/** A generic function with no work to do, such as `expectType<T>(value: T) {}`, is there for the compiler. */
export function noteTypeHelper(m: Machine, { node }: Closure, call: Call): void {
  const isIdle = 'params' in node && node.body?.type === 'BlockStatement' && node.body.body.length === 0;
  if (isIdle && 'typeParameters' in node && node.typeParameters)
    record(m, call.node, 'type-level', call.name);
}

const TYPE_CHECK = /@ts-expect-error|\b(?:expectTypeOf|expectType|assertType)(?=\s*[(<])/g;
const TYPE_TEST_FILE = /[.-](test-d|spec-d|tst)\.[cm]?tsx?$/;

/** The compiler checks all of a test, including the functions that it never runs. */
export function noteCompilerChecks(m: Machine, { node, scope }: Closure): void {
  const { text, path, comments } = scope.source;
  if (m.run.assertions.some(({ claimed }) => claimed.claim === 'type-level')) return;
  const isCode = (offset: number): boolean =>
    !comments.some(({ start, end }) => start <= offset && offset < end);
  const found = [...text.slice(node.start, node.end).matchAll(TYPE_CHECK)].find(
    ({ 0: word, index }) => word.startsWith('@') || isCode(node.start + index),
  );
  if (found || TYPE_TEST_FILE.test(path)) record(m, node, 'type-level', found?.[0] ?? 'compiler', true);
}

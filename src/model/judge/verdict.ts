// Puts a test's checks in their context (do they run, can their failure be seen?) and rates the test.
import { guardsOf, type Assertion, type Guard, type Machine, type Run } from '../interpreter/machine.ts';
import { CAUGHT, ENVIRONMENT, PRODUCT, RESULT, sourcesOf, trace, type Value } from '../interpreter/values.ts';
import { isBuiltinMethod } from '../libraries/builtins.ts';
import type { Flaw, FlawKind, Test } from '../types.ts';
import { none, RANK, strong, weak, type Judgement } from './claims.ts';
import { callName, isSize, memberName, ownerOf, reduce } from './reduce.ts';
import { sameness } from './sameness.ts';

/** Mistakes that are worth a finding even beside a sound check. */
const MISTAKES: FlawKind[] = ['incomplete-assertion', 'unawaited-assertion', 'swallowed-assertion'];
/** Of the flaws that make a test weak or worse, the one that explains most comes first. */
const CAUSES: FlawKind[] = [
  'mocked-subject',
  'mock-echo',
  'subject-not-exercised',
  'tautology',
  'skippable-assertion',
  'mirrored-logic',
  'implementation-detail',
  'unchecked-error',
  'call-only-assertion',
  'weak-assertion',
];

/** In `if (++calls < 3) check(); else done();` the test can't end without its checks. */
const COUNTS_TURNS = /\+\+|--/;

/** A suite that is run once for each database or browser leaves out those that lack a feature. */
const PICKS_BACK_END = /dialect|driver|\.supports\.|browserName|postgres|mysql|sqlite|mssql|oracle/i;

interface Context {
  run: Run;
  /** The checks under each guard, at any depth. */
  inside: Map<Guard, Assertion[]>;
  /** The checks that are sure to run. */
  certain: Assertion[];
  /** One of them is strong, and sits in no `try`. */
  isPinned: boolean;
  /** The runner fails a test that makes no check. */
  needsCheck: boolean;
}

/** A check that fails still counts toward a plan, so one too many shows even when its error is caught. */
function upsetsPlan({ run, inside }: Context, { marker }: Assertion, handler: Guard): boolean {
  return run.planned === 'exactly' && (marker ? marker === 'counted' : inside.has(handler));
}

/** Whether anything after the `try` could act on what its `catch` noted. */
function isLookedAtLater({ run }: Context, assertion: Assertion, attempt: Guard): boolean {
  const later = run.assertions.slice(run.assertions.indexOf(assertion) + 1);
  if (run.passesErrorOn || run.opaque || attempt.repeats) return true;
  return later.some(({ guard }) => !guardsOf(guard).includes(attempt));
}

function absorbs(context: Context, assertion: Assertion, attempt: Guard): boolean {
  const { inside } = context;
  const handler = attempt.twin;
  if (handler && upsetsPlan(context, assertion, handler)) return false;
  // A `try` in a loop without a list is a retry.
  if (!handler || handler.escalates || (attempt.repeats?.kind === 'loop' && !attempt.repeats.on))
    return false;
  // A failure keeps the test from saying that it is done, so it times out.
  if (attempt.signals && !handler.signals) return false;
  if (handler.stores && isLookedAtLater(context, assertion, attempt)) return false;
  return (inside.get(handler) ?? []).every(
    ({ judgement: { flaw }, claimed }) =>
      flaw && (flaw.kind !== 'weak-assertion' || /\.message$/.test(claimed.label())) && !claimed.negated,
  );
}

function isAbsorbed(context: Context, assertion: Assertion): boolean {
  const { judgement, soft, claimed, implicit, guard } = assertion;
  if (judgement.strength === 'none' || soft || claimed.claim === 'opaque' || implicit) return false;
  return guardsOf(guard).some((outer) => outer.kind === 'try' && absorbs(context, assertion, outer));
}

function subjectsOf(condition: Value, depth = 0): Value[] {
  const { via } = condition;
  if (depth > 5) return [];
  if (via?.kind === 'binary' && /^(&&|\|\|)$/.test(via.operator))
    return sourcesOf(via).flatMap((side) => subjectsOf(side, depth + 1));
  if (via?.kind === 'unary' && via.operator === '!') return subjectsOf(via.of, depth + 1);
  return [reduce({ claim: 'truthy', matcher: '', actual: condition, label: () => '' }).actual];
}

/** Whether another check makes sure of the condition. */
function isEstablished({ certain }: Context, condition: Value): boolean {
  return subjectsOf(condition).some((subject) =>
    certain.some(
      ({ claimed: { actual } }) =>
        sameness(actual, subject, true) ?? (ownerOf(actual) && sameness(ownerOf(actual)!, subject, true)),
    ),
  );
}

function dependsOnProduct(list: Value): boolean {
  const { heap } = list;
  if (list.asLongAs) return dependsOnProduct(list.asLongAs);
  if (heap?.items) return heap.items.length === 0;
  const method = callName(list) ?? '';
  const given =
    list.via?.kind === 'call' && list.via.callee.ref?.kind === 'global'
      ? list.via.call.args[0]?.heap
      : undefined;
  if (given && given.props.size + (given.items?.length ?? 0) > 0) return false;
  const source = ownerOf(list);
  if (
    source &&
    /^(map|sort|reverse|toSorted|entries|values|keys)$/.test(method) &&
    source.ref?.kind !== 'global'
  )
    return dependsOnProduct(source);
  return method !== 'split' && ((list.from | (heap?.from ?? 0)) & RESULT) !== 0;
}

/** `list[0].id` */
function readsElementOf(list: Value, value: Value): boolean {
  const isElement = (part: Value): true | undefined =>
    (/^\d+$/.test(memberName(part) ?? '') && !!sameness(ownerOf(part)!, list, true)) || undefined;
  return trace(value, isElement) ?? false;
}

/** A list that a library gave before the test began, such as the browsers to run in. */
function isFixture({ beganAt }: Run, list: Value): boolean {
  const isFresh = ({ via }: Value): true | undefined =>
    (via?.kind === 'call' && via.epoch > beganAt && !isBuiltinMethod(via.call.name)) || undefined;
  return !(list.from & PRODUCT) && !list.heap && list.via !== undefined && !trace(list, isFresh);
}

function mayBeEmpty({ run, certain }: Context, list: Value | undefined): boolean {
  if (!list || !dependsOnProduct(list) || isFixture(run, list)) return false;
  return !certain.some(
    ({ claimed }) =>
      claimed.claim === 'length' ||
      isSize(claimed.actual) ||
      readsElementOf(list, claimed.actual) ||
      (claimed.claim === 'equal' && claimed.negated),
  );
}

/** `expect(hasThrown).toBe(true)` after the `try`. */
function demandsError({ claimed, judgement }: Assertion): boolean {
  return (claimed.actual.from & CAUGHT) !== 0 && judgement.flaw?.kind === 'unchecked-error';
}

/** Why the code under this guard may not run, if a fault in the product can bring that about. */
function doubtOf(context: Context, guard: Guard, assertion: Assertion): string | undefined {
  const { run, inside, certain } = context;
  const { kind, twin, on } = guard;
  if (guard.sure || guard.isInHarness || run.planned) return undefined;
  if (context.needsCheck && assertion.soft && inside.get(guard)!.length === run.assertions.length)
    return undefined;
  if (kind === 'loop')
    return mayBeEmpty(context, on)
      ? `it runs for each of \`${guard.what()}\`, which may be empty`
      : undefined;
  if (kind === 'callback') {
    const isSeen =
      assertion.isTrap ||
      guard.signals ||
      run.endsLater ||
      certain.some(({ claimed }) => claimed.claim.startsWith('called'));
    return guard.host?.kind === 'timer' || isSeen
      ? undefined
      : `it is in a callback that ${guard.what() ? `\`${guard.what()}\`` : 'the product'} may never call`;
  }
  const others = twin ? (inside.get(twin) ?? []) : [];
  if (kind === 'catch') {
    const isRequired =
      twin?.escalates ||
      (guard.stores && certain.some(demandsError)) ||
      (guard.signals && !twin?.signals && run.endsLater && guard.what() !== 'catch');
    return isRequired || others.some(({ judgement }) => judgement.strength === 'strong')
      ? undefined
      : 'it is in a `catch`, and nothing fails if no error is thrown';
  }
  if (
    kind !== 'branch' ||
    !on ||
    !(on.from & (RESULT | ENVIRONMENT)) ||
    twin?.escalates ||
    PICKS_BACK_END.test(guard.what()) ||
    (twin?.signals && (assertion.isTrap || COUNTS_TURNS.test(guard.what()))) ||
    isEstablished(context, on)
  )
    return undefined;
  if (others.some(({ judgement }) => RANK[judgement.strength] >= RANK[assertion.judgement.strength]))
    return undefined;
  return guard.signals && !twin?.signals && guard.deferred
    ? undefined
    : `it only runs depending on \`${guard.what()}\``;
}

function lateness({ run }: Context, { pending, guard }: Assertion): string | undefined {
  const late = pending.find(({ settled, awaitsBefore }) => {
    if (settled) return false;
    if (awaitsBefore === undefined) return true;
    return (
      !run.planned &&
      !run.endsLater &&
      run.awaits <= awaitsBefore &&
      !guardsOf(guard).some(({ signals }) => signals)
    );
  });
  const what = late?.what();
  return what && (/^(`|the )/.test(what) ? what : `\`${what}\``);
}

const ABOUT_CALLS = /\b(called|calls|fire[sd]?|emit(s|ted)?|trigger(s|ed)?|invoke[sd]?|once|twice)\b/i;

/** Under an exact plan, any check in a listener pins how often the product calls it. */
function countsCalls({ planned, title }: Run, guards: Guard[]): boolean {
  const isListener = ({ kind, host, signals }: Guard): boolean =>
    kind === 'callback' && host?.kind === 'product' && !signals;
  return planned === 'exactly' && guards.some(isListener) && ABOUT_CALLS.test(title);
}

function inContext(context: Context, assertion: Assertion): Judgement {
  const { judgement, claimed } = assertion;
  const guards = guardsOf(assertion.guard);
  if (claimed.claim === 'type-level') return judgement;
  const dead = guards.find(({ kind }) => kind === 'dead');
  if (dead) return none('swallowed-assertion', dead.what());
  const canFail = judgement.strength !== 'none';
  const late = canFail && lateness(context, assertion);
  if (late) return none('unawaited-assertion', `nothing waits for ${late}`);
  if (isAbsorbed(context, assertion)) {
    // A callback may throw, or a promise reject, so that the product has an error to handle. A helper may refuse its input.
    const mayBeStaged =
      claimed.matcher === 'reject' ||
      (claimed.matcher === 'throw' && (assertion.guard?.deferred || assertion.check.indirect));
    return mayBeStaged ? { strength: 'none' } : none('swallowed-assertion', 'a `catch` absorbs its failure');
  }
  // All that such a `catch` checks is true of the failure that it absorbs.
  const isInAbsorber = guards.some(
    ({ kind, twin }) =>
      kind === 'catch' &&
      twin?.kind === 'try' &&
      context.inside.get(twin)?.some((inner) => isAbsorbed(context, inner)),
  );
  if (canFail && isInAbsorber) return { strength: 'none' };
  const chancy = guards.filter(({ kind, sure }) => kind !== 'try' && !sure);
  assertion.check.conditional = chancy.length > 0;
  // With a plan, even `t.pass()` checks that its place is reached.
  if (
    judgement.strength === 'none' &&
    context.run.planned &&
    guards.some(({ kind, from }) => kind !== 'try' && from)
  ) {
    return guards[0]!.kind === 'catch' ? weak('unchecked-error', 'any error will do') : strong;
  }
  if (
    judgement.flaw?.kind === 'tautology' &&
    claimed.actual.known &&
    context.run.planned &&
    guards.some(({ signals }) => signals)
  ) {
    return weak('weak-assertion', 'the code only has to run without an error');
  }
  if (judgement.flaw?.kind === 'weak-assertion' && countsCalls(context.run, guards)) return strong;
  if (judgement.strength === 'none' || judgement.strength === 'unknown') return judgement;
  // Beside a strong check that is sure to run, it doesn't matter whether this one does.
  if (context.isPinned) return judgement;
  let doubt = chancy.map((guard) => doubtOf(context, guard, assertion)).findLast(Boolean);
  if (mayBeEmpty(context, judgement.emptiable)) doubt ??= '`every` holds for an empty list';
  if (doubt) return weak('skippable-assertion', doubt);
  return assertion.implicit && /By[A-Z]/.test(claimed.matcher)
    ? weak('weak-assertion', 'the elements that the test acts on only have to exist')
    : judgement;
}

function contextOf(run: Run, needsCheck: boolean): Context {
  const inside = new Map<Guard, Assertion[]>();
  const certain: Assertion[] = [];
  for (const assertion of run.assertions) {
    const guards = guardsOf(assertion.guard);
    for (const guard of guards) if (!inside.get(guard)?.push(assertion)) inside.set(guard, [assertion]);
    const isSound = assertion.judgement.strength !== 'none' && !assertion.judgement.emptiable;
    if (isSound && guards.every(({ kind, sure }) => sure || kind === 'try') && certain.length < 20)
      certain.push(assertion);
  }
  const isPinned = certain.some(
    ({ judgement, guard, pending, implicit, inHook }) =>
      judgement.strength === 'strong' && !guard && pending.length === 0 && !implicit && !inHook,
  );
  return { run, inside, certain, isPinned, needsCheck };
}

function bestOf(assertions: Assertion[]): Test['strength'] {
  return assertions.reduce<Test['strength']>(
    (best, { check }) => (RANK[check.strength] > RANK[best] ? check.strength : best),
    'none',
  );
}

function causeAmong(assertions: Assertion[], strength: Test['strength']): Flaw | undefined {
  const flaws = assertions.flatMap(({ check }) =>
    check.strength === strength && check.flaw ? [check.flaw] : [],
  );
  return CAUSES.map((kind) => flaws.find((flaw) => flaw.kind === kind)).find(Boolean);
}

function rate(test: Test, run: Run): { strength: Test['strength']; flaws: Flaw[]; counted: Assertion[] } {
  const own = run.assertions.filter(({ implicit, inHook }) => !implicit && !inHook);
  const implied = run.assertions.filter(({ implicit, inHook }) => implicit && !inHook);
  // A helper's guard against misuse doesn't hide what the test itself waits for.
  const isAside = ({ check }: Assertion): boolean =>
    check.strength === 'none' || (check.indirect && check.flaw?.kind === 'skippable-assertion');
  const counted = own.every(isAside) ? [...own, ...implied] : own;
  let strength = bestOf(counted);
  const isCheckedByHook =
    own.length === 0 &&
    bestOf(run.assertions.filter(({ inHook, implicit }) => inHook && !implicit)) !== 'none';
  if (strength !== 'strong' && (run.opaque || isCheckedByHook || (run.planned && counted.length === 0)))
    strength = 'unknown';

  if (strength === 'strong' && run.unfinished.size === 0 && !own.some(({ check }) => check.flaw))
    return { strength, flaws: [], counted };
  const unfinished = [...run.unfinished.values()].filter(
    ({ onlyIfAlone }) => !onlyIfAlone || strength === 'none',
  );
  const found = [
    ...unfinished.map(({ span, reason }): Flaw => ({
      ...span,
      kind: 'incomplete-assertion',
      reason: reason(),
    })),
    ...own.flatMap(({ check }) => check.flaw ?? []),
  ];
  const flaws = MISTAKES.flatMap((kind) => found.find((flaw) => flaw.kind === kind) ?? []);
  if (flaws.length > 0 || RANK[strength] > RANK.weak) return { strength, flaws, counted };
  // `t.pass()` in the callback that ends the test only says what the wait for it checks.
  const isOnlyMarked =
    strength === 'weak' && own.every(({ guard, claimed }) => guard?.signals && claimed.always);
  const cause =
    (bestOf(own) === 'none' && !isOnlyMarked && causeAmong(own, 'none')) || causeAmong(counted, strength);
  return {
    strength,
    counted,
    flaws: [
      cause ?? { start: test.start, end: test.end, kind: 'no-assertion', reason: 'nothing is checked' },
    ],
  };
}

/** Adds one run to what is known of the test. A table is as strong as its strongest row. */
export function conclude(m: Machine, test: Test, run: Run, isFirst: boolean): void {
  const context = contextOf(run, m.framework === 'ava');
  const judgements = run.assertions.map((assertion) => inContext(context, assertion));
  for (const [index, { check }] of run.assertions.entries()) {
    const { strength, flaw } = judgements[index]!;
    check.strength = strength;
    check.flaw = flaw && { start: check.start, end: check.end, ...flaw };
  }
  const { strength, flaws, counted } = rate(test, run);
  if (isFirst || RANK[strength] > RANK[test.strength]) {
    test.strength = strength;
    test.flaws = test.skipped ? [] : flaws;
  }
  if (run.assertions.some(({ inHook, check }) => inHook && check.snapshot)) test.hasHookSnapshots = true;
  test.expectsError ||= counted.some(
    ({ expectsError, claimed, check }) =>
      check.strength !== 'none' &&
      (expectsError ||
        (claimed.actual.from & CAUGHT && !claimed.negated && claimed.expected?.known?.value !== null)),
  );
  for (const { check, node } of counted) {
    const key = check.start * 2 ** 24 + node.end;
    const known = m.checks.get(test) ?? m.checks.set(test, new Map()).get(test)!;
    const index = known.get(key) ?? known.set(key, test.checks.push(check) - 1).get(key)!;
    if (RANK[check.strength] > RANK[test.checks[index]!.strength]) test.checks[index] = check;
  }
}

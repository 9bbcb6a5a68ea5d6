// What tests do to state that they share: variables, globals, the clock and randomness.
import type { Node } from '../syntax/ast.ts';
import { spanOf, type Binding, type Machine } from './interpreter/machine.ts';
import { dottedName } from './interpreter/members.ts';
import { lookUp } from './interpreter/scopes.ts';
import {
  childrenOf,
  CLOCK,
  influence,
  numberOf,
  RANDOM,
  sourcesOf,
  UNKNOWN,
  type Call,
  type Value,
} from './interpreter/values.ts';
import type { Entropy, GlobalChange, VariableUse } from './types.ts';

export function noteVariable(m: Machine, { shared }: Binding, node: Node, kind: VariableUse['kind']): void {
  if (shared) m.effects.variables.push({ ...spanOf(m, node), variable: shared, kind });
}

/** `member` is the property that is changed, or the method that changes its object. */
export function noteMutation(m: Machine, member: Node): void {
  let root = member;
  while (
    root.type === 'MemberExpression' ||
    root.type === 'TSNonNullExpression' ||
    root.type === 'TSAsExpression'
  ) {
    root = root.type === 'MemberExpression' ? root.object : root.expression;
  }
  const binding = root !== member && root.type === 'Identifier' ? lookUp(m.scope, root.name) : undefined;
  if (binding && !binding.value.double) noteVariable(m, binding, member, 'mutate');
}

export function noteGlobal(
  m: Machine,
  node: Node,
  target: string,
  via: GlobalChange['via'],
  restores: boolean,
): void {
  m.effects.globals.push({ ...spanOf(m, node), target, via, restores });
  if (target === 'Math.random' && !restores) m.run.fakeRandom = true;
  if (/^(timers|Date|Date\.now|setTimeout)$/.test(target)) m.run.fakeTimers = !restores;
}

/** The name of a member of a global or a module, which every test sees; undefined for other objects. */
export function sharedName({ ref }: Value, name: string | undefined): string | undefined {
  if (!ref || ref.madeBy !== undefined) return undefined;
  const owner = dottedName(ref) || (ref.kind === 'global' ? '' : [ref.module, ...ref.path].join('.'));
  return owner ? `${owner}.${name ?? '*'}` : (name ?? '*');
}

/** An assignment to a member of something that is not the test's own; no `value` for a `delete`. */
export function noteAssignment(
  m: Machine,
  owner: Value,
  name: string | undefined,
  value: Value | undefined,
  node: Node,
): void {
  const target = owner.ref?.kind === 'product' ? undefined : sharedName(owner, name);
  if (target === undefined) return;
  const saved = value?.heap?.props.size === 0 ? value.heap.rest : value;
  const restores = !value || dottedName(saved?.ref) === target || (name === undefined && !value.known);
  noteGlobal(m, node, target, 'assign', restores);
}

export function noteWait(m: Machine, node: Node, delay: Value | undefined): void {
  if (m.run.fakeTimers || m.guard?.deferred) return;
  m.effects.waits.push({
    ...spanOf(m, node),
    milliseconds: numberOf(delay),
    polling: m.guard?.repeats !== undefined,
  });
}

export function readEntropy(m: Machine, { node }: Call, kind: Entropy['kind'], text: string): Value {
  if (kind === 'clock' ? m.run.fakeTimers : m.run.fakeRandom) return { from: UNKNOWN };
  const entropy = { ...spanOf(m, node), kind, text, reachesProduct: false, reachesCheck: false };
  m.effects.entropy.push(entropy);
  return { from: UNKNOWN | (kind === 'clock' ? CLOCK : RANDOM), entropy };
}

export function noteEntropyUse(m: Machine, values: Value[], use: 'reachesProduct' | 'reachesCheck'): void {
  const queue = new Set(values);
  for (const value of queue) {
    if (value.known || queue.size > 200 || !(influence(m, value) & (CLOCK | RANDOM))) continue;
    if (value.entropy) value.entropy[use] = true;
    for (const part of value.heap ? childrenOf(value.heap) : sourcesOf(value.via)) queue.add(part);
  }
}

const SLEEPS = /^(timers\/promises\.(setTimeout|scheduler\.wait)|Bun\.sleep|delay)$/;

export function noteOutsideCall(m: Machine, callee: Value, call: Call, isProduct: boolean): void {
  if (isProduct) noteEntropyUse(m, call.args, 'reachesProduct');
  const name = dottedName(callee.ref);
  const [first] = call.args;
  if (name === 'process.chdir') {
    const restores = first?.via?.kind === 'call' && dottedName(first.via.callee.ref) === 'process.cwd';
    noteGlobal(m, call.node, 'cwd', 'chdir', restores);
  }
  const isNamedSleep =
    /^(sleep|delay|wait)$/.test(call.name) && !call.receiver && callee.ref?.kind !== 'product';
  if (
    SLEEPS.test(name) ||
    call.name === 'waitForTimeout' ||
    (isNamedSleep && numberOf(first) !== undefined)
  ) {
    noteWait(m, call.node, first);
  }
}

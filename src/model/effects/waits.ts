// Pauses on the real clock.
import type { Node } from '../../syntax/ast.ts';
import { spanOf, type Machine } from '../interpreter/machine.ts';
import { dottedName } from '../interpreter/members.ts';
import { numberOf, type Call, type Value } from '../interpreter/values.ts';

const SLEEPS = /^(timers\/promises\.(setTimeout|scheduler\.wait)|Bun\.sleep|delay)$/;

export function noteWait(m: Machine, node: Node, delay: Value | undefined): void {
  if (m.run.fakeTimers || m.guard?.deferred) return;
  const polling = m.guard?.repeats !== undefined;
  m.effects.waits.push({
    ...spanOf(m, node),
    milliseconds: delay ? (numberOf(delay) ?? (delay.known && 0)) : 0,
    polling,
  });
}

/** A pause that races against something else is a time limit, and ends with it. */
export function noteRace(m: Machine, { name, node }: Call): void {
  if (name !== 'race') return;
  const { start, end } = spanOf(m, node);
  const { waits } = m.effects;
  while (waits.length > 0 && waits.at(-1)!.start >= start && waits.at(-1)!.end <= end) waits.pop();
}

/** For a call of code that we don't read. */
export function noteSleep(m: Machine, callee: Value, call: Call): void {
  const delay = call.args[0];
  if (delay?.type !== 'number') return;
  const isNamedSleep =
    /^(sleep|delay|wait)$/.test(call.name) && !call.receiver && callee.ref?.kind !== 'product';
  const isPromisified =
    callee.via?.kind === 'call' && dottedName(callee.via.call.args[0]?.ref) === 'setTimeout';
  if (
    isNamedSleep ||
    isPromisified ||
    call.name === 'waitForTimeout' ||
    SLEEPS.test(dottedName(callee.ref))
  ) {
    noteWait(m, call.node, delay);
  }
}

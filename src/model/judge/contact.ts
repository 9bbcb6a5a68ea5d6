// Whether a test can have reached the product at all, by an import, a process, a request or a browser.
import type { Machine, Run } from '../interpreter/machine.ts';
import { dottedName } from '../interpreter/members.ts';
import { CLOCK, RANDOM, type Call, type Value } from '../interpreter/values.ts';

/** Calls that lead nowhere but to what they are given. */
const INERT =
  /^(os|crypto|events|lodash(-es)?|jsx|document|localStorage|sessionStorage|@testing-library\/[\w-]+)(\.|$)/;
const FILES = /^fs(\/promises)?\./;

export function noteContact(m: Machine, { ref }: Value, call: Call): void {
  const name = dottedName(ref);
  const { run } = m;
  if (FILES.test(name)) {
    if (/^(write|append)File/.test(call.name) && m.phase === 'test') run.arranged = true;
    // A file that the test didn't write may be the product, or its output.
    else if (!run.arranged && !/^(mkd|rm|unlink)/.test(call.name)) run.contact = true;
  } else if (
    !INERT.test(name) ||
    call.args.some(({ known }) => call.name === 'createElement' && String(known?.value).includes('-'))
  ) {
    run.contact = true;
  } else if (
    m.phase === 'test' &&
    /^(render|createElement|setItem|emit)$|^lodash/.test(ref!.module.startsWith('lodash') ? name : call.name)
  ) {
    run.arranged = true;
  }
}

/** Whether all that the test looks at is of its own making. */
export function isSelfContained(m: Machine, from: number): boolean {
  for (let run: Run | undefined = m.run; run; run = run.parent) {
    if (run.contact || run.borrowed || run.opaque) return false;
  }
  return (
    m.run.arranged === true || (m.run.acts === 0 && (from & (CLOCK | RANDOM)) !== 0 && m.run.awaits === 0)
  );
}

// A large checking helper that hundreds of tests call is read in full only until it has shown what it does.
import { recordClaim } from '../judge/record.ts';
import { lend } from './lending.ts';
import { describer, spanOf, type Machine, type ProductCall } from './machine.ts';
import {
  fromProduct,
  influenceOfAll,
  nothing,
  PRODUCT,
  type Call,
  type Closure,
  type Value,
} from './values.ts';

const STEPS_FOR_ONE_HELPER = 3000;

export interface Summary {
  steps: number;
  /** Set if its last run gave nothing back, and made a strong check of something from the product. */
  calls?: ProductCall[];
}

export function withShortcut(m: Machine, closure: Closure, call: Call, read: () => Value): Value {
  const { run, steps, guard } = m;
  const summary = (closure.summary ??= { steps: 0 });
  const isGivenProduct = (influenceOfAll(m, call.args) & PRODUCT) !== 0;
  if (
    summary.steps > STEPS_FOR_ONE_HELPER &&
    summary.calls &&
    isGivenProduct &&
    !call.args.some((value) => value.closure)
  ) {
    const span = spanOf(m, call.node);
    for (const earlier of summary.calls)
      run.calls.push({ ...earlier, span, args: earlier.args.map(() => undefined) });
    const epoch = m.epoch++;
    for (const value of call.args) lend(m, value, { kind: 'product', name: call.name }, epoch);
    recordClaim(m, call.node, {
      claim: 'state',
      matcher: call.name,
      actual: fromProduct,
      label: describer(m, call.node),
    });
    return nothing;
  }
  const [firstCheck, firstCall] = [run.assertions.length, run.calls.length];
  const result = read();
  const checks = run.assertions.slice(firstCheck);
  const pins = checks.some(
    (check) =>
      check.judgement.strength === 'strong' &&
      (check.guard === guard || (check.guard?.sure && check.guard.parent === guard)),
  );
  const isPlain =
    result.type === 'undefined' && !result.pending && !checks.some(({ check }) => check.snapshot);
  summary.steps += m.steps - steps;
  summary.calls = isGivenProduct && pins && isPlain ? run.calls.slice(firstCall, firstCall + 10) : undefined;
  return result;
}

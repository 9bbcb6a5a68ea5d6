import { groupBy } from '../base/group.ts';
import type { Operand, Test } from './types.ts';

const spell = (known: Operand['known']): string => {
  const value = known?.value;
  return typeof value === 'object' ? '' : String(value).slice(0, 40);
};

function outlineOf({ checks, calls }: Test): string {
  const claims = checks.map(
    ({ matcher, expected, indirect }) => matcher + (indirect ? '' : spell(expected?.known)),
  );
  const callees = calls.slice(-8).map(({ subject }) => subject.names.at(-1));
  return `${calls.length} ${claims.join()} ${callees.join()}`;
}

/** Tests in groups that have the same code. Only those that look alike pay for a fingerprint. */
export function groupCopies(tests: Iterable<Test>): Test[][] {
  return [...groupBy(tests, outlineOf).values()].flatMap((alike) =>
    alike.length === 1 ? [alike] : [...groupBy(alike, (test) => test.fingerprint()).values()],
  );
}

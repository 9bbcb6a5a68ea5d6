import { groupBy } from '../base/group.ts';
import type { Test } from './types.ts';

function outlineOf({ checks, calls }: Test): string {
  const last = checks.at(-1)?.actual?.text.replace(/\W/g, '').slice(0, 12);
  return `${calls.length} ${checks.map((check) => check.matcher).join()} ${last}`;
}

/** Tests in groups that have the same code. Only those that look alike pay for a fingerprint. */
export function groupCopies(tests: Iterable<Test>): Test[][] {
  return [...groupBy(tests, outlineOf).values()].flatMap((alike) =>
    alike.length === 1 ? [alike] : [...groupBy(alike, (test) => test.fingerprint()).values()],
  );
}

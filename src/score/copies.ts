import { groupBy } from '../base/group.ts';
import type { Test } from '../model/types.ts';

/** Tests in groups that have the same code. Only those that look alike pay for a fingerprint. */
export function groupCopies(tests: Iterable<Test>): Test[][] {
  const outline = ({ checks, calls }: Test): string =>
    `${calls.length} ${checks.map((check) => check.matcher).join()}`;
  return [...groupBy(tests, outline).values()].flatMap((alike) =>
    alike.length === 1 ? [alike] : [...groupBy(alike, (test) => test.fingerprint).values()],
  );
}

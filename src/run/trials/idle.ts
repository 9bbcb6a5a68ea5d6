// A trial stops at a file's first kill, so most tests have not had their chance. This gives it to them.
import { isHang, testsHitting, usableTests, type Bench, type Outcome } from './subject.ts';
import { confirm, replay } from './trial.ts';

/** The tests that run planned mutants and kill none of them. */
export async function findIdleTests(bench: Bench): Promise<number[]> {
  const { subject } = bench;
  const ids = subject.mutants.map(({ id }) => id);
  const hitting = new Set(ids.flatMap((id) => testsHitting(subject, id)));
  const idle = new Set(usableTests(subject).flatMap(({ index }) => (hitting.has(index) ? [index] : [])));
  const credit = (outcome: Outcome | undefined): boolean => {
    const killers = outcome?.status === 'killed' ? outcome.killers : [];
    return killers.filter(({ index }) => idle.delete(index)).length > 0;
  };
  subject.outcomes.forEach(credit);

  const untried = (id: string): number[] => {
    const known = subject.outcomes.get(id);
    if (known?.status === 'survived' || (known?.status === 'killed' && known.isComplete)) return [];
    const tests = subject.outside.has(id)
      ? [...idle]
      : testsHitting(subject, id).filter((index) => idle.has(index));
    return known?.status === 'killed' ? tests.filter((index) => !known.passed.includes(index)) : tests;
  };
  // Mutants that hang take long to kill, so they are the last resort.
  const hangs = (id: string): number => Number(isHang(subject.outcomes.get(id)));
  ids.sort((a, b) => hangs(a) - hangs(b));

  for (const attempt of [replay, confirm]) {
    for (const mutant of ids) {
      for (let tests; (tests = untried(mutant)).length > 0;) {
        const outcome = await attempt(bench, { mutant, bail: false, tests });
        // A test that hangs ends the pass, and those after it are still to be tried.
        const isUnfinished = attempt === confirm && isHang(outcome);
        if (!credit(outcome) || !isUnfinished) break;
      }
    }
  }
  return [...idle];
}

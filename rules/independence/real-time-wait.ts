import type { FileRule } from '../rule.ts';

export const realTimeWait: FileRule = {
  id: 'real-time-wait',
  family: 'independence',
  severity: 'warning',
  summary: 'The test sleeps for a fixed time',
  options: { maxMilliseconds: 20 },
  *check({ suites, tests }, { options }) {
    for (const owner of [...tests, ...suites.flatMap(({ hooks }) => hooks)]) {
      const wait = owner.waits.find(
        ({ polling, milliseconds = Infinity }) => !polling && milliseconds > options.maxMilliseconds!,
      );
      if (!wait) continue;
      const length = wait.milliseconds === undefined ? 'a fixed stretch' : `${wait.milliseconds} ms`;
      const message = `This sleeps for ${length} of real time, which is slow and too short on a busy machine. Wait for the condition itself or for an event that must follow it, or use fake timers.`;
      yield { at: wait, test: 'suite' in owner ? owner : undefined, message };
    }
  },
};

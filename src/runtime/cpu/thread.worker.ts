import { expose } from '../../base/rpc.ts';
import { Executor } from './executor.ts';
import { kernelsIn, type KernelSpace } from './kernels.ts';
import type { Round } from './round.ts';

const [TAKEN, DONE] = [0, 1];
/** Looks at the counter before sleeping. Most waits are shorter than waking up takes. */
const SPINS = 20_000;

let executor: Executor;

const thread = {
  async join(space: KernelSpace, slot: number): Promise<void> {
    executor = new Executor(await kernelsIn(space), space.memory, slot);
  },

  /** Takes tasks until none is left, so that a slow core does less. A round begins once the one before is done. */
  work(rounds: Round[], counters: Int32Array): void {
    let ticket = Atomics.add(counters, TAKEN, 1);
    let start = 0;
    for (const round of rounds) {
      for (; ticket < start + round.tasks; ticket = Atomics.add(counters, TAKEN, 1)) {
        for (let spins = 0, done; (done = Atomics.load(counters, DONE)) < start; spins++) {
          if (spins > SPINS) Atomics.wait(counters, DONE, done);
        }
        try {
          executor.do(round, ticket - start);
        } finally {
          if (Atomics.add(counters, DONE, 1) === start + round.tasks - 1) Atomics.notify(counters, DONE);
        }
      }
      start += round.tasks;
    }
  },
};

export type Thread = typeof thread;

expose(thread);

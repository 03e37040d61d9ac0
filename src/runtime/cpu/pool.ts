/** The threads that all networks share. */
import { type Remote, wrap } from '../../base/rpc.ts';
import { Executor } from './executor.ts';
import type { Kernels, KernelSpace } from './kernels.ts';
import type { Round } from './round.ts';
import type { Thread } from './thread.worker.ts';

/** A thread that has not started by then, in ms, is done without. */
const PATIENCE = 20_000;

export interface Pool {
  /** Threads are numbered below this. */
  readonly slots: number;
  run(rounds: Round[]): Promise<void>;
}

function startThread(space: KernelSpace, slot: number): Promise<Remote<Thread>[]> {
  const worker = new Worker(new URL('./thread.worker.ts', import.meta.url), { type: 'module', name: 'kernels' });
  const thread = wrap<Thread>(worker);
  return new Promise((resolve) => {
    const giveUp = (cause: unknown): void => {
      console.warn('A thread for the kernels did not start, so tracking will be slower.', cause);
      worker.terminate();
      resolve([]);
    };
    const timer = setTimeout(giveUp, PATIENCE, 'It gave no answer.');
    worker.onerror = (event) => {
      event.preventDefault();
      clearTimeout(timer);
      giveUp(event.message);
    };
    thread
      .join(space, slot)
      .then(() => resolve([thread]), giveUp)
      .finally(() => clearTimeout(timer));
  });
}

/** With no threads, the caller's does the work. */
export async function startPool(space: KernelSpace, kernels: Kernels, count: number): Promise<Pool> {
  const threads = (await Promise.all(Array.from({ length: count }, (_, slot) => startThread(space, slot)))).flat();
  if (threads.length > 0) {
    return {
      slots: count,
      async run(rounds) {
        const counters = new Int32Array(new SharedArrayBuffer(8));
        const results = await Promise.allSettled(threads.map((thread) => thread.work(rounds, counters)));
        for (const result of results) if (result.status === 'rejected') throw result.reason;
      },
    };
  }
  const executor = new Executor(kernels, space.memory, 0);
  return {
    slots: 1,
    async run(rounds) {
      for (const round of rounds) for (let task = 0; task < round.tasks; task++) executor.do(round, task);
    },
  };
}

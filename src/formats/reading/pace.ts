import type { Job } from '../../base/job.ts';

const BUSY_MS = 100;

/** The items, with progress. It lets the thread take its messages now and then, as a job is stopped by one. */
export async function* paced<Item>(job: Job, stage: string, items: readonly Item[]): AsyncGenerator<Item> {
  job.advance(stage, 0, items.length);
  let since = performance.now();
  for (const [done, item] of items.entries()) {
    if (performance.now() - since > BUSY_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      job.advance(stage, done, items.length);
      since = performance.now();
    }
    yield item;
  }
}

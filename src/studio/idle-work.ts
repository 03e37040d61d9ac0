import { Job } from '../base/job.ts';

/** Long enough for the first picture to go ahead, and for a run of clicks not to keep restarting the work. */
const QUIET_MS = 400;

/** Work that is done only while nothing else is: loading the model, finding cuts, and filling the feature cache. */
export class IdleWork {
  readonly #work: (job: Job) => Promise<void>;
  #busy = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #stop: AbortController | undefined;

  constructor(work: (job: Job) => Promise<void>) {
    this.#work = work;
  }

  /** Holds the work back during a task, and starts it afresh afterwards. */
  async yieldTo<T>(task: () => Promise<T>): Promise<T> {
    this.#busy++;
    clearTimeout(this.#timer);
    this.#stop?.abort();
    try {
      return await task();
    } finally {
      if (--this.#busy === 0) this.#timer = setTimeout(() => this.#begin(), QUIET_MS);
    }
  }

  #begin(): void {
    this.#stop = new AbortController();
    // Nobody asked for this work. The engine's state shows a failure, and a real call would meet it again.
    this.#work(new Job(this.#stop.signal)).catch(() => {});
  }
}

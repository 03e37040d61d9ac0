import { isAbort } from '../../base/errors.ts';
import { Job, type Progress } from '../../base/job.ts';
import { longRuns } from './long-runs.svelte.ts';
import { reportError } from './problems.ts';
import { TimeLeft } from './time-left.ts';

/** Runs one Job at a time, and holds its progress for the page. */
export class Task {
  running = $state(false);
  /** Cancelled, but not yet stopped. */
  stopping = $state(false);
  progress = $state.raw<Progress>();
  secondsLeft = $state<number>();
  #controller: AbortController | undefined;

  /** 0 to 1, if known. */
  get fraction(): number | undefined {
    return this.progress && this.progress.total > 1 ? this.progress.done / this.progress.total : undefined;
  }

  /** Undefined if the work was cancelled or failed. Failures go to `onError`, by default a toast. */
  async run<T>(work: (job: Job) => Promise<T>, onError = reportError): Promise<T | undefined> {
    this.#controller?.abort();
    const controller = new AbortController();
    const timeLeft = new TimeLeft();
    this.#reset(controller);
    const report = (progress: Progress): void => {
      if (this.#controller !== controller) return;
      this.progress = progress;
      this.secondsLeft = timeLeft.update(progress, performance.now() / 1000);
    };
    const end = longRuns.begin(this);
    try {
      return await work(new Job(controller.signal, report));
    } catch (error) {
      if (!isAbort(error)) onError(error);
      return undefined;
    } finally {
      end();
      if (this.#controller === controller) this.#reset(undefined);
    }
  }

  cancel(): void {
    this.stopping = this.running;
    this.#controller?.abort();
  }

  #reset(controller: AbortController | undefined): void {
    this.#controller = controller;
    this.running = controller !== undefined;
    this.stopping = false;
    this.progress = undefined;
    this.secondsLeft = undefined;
  }
}

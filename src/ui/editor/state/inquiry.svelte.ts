import { Job } from '../../../base/job.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Task } from '../../state/task.svelte.ts';

/** An answer takes a pass over all masks, so it waits for a lull in the edits. */
const QUIET_MS = 150;

/** A list that the studio reads off the masks, asked for again after each change. During a run it is as the run found it. */
export class Inquiry<Item> {
  items = $state.raw<Item[]>([]);
  /** False from a change until the studio has answered again. */
  isKnown = $state(false);
  readonly #ask: (job: Job) => Promise<Item[]>;
  #stop = new AbortController();

  constructor(project: Project, run: Task, ask: (job: Job) => Promise<Item[]>) {
    this.#ask = ask;
    $effect(() => {
      void [project.masks, project.state];
      this.isKnown = false;
      if (run.running) return;
      const stop = (this.#stop = new AbortController());
      const timer = setTimeout(() => this.fresh(), QUIET_MS);
      return () => {
        clearTimeout(timer);
        stop.abort();
      };
    });
  }

  /** Asks at once, without waiting for a lull in the changes. */
  async fresh(): Promise<Item[]> {
    const { signal } = this.#stop;
    // A project that was closed meanwhile has no answer, and needs none.
    const items = this.isKnown ? undefined : await this.#ask(new Job(signal)).catch(() => undefined);
    if (signal !== this.#stop.signal) return this.fresh();
    if (items && !signal.aborted) {
      this.items = items;
      this.isKnown = true;
    }
    return this.items;
  }
}

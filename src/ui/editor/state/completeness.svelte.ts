import type { Unfinished } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { PagePropagation } from './propagation.svelte.ts';

/** The answer takes a pass over all masks, so it waits for a lull in the edits. */
const QUIET_MS = 150;

/** Which objects are not yet fully tracked. */
export class Completeness {
  /** Within the trim. During a run it is as the run found it. */
  unfinished = $state.raw<Unfinished[]>([]);
  /** False from a change until the studio has answered again. */
  isKnown = $state(false);
  readonly #project: Project;

  constructor(studio: Studio, project: Project, propagation: PagePropagation) {
    this.#project = project;
    $effect(() => {
      void [project.masks, project.state];
      this.isKnown = false;
      if (propagation.task.running) return;
      let isWanted = true;
      const ask = async (): Promise<void> => {
        // A project that was closed meanwhile has no answer, and needs none.
        const unfinished = await studio.unfinished().catch(() => undefined);
        if (!isWanted || !unfinished) return;
        this.unfinished = unfinished;
        this.isKnown = true;
      };
      const timer = setTimeout(ask, QUIET_MS);
      return () => {
        isWanted = false;
        clearTimeout(timer);
      };
    });
  }

  /** Whether every object that is marked has an up-to-date mask on every frame of the trim. */
  get isComplete(): boolean {
    return this.unfinished.length === 0 && this.isTracked;
  }

  /** The same, but for unanswered shots, which no run settles. */
  get isTracked(): boolean {
    const { masks, trim } = this.#project;
    const hasGaps = this.unfinished.some(({ untracked, stale }) => untracked.length + stale.length > 0);
    return !hasGaps && masks.labelledWithin(trim) === trim.last - trim.first + 1;
  }
}

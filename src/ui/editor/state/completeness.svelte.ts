import type { Unfinished } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import { Inquiry } from './inquiry.svelte.ts';
import type { PagePropagation } from './propagation.svelte.ts';

/** Which objects are not yet fully tracked, within the trim. */
export class Completeness {
  readonly #inquiry: Inquiry<Unfinished>;
  readonly #project: Project;

  constructor(studio: Studio, project: Project, propagation: PagePropagation) {
    this.#project = project;
    this.#inquiry = new Inquiry(project, propagation.task, () => studio.unfinished());
  }

  get unfinished(): Unfinished[] {
    return this.#inquiry.items;
  }

  get isKnown(): boolean {
    return this.#inquiry.isKnown;
  }

  /** Whether every object that is marked has an up-to-date mask on every frame of the trim. */
  get isComplete(): boolean {
    return this.unfinished.length === 0 && this.isTracked;
  }

  /** Like `isComplete`, but it overlooks unanswered shots, which no run settles. */
  get isTracked(): boolean {
    const { trim } = this.#project;
    const hasGaps = this.unfinished.some(({ untracked, stale }) => untracked.length + stale.length > 0);
    return !hasGaps && this.#project.labelledWithin(trim) === trim.last - trim.first + 1;
  }
}

import type { ClipSummary } from '../../../studio/collections/contract.ts';
import type { Collection } from '../../collection/collection.svelte.ts';
import { formatRoute } from '../../state/route.ts';

/** The open project's place among the clips of its collection. With no collection, there are none. */
export class Clips {
  readonly collection: Collection | undefined;
  readonly #id: string;

  constructor(collection: Collection | undefined, id: string) {
    this.collection = collection;
    this.#id = id;
  }

  get all(): ClipSummary[] {
    return this.collection?.view.clips ?? [];
  }

  get index(): number {
    return this.all.findIndex(({ id }) => id === this.#id);
  }

  get current(): ClipSummary | undefined {
    return this.all[this.index];
  }

  neighbour(direction: 1 | -1): ClipSummary | undefined {
    return this.current && this.all[this.index + direction];
  }

  /** Past either end is the collection's own screen. */
  step(direction: 1 | -1): void {
    location.hash = formatRoute({ project: this.neighbour(direction)?.id, collection: this.collection?.id, frame: 0 });
  }

  async setDone(done: boolean): Promise<void> {
    await this.collection?.updateClip(this.#id, { done });
  }

  async finish(): Promise<void> {
    await this.setDone(true);
    if (this.current?.state === 'done') this.step(1);
  }
}

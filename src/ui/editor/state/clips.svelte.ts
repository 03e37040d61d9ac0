import type { ClipState, ClipSummary } from '../../../studio/collections/contract.ts';
import type { Collection } from '../../collection/collection.svelte.ts';
import { toasts } from '../../kit/toasts.svelte.ts';
import { formatRoute } from '../../state/route.ts';

const CONSEQUENCES: Partial<Record<ClipState, string>> = {
  untouched: 'It has no masks, so exports will take it as an example with no objects.',
  marked: 'It has frames left to track, and “Propagate all” passes over clips that are done.',
};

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

  /** Goes on, unless "done" may have been taken for "marked" or "skip". Then it says what it means. */
  async finish(): Promise<void> {
    await this.collection?.refresh();
    const detail = this.current && CONSEQUENCES[this.current.state];
    await this.setDone(true);
    if (this.current?.state !== 'done') return;
    if (!detail) return this.step(1);
    const action = { label: 'Reopen', run: () => void this.setDone(false) };
    toasts.show({ tone: 'warning', title: 'Marked as done', detail, action, stays: true });
  }
}

import { sameBox } from '../../base/geometry.ts';
import type { ImageEmbedding, SamGraphs } from '../../networks/sam/contract.ts';
import { releaseAll, retainAll, tensorsIn } from '../../runtime/tensor.ts';
import type { ClipFrames } from '../contract.ts';
import type { View } from './rois.ts';

interface Entry {
  frame: number;
  view: View;
  embedding: Promise<ImageEmbedding>;
}

/** The image embeddings of crops, within a budget of bytes. They know no object, so they outlast every correction. */
export class EmbeddingCache {
  /** The frames that a run has yet to reach. Plain LRU would drop each of them just before it is needed. */
  awaited = new Set<number>();
  readonly #graphs: SamGraphs;
  readonly #clip: ClipFrames;
  readonly #budget: number;
  /** Least recently used first. */
  #entries: Entry[] = [];
  #bytesEach = 0;

  constructor(graphs: SamGraphs, clip: ClipFrames, budget: number) {
    this.#graphs = graphs;
    this.#clip = clip;
    this.#budget = budget;
  }

  get frames(): number {
    return new Set(this.#entries.map(({ frame }) => frame)).size;
  }

  get bytes(): number {
    return this.#entries.length * this.#bytesEach;
  }

  viewsOn(frame: number): View[] {
    return this.#entries.filter((entry) => entry.frame === frame).map(({ view }) => view);
  }

  /** Starts on a view that will be wanted soon. A failure is raised when it is. */
  expect(frame: number, view: View): void {
    this.#entry(frame, view);
  }

  /** The caller releases the result. */
  async get(frame: number, view: View): Promise<ImageEmbedding> {
    const entry = this.#entry(frame, view);
    const embedding = retainAll(await entry.embedding);
    this.#bytesEach = tensorsIn(embedding).reduce((bytes, tensor) => bytes + tensor.storage.bytes, 0);
    while (this.bytes > this.#budget && this.#entries.length > 2) {
      const older = this.#entries.slice(0, -2);
      void this.#drop(older.find((other) => !this.awaited.has(other.frame)) ?? older[0]);
    }
    return embedding;
  }

  async dispose(): Promise<void> {
    await Promise.all(this.#entries.map((entry) => this.#drop(entry)));
  }

  #entry(frame: number, view: View): Entry {
    const isIt = (entry: Entry): boolean =>
      entry.frame === frame && sameBox(entry.view.crop, view.crop) && sameBox(entry.view.part, view.part);
    const entry = this.#entries.find(isIt) ?? { frame, view, embedding: this.#encode(frame, view) };
    entry.embedding.catch(() => this.#drop(entry));
    this.#entries = [...this.#entries.filter((other) => other !== entry), entry];
    return entry;
  }

  async #encode(frame: number, { crop, part }: View): Promise<ImageEmbedding> {
    const { side } = this.#graphs;
    return this.#graphs.encodeImage(
      await this.#clip.pixels(frame, { crop, size: { width: side, height: side } }),
      part,
    );
  }

  #drop(entry: Entry): Promise<void> {
    this.#entries = this.#entries.filter((other) => other !== entry);
    return entry.embedding.then(releaseAll, () => {});
  }
}

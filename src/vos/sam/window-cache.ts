import type { Box } from '../../base/geometry.ts';
import type { SamFeatures, SamGraphs } from '../../networks/sam/contract.ts';
import { releaseAll, retainAll, tensorsIn } from '../../runtime/tensor.ts';
import type { ClipAccess } from '../contract.ts';

interface Entry {
  frame: number;
  window: Box;
  features: Promise<SamFeatures>;
}

/** The features of windows, within a budget of bytes. They know no object, so they outlast every correction. */
export class WindowCache {
  /** The frames that a run has yet to reach. Plain LRU would drop each of them just before it is needed. */
  awaited = new Set<number>();
  readonly #graphs: SamGraphs;
  readonly #clip: ClipAccess;
  readonly #budget: number;
  /** Least recently used first. */
  #entries: Entry[] = [];
  #bytesEach = 0;

  constructor(graphs: SamGraphs, clip: ClipAccess, budget: number) {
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

  windowsOn(frame: number): Box[] {
    return this.#entries.filter((entry) => entry.frame === frame).map(({ window }) => window);
  }

  /** Starts on a window that will be wanted soon. A failure is raised when it is. */
  expect(frame: number, window: Box): void {
    this.#entry(frame, window);
  }

  /** The caller releases the result. */
  async get(frame: number, window: Box): Promise<SamFeatures> {
    const entry = this.#entry(frame, window);
    const features = retainAll(await entry.features);
    this.#bytesEach = tensorsIn(features).reduce((bytes, tensor) => bytes + tensor.storage.bytes, 0);
    while (this.bytes > this.#budget && this.#entries.length > 2) {
      const older = this.#entries.slice(0, -2);
      void this.#drop(older.find((other) => !this.awaited.has(other.frame)) ?? older[0]);
    }
    return features;
  }

  async dispose(): Promise<void> {
    await Promise.all(this.#entries.map((entry) => this.#drop(entry)));
  }

  #entry(frame: number, window: Box): Entry {
    const isIt = (entry: Entry): boolean =>
      entry.frame === frame &&
      (['x', 'y', 'width', 'height'] as const).every((key) => entry.window[key] === window[key]);
    const entry = this.#entries.find(isIt) ?? { frame, window, features: this.#encode(frame, window) };
    entry.features.catch(() => this.#drop(entry));
    this.#entries = [...this.#entries.filter((other) => other !== entry), entry];
    return entry;
  }

  async #encode(frame: number, crop: Box): Promise<SamFeatures> {
    const { side } = this.#graphs;
    return this.#graphs.encode(await this.#clip.pixels(frame, { crop, size: { width: side, height: side } }));
  }

  #drop(entry: Entry): Promise<void> {
    this.#entries = this.#entries.filter((other) => other !== entry);
    return entry.features.then(releaseAll, () => {});
  }
}

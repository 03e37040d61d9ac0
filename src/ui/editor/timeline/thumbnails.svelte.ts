import type { Size } from '../../../base/geometry.ts';
import type { Studio } from '../../state/connection.svelte.ts';

const MOST_KEPT = 300;

/** Small bare frames for the filmstrip, fetched one at a time and only while they are still wanted. */
export class Thumbnails {
  readonly #studio: Studio;
  readonly #size: Size;
  // eslint-disable-next-line svelte/prefer-svelte-reactivity -- one counter stands for all of it
  readonly #bitmaps = new Map<number, ImageBitmap | undefined>();
  #arrivals = $state(0);
  #wanted: number[] = [];
  #busy = false;

  constructor(studio: Studio, size: Size) {
    this.#studio = studio;
    this.#size = size;
  }

  want(frames: number[]): void {
    this.#wanted = frames;
    if (!this.#busy) void this.#fetch();
  }

  /** The frame's picture, or until that comes its nearest neighbour's. */
  nearest(frame: number): ImageBitmap | undefined {
    void this.#arrivals;
    let best = Infinity;
    for (const other of this.#bitmaps.keys()) if (Math.abs(other - frame) < Math.abs(best - frame)) best = other;
    return this.#bitmaps.get(best);
  }

  close(): void {
    this.#wanted = [];
    for (const bitmap of this.#bitmaps.values()) bitmap?.close();
    this.#bitmaps.clear();
  }

  async #fetch(): Promise<void> {
    this.#busy = true;
    for (let frame = this.#missing(); frame !== undefined; frame = this.#missing()) {
      // A frame that cannot be decoded leaves a gap here. The stage says why when the user goes there.
      const bitmap = await this.#studio.render({ frame, size: this.#size, thumbnail: true }).catch(() => undefined);
      this.#bitmaps.set(frame, bitmap);
      this.#evict();
      this.#arrivals++;
    }
    this.#busy = false;
  }

  #missing(): number | undefined {
    return this.#wanted.find((frame) => !this.#bitmaps.has(frame));
  }

  /** Oldest first, but the frames in view are pinned, which an LRU cache cannot do. */
  #evict(): void {
    for (const [frame, bitmap] of this.#bitmaps) {
      if (this.#bitmaps.size <= MOST_KEPT) return;
      if (this.#wanted.includes(frame)) continue;
      bitmap?.close();
      this.#bitmaps.delete(frame);
    }
  }
}

import type { FrameFeatures } from '../networks/contract.ts';
import { releaseAll, retainAll, tensorsIn } from '../runtime/tensor.ts';

/** Frame features within a budget of bytes. They outlast every correction. */
export class FeatureCache {
  /** The frames that a run has yet to reach. Plain LRU would drop each of them just before it is needed. */
  awaited = new Set<number>();
  readonly #budget: number;
  /** Least recently used first. */
  readonly #frames = new Map<number, FrameFeatures>();
  #bytesPerFrame = 0;

  constructor(budget: number) {
    this.#budget = budget;
  }

  get size(): number {
    return this.#frames.size;
  }

  get bytes(): number {
    return this.size * this.#bytesPerFrame;
  }

  /** In frames. Unknown, and so unlimited, until the first one arrives. */
  get capacity(): number {
    return Math.max(1, Math.floor(this.#budget / this.#bytesPerFrame));
  }

  has(frame: number): boolean {
    return this.#frames.has(frame);
  }

  /** The caller releases the result. */
  async get(frame: number, encode: () => Promise<FrameFeatures>): Promise<FrameFeatures> {
    const features = this.#frames.get(frame) ?? (await encode());
    this.#frames.delete(frame);
    this.#frames.set(frame, features);
    this.#bytesPerFrame = tensorsIn(features).reduce((bytes, tensor) => bytes + tensor.storage.bytes, 0);
    retainAll(features);
    if (this.size > this.capacity) this.#evictOne();
    return features;
  }

  delete(frame: number): void {
    releaseAll(this.#frames.get(frame));
    this.#frames.delete(frame);
  }

  dispose(): void {
    releaseAll([...this.#frames.values()]);
    this.#frames.clear();
  }

  #evictOne(): void {
    const frames = [...this.#frames.keys()];
    this.delete(frames.find((frame) => !this.awaited.has(frame)) ?? frames[0]);
  }
}

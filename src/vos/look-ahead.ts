import type { FrameFeatures } from '../networks/contract.ts';
import { releaseAll } from '../runtime/tensor.ts';

/** Encodes the frames that a run will reach next, while the heads work on the present one. */
export class LookAhead {
  readonly #encode: (frame: number) => Promise<FrameFeatures>;
  readonly #begun = new Map<number, Promise<FrameFeatures>>();
  #dropped: Promise<unknown> = Promise.resolve();

  constructor(encode: (frame: number) => Promise<FrameFeatures>) {
    this.#encode = encode;
  }

  /** The caller releases the result. */
  take(frame: number): Promise<FrameFeatures> {
    const features = this.#begun.get(frame) ?? this.#encode(frame);
    this.#begun.delete(frame);
    return features;
  }

  /** Begins these frames, and gives up any others. */
  expect(frames: number[]): void {
    for (const frame of this.#begun.keys()) {
      if (frames.includes(frame)) continue;
      this.#dropped = Promise.allSettled([this.#dropped, this.take(frame).then(releaseAll)]).then(() => {});
    }
    for (const frame of frames) {
      if (this.#begun.has(frame)) continue;
      const features = this.#encode(frame);
      // A failure is raised when the frame is taken.
      features.catch(() => {});
      this.#begun.set(frame, features);
    }
  }

  async dispose(): Promise<void> {
    this.expect([]);
    await this.#dropped;
  }
}

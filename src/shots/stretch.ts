import { type Distance, distanceBetween } from './distance.ts';
import type { Signature } from './signature.ts';

/** The usual change beside a frame is the median of this many steps, within so many frames. */
const USUAL = { steps: 3, within: 12 };
/** A step with less structural change than this repeats a frame, and says nothing of how fast things move. */
const REPEAT_BELOW = 0.02;

/** Consecutive frames, counted from the first, and the distances between them. Each is computed once. */
export class FrameStretch {
  readonly signatures: readonly Signature[];
  readonly #distances = new Map<number, Distance>();

  constructor(signatures: readonly Signature[]) {
    this.signatures = signatures;
  }

  between(one: number, other: number): Distance {
    const from = Math.min(one, other);
    const to = Math.max(one, other);
    const key = from * this.signatures.length + to;
    if (!this.#distances.has(key))
      this.#distances.set(key, distanceBetween(this.signatures[from], this.signatures[to]));
    return this.#distances.get(key)!;
  }

  /** Of `count` frames from `from` on, those that exist and are not blank. */
  shown(from: number, step: 1 | -1, count: number): number[] {
    const frames = Array.from({ length: count }, (_, index) => from + step * index);
    return frames.filter((frame) => this.signatures[frame]?.isBlank === false);
  }

  /** The change from one frame to the next, going away from `frame`. Undefined at an end of the footage. */
  usualChange(frame: number, step: 1 | -1): Distance | undefined {
    const frames = this.shown(frame, step, USUAL.within + 1);
    if (frames.length < 2) return undefined;
    const steps = frames.slice(1).map((to, index) => this.between(frames[index], to));
    const changes = steps.filter(({ structure }) => structure >= REPEAT_BELOW).slice(0, USUAL.steps);
    // A still shot whose one change lies some way off has met the next cut.
    if (changes.length === 1 && steps.indexOf(changes[0]) >= USUAL.steps) return steps[0];
    const median = (measure: keyof Distance): number =>
      changes.map((change) => change[measure]).sort((a, b) => a - b)[changes.length >> 1] ?? 0;
    return { structure: median('structure'), colour: median('colour') };
  }
}

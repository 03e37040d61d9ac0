import type { Box } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { releaseAll } from '../../runtime/tensor.ts';
import type { GivenMasks } from '../contract.ts';
import type { Moment } from './trail.ts';

/** Encoded masks beyond this many, which no object recalls at present, are dropped. They take under 1 MB each. */
const MOST_KEPT = 256;

/** A reference is seen in a window around its object, and when that is too close, in the whole frame. */
export type Framing = 'close' | 'wide';

interface Entry {
  masks: GivenMasks;
  moments: Map<ObjectId, Partial<Record<Framing, Moment>>>;
}

/** Any number of references. One is encoded when an object first recalls it, so memory does not grow with them. */
export class References {
  readonly #frames = new Map<number, Entry>();

  get size(): number {
    return this.#frames.size;
  }

  /** With no masks, it takes the frame out. */
  set(frame: number, masks?: GivenMasks): void {
    releaseAll([...(this.#frames.get(frame)?.moments.values() ?? [])]);
    if (masks) this.#frames.set(frame, { masks, moments: new Map() });
    else this.#frames.delete(frame);
  }

  has(frame: number, id: ObjectId): boolean {
    return this.#frames.get(frame)?.masks.has(id) ?? false;
  }

  boxOf(frame: number, id: ObjectId): Box | undefined {
    return this.#frames.get(frame)?.masks.get(id)?.box;
  }

  masksOn(frame: number): GivenMasks {
    return this.#frames.get(frame)!.masks;
  }

  momentOf(frame: number, id: ObjectId, framing: Framing = 'close'): Moment | undefined {
    return this.#frames.get(frame)?.moments.get(id)?.[framing];
  }

  /** Takes over the moment. */
  keep(id: ObjectId, moment: Moment, framing: Framing): void {
    const { moments } = this.#frames.get(moment.frame)!;
    moments.set(id, { ...moments.get(id), [framing]: moment });
  }

  /**
   * The references that an object recalls on a frame: the nearest that shows it, the nearest on either side, and then
   * the next nearest that show it.
   */
  chosen(id: ObjectId, frame: number, count: number): number[] {
    const own = [...this.#frames.keys()].filter((other) => this.has(other, id));
    own.sort((a, b) => Math.abs(a - frame) - Math.abs(b - frame) || a - b);
    const showing = own.filter((other) => this.boxOf(other, id));
    const beside = [own.find((other) => other <= frame), own.find((other) => other > frame)];
    return [...new Set([showing[0], ...beside, ...showing])].filter((other) => other !== undefined).slice(0, count);
  }

  /** `wanted` has, for each object, the frames that must stay encoded. */
  trim(wanted: Map<ObjectId, number[]>): void {
    let count = [...this.#frames.values()].reduce((sum, { moments }) => sum + moments.size, 0);
    for (const [frame, { moments }] of this.#frames) {
      for (const [id, moment] of moments) {
        if (count <= MOST_KEPT) return;
        if (wanted.get(id)?.includes(frame)) continue;
        releaseAll(moment);
        moments.delete(id);
        count--;
      }
    }
  }

  dispose(): void {
    for (const frame of this.#frames.keys()) this.set(frame);
  }
}

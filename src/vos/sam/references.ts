import type { Box } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { releaseAll } from '../../runtime/tensor.ts';
import type { GivenMask, GivenMasks } from '../contract.ts';
import type { MemoryEntry } from './memory.ts';

/** Encoded masks beyond this many, which no object recalls at present, are dropped. They take under 1 MB each. */
const MOST_KEPT = 256;

/** A reference is seen in a crop around its object, and when that is too close, in the whole frame. */
export type Framing = 'close' | 'wide';

interface ReferenceFrame {
  masks: GivenMasks;
  entries: Map<ObjectId, Partial<Record<Framing, MemoryEntry>>>;
}

/** Any number of references. One is encoded when an object first recalls it, so memory does not grow with them. */
export class References {
  readonly #frames = new Map<number, ReferenceFrame>();
  readonly #count: number;

  /** An object's memory bank has `count` references. */
  constructor(count: number) {
    this.#count = count;
  }

  get size(): number {
    return this.#frames.size;
  }

  /** With no masks, it takes the frame out. A mask that is unchanged stays encoded. */
  set(frame: number, masks?: GivenMasks): void {
    const entries: ReferenceFrame['entries'] = new Map();
    for (const [id, entry] of this.#frames.get(frame)?.entries ?? []) {
      const key = masks?.get(id)?.key;
      if (key !== undefined && key === this.maskOf(frame, id)?.key) entries.set(id, entry);
      else releaseAll(entry);
    }
    if (masks) this.#frames.set(frame, { masks, entries });
    else this.#frames.delete(frame);
  }

  has(frame: number, id: ObjectId): boolean {
    return this.#frames.get(frame)?.masks.has(id) ?? false;
  }

  maskOf(frame: number, id: ObjectId): GivenMask | undefined {
    return this.#frames.get(frame)?.masks.get(id);
  }

  boxOf(frame: number, id: ObjectId): Box | undefined {
    return this.maskOf(frame, id)?.box;
  }

  masksOn(frame: number): GivenMasks {
    return this.#frames.get(frame)!.masks;
  }

  entryOf(frame: number, id: ObjectId, framing: Framing = 'close'): MemoryEntry | undefined {
    return this.#frames.get(frame)?.entries.get(id)?.[framing];
  }

  /** Takes over the entry. */
  keep(id: ObjectId, entry: MemoryEntry, framing: Framing): void {
    const { entries } = this.#frames.get(entry.frame)!;
    entries.set(id, { ...entries.get(id), [framing]: entry });
  }

  /**
   * The references that an object recalls on a frame: the nearest that shows it, the nearest on either side, and then
   * the next nearest that show it.
   */
  chosen(id: ObjectId, frame: number): number[] {
    const own = [...this.#frames.keys()].filter((other) => this.has(other, id));
    own.sort((a, b) => Math.abs(a - frame) - Math.abs(b - frame) || a - b);
    const showing = own.filter((other) => this.boxOf(other, id));
    const beside = [own.find((other) => other <= frame), own.find((other) => other > frame)];
    return [...new Set([showing[0], ...beside, ...showing])]
      .filter((other) => other !== undefined)
      .slice(0, this.#count);
  }

  /** `wanted` has, for each object, the frames that must stay encoded. */
  trim(wanted: Map<ObjectId, number[]>): void {
    let count = [...this.#frames.values()].reduce((sum, { entries }) => sum + entries.size, 0);
    for (const [frame, { entries }] of this.#frames) {
      for (const [id, entry] of entries) {
        if (count <= MOST_KEPT) return;
        if (wanted.get(id)?.includes(frame)) continue;
        releaseAll(entry);
        entries.delete(id);
        count--;
      }
    }
  }

  dispose(): void {
    for (const frame of this.#frames.keys()) this.set(frame);
  }
}

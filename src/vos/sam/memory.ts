import type { Box } from '../../base/geometry.ts';
import { type MemoryBank, MOST_POINTERS, type SamMemory } from '../../networks/sam/contract.ts';
import { releaseAll, retainAll } from '../../runtime/tensor.ts';
import type { Colours } from './colours.ts';
import type { SamSettings } from './settings.ts';

/** An anchor is a frame of at least this quality, so many frames after the one before: beyond the recent frames. */
const ANCHOR = { quality: 0.75, gap: 10 };

/** An object on one frame. */
export interface MemoryEntry {
  frame: number;
  /** In source pixels. An absent object has no box. */
  crop: Box;
  box?: Box;
  memory: SamMemory;
  pointer: Float32Array;
  /** Of a given mask. */
  colours?: Colours;
}

type Counts = Pick<SamSettings, 'recent' | 'anchors'>;

/**
 * What one object remembers of a pass. Memories keep their places in their own crops: moving them with the crop
 * gained nothing.
 */
export class ObjectMemory {
  readonly #most: Counts;
  /** All are newest first. */
  readonly #recent: MemoryEntry[] = [];
  readonly #anchors: MemoryEntry[] = [];
  #pointers: Pick<MemoryEntry, 'frame' | 'pointer'>[] = [];
  /** The frame of the last anchor, or of the first entry. */
  #anchoredAt?: number;

  constructor(most: Counts) {
    this.#most = most;
  }

  get frames(): number {
    return new Set([...this.#recent, ...this.#anchors]).size;
  }

  add(entry: MemoryEntry, quality: number): void {
    const { frame, pointer } = entry;
    this.#recent.unshift(retainAll(entry));
    releaseAll(this.#recent.splice(this.#most.recent));
    this.#pointers = [{ frame, pointer }, ...this.#pointers].slice(0, MOST_POINTERS);
    this.#anchoredAt ??= frame;
    if (quality < ANCHOR.quality || Math.abs(frame - this.#anchoredAt) < ANCHOR.gap) return;
    this.#anchoredAt = frame;
    this.#anchors.unshift(retainAll(entry));
    releaseAll(this.#anchors.splice(this.#most.anchors));
  }

  /** Anchors are read as references are: as frames of no known age. */
  bankFor(frame: number, references: MemoryEntry[], counts: Counts): MemoryBank {
    const recent = this.#recent.slice(0, counts.recent);
    const anchors = this.#anchors.filter((entry) => !recent.includes(entry)).slice(0, counts.anchors);
    return {
      references: [...references, ...anchors].map(({ memory }) => memory),
      recent: recent.map(({ memory }) => memory),
      pointers: [...references, ...this.#pointers].map((one) => ({
        pointer: one.pointer,
        distance: Math.abs(frame - one.frame),
      })),
    };
  }

  dispose(): void {
    releaseAll([this.#recent.splice(0), this.#anchors.splice(0)]);
  }
}

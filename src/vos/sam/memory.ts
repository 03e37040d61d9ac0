/** What one object remembers of a pass, and where those memories are laid on the crop that it is now seen in. */
import { type Box, boxInRaster, centreOf, mapBox, overlapOf, type Point, type Size } from '../../base/geometry.ts';
import { type MemoryBank, MOST_POINTERS, type PlacedMemory, type SamMemory } from '../../networks/sam/contract.ts';
import { releaseAll, retainAll } from '../../runtime/tensor.ts';
import type { Colours } from './colours.ts';
import type { SamSettings } from './settings.ts';

/** An anchor is a frame of at least this quality, so many frames after the one before. */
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

/** The crop that reads a memory bank. */
export interface Query extends Counts {
  frame: number;
  crop: Box;
  /** The crop's tokens. */
  grid: Size;
  /** Where the object is expected, in source pixels. Without it, old memories stay where they were in their crops. */
  centre?: Point;
}

/**
 * Memory attention goes by position as well as by looks, and was trained on whole frames. So a recent frame lies where
 * it was in the frame, however the crop has moved since.
 */
function inPlace(entry: MemoryEntry, query: Query, drift: Point): PlacedMemory {
  const { crop, grid } = query;
  if (entry.box && !overlapOf(entry.box, crop)) return onObject(entry, query);
  const moved = { ...entry.crop, x: entry.crop.x + drift.x, y: entry.crop.y + drift.y };
  return { ...entry.memory, at: boxInRaster(mapBox(entry.memory.roi, grid, moved), crop, grid) };
}

/** Where the object was long ago says nothing, so an old frame is moved to where it is expected. */
function onObject({ memory, box, crop: own }: MemoryEntry, { crop, grid, centre }: Query): PlacedMemory {
  const { roi } = memory;
  if (!box || !centre) return { ...memory, at: roi };
  const from = centreOf(boxInRaster(box, own, grid));
  const to = boxInRaster({ ...centre, width: 0, height: 0 }, crop, grid);
  return { ...memory, at: { ...roi, x: roi.x + Math.round(to.x - from.x), y: roi.y + Math.round(to.y - from.y) } };
}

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
  bankFor(references: MemoryEntry[], query: Query): MemoryBank {
    const recent = this.#recent.slice(0, query.recent);
    const anchors = this.#anchors.filter((entry) => !recent.includes(entry)).slice(0, query.anchors);
    // Doubtful frames stay out of memory, but the way that the object went on them does not.
    const [from, to] = [recent[0]?.box && centreOf(recent[0].box), query.centre];
    const drift = from && to ? { x: to.x - from.x, y: to.y - from.y } : { x: 0, y: 0 };
    return {
      references: [...references, ...anchors].map((entry) => onObject(entry, query)),
      recent: recent.map((entry) => inPlace(entry, query, drift)),
      pointers: [...references, ...this.#pointers].map(({ frame, pointer }) => ({
        pointer,
        distance: Math.abs(query.frame - frame),
      })),
    };
  }

  dispose(): void {
    releaseAll([this.#recent.splice(0), this.#anchors.splice(0)]);
  }
}

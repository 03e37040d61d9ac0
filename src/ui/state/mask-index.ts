import type { FrameRange } from '../../base/geometry.ts';
import type { MaskState, ObjectId } from '../../masks/types.ts';
import type { FrameSummary, MaskSummary, StudioEvent } from '../../studio/contract.ts';

/** What a lane shows on a frame. They are bits, so that many frames can share a pixel. */
export const MARK = {
  predicted: 1,
  stale: 2,
  edited: 4,
  reference: 8,
  absent: 16,
  empty: 64,
  touched: 128,
  approved: 256,
  unanswered: 512,
} as const;

export type MaskEvent = Extract<StudioEvent, { kind: 'masks' | 'staleness' }>;

interface MaskPlace {
  frame: number;
  object: ObjectId;
}

/** A stale one has been answered by a mark, or must first be looked at by a run. */
export function isUnanswered(mask: MaskSummary | undefined): boolean {
  return mask?.shot === 'unanswered' && mask.state === 'predicted';
}

function marksOf(mask: MaskSummary): number {
  if (isUnanswered(mask)) return MARK.unanswered;
  const empty = mask.area === 0 && mask.state === 'predicted';
  return (
    (empty ? MARK.empty : MARK[mask.state]) |
    (mask.area === 0 && mask.state === 'touched' ? MARK.empty : 0) |
    (mask.approved ? MARK.approved : 0)
  );
}

/** The state of every object on every frame, kept so that a change costs no more than the masks that it touches. */
export class MaskIndex {
  /** How many masks are in each state. */
  readonly counts: Record<MaskState, number> = {
    predicted: 0,
    stale: 0,
    touched: 0,
    edited: 0,
    reference: 0,
    absent: 0,
  };
  readonly #frameCount: number;
  readonly #frames = new Map<number, Map<ObjectId, MaskSummary>>();
  readonly #summaries = new Map<number, FrameSummary>();
  readonly #lanes = new Map<ObjectId, Uint16Array>();
  /** By frame, the objects that have a reference there. */
  readonly #references = new Map<number, Set<ObjectId>>();

  constructor(frameCount: number, frames: [frame: number, summary: FrameSummary][] = []) {
    this.#frameCount = frameCount;
    for (const [frame, summary] of frames) {
      for (const [id, mask] of Object.entries(summary)) this.#set(frame, Number(id), mask);
    }
  }

  /** The same object until the frame changes. */
  at(frame: number): FrameSummary {
    if (!this.#summaries.has(frame)) this.#summaries.set(frame, Object.fromEntries(this.#frames.get(frame) ?? []));
    return this.#summaries.get(frame)!;
  }

  /** One object's marks for each frame; undefined if it never had a mask. */
  lane(object: ObjectId): Uint16Array | undefined {
    return this.#lanes.get(object);
  }

  get labelledFrames(): number {
    return this.#frames.size;
  }

  /** Whether a frame has masks: of any object, or of one of `objects`. */
  isLabelled(frame: number, objects?: ObjectId[]): boolean {
    const masks = this.#frames.get(frame);
    return masks !== undefined && (objects?.some((id) => masks.has(id)) ?? true);
  }

  /** Whether the object has masks in a range, and whether all of those are approved. */
  approvalWithin({ first, last }: FrameRange, object: ObjectId): 'none' | 'open' | 'approved' {
    const marks = this.lane(object)
      ?.subarray(first, last + 1)
      .filter((mark) => mark & ~MARK.unanswered);
    if (!marks?.length) return 'none';
    return marks.every((mark) => mark & MARK.approved) ? 'approved' : 'open';
  }

  /** By frame, ascending. Absence counts, as it does for tracking. */
  references(): MaskPlace[] {
    const places = [...this.#references].flatMap(([frame, ids]) => [...ids].map((object) => ({ frame, object })));
    return places.sort((a, b) => a.frame - b.frame || a.object - b.object);
  }

  apply(event: MaskEvent): void {
    if (event.kind === 'masks') return event.masks.forEach(([frame, object, mask]) => this.#set(frame, object, mask));
    for (const [frames, state] of [
      [event.stale, 'stale'],
      [event.fresh, 'predicted'],
    ] as const) {
      for (const frame of frames) {
        const mask = this.#frames.get(frame)?.get(event.object);
        if (mask) this.#set(frame, event.object, { ...mask, state });
      }
    }
  }

  #set(frame: number, object: ObjectId, mask: MaskSummary | undefined): void {
    const masks = this.#frames.get(frame) ?? new Map<ObjectId, MaskSummary>();
    const before = masks.get(object);
    if (before) this.counts[before.state]--;
    if (mask) this.counts[mask.state]++;
    if (mask) masks.set(object, mask);
    else masks.delete(object);
    if (masks.size > 0) this.#frames.set(frame, masks);
    else this.#frames.delete(frame);
    this.#summaries.delete(frame);

    if (!this.#lanes.has(object)) this.#lanes.set(object, new Uint16Array(this.#frameCount));
    const lane = this.#lanes.get(object)!;
    const [was, is] = [lane[frame], (lane[frame] = mask ? marksOf(mask) : 0)];
    const references = MARK.reference | MARK.absent;
    if ((was ^ is) & references) enter(this.#references, frame, object, (is & references) > 0);
  }
}

function enter(index: Map<number, Set<ObjectId>>, frame: number, object: ObjectId, belongs: boolean): void {
  const ids = index.get(frame) ?? new Set();
  if (belongs) ids.add(object);
  else ids.delete(object);
  if (ids.size > 0) index.set(frame, ids);
  else index.delete(frame);
}

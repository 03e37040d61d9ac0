import type { FrameRange } from '../../base/geometry.ts';
import type { MaskState, ObjectId } from '../../masks/types.ts';
import { DOUBTFUL_BELOW } from '../../studio/collections/contract.ts';
import type { FrameSummary, MaskSummary } from '../../studio/contract.ts';

/** What a lane shows on a frame. They are bits, so that many frames can share a pixel. */
export const MARK = { predicted: 1, stale: 2, edited: 4, reference: 8, absent: 16, doubtful: 32, empty: 64 } as const;

const UNLABELLED: FrameSummary = Object.freeze({});

export function isDoubtful({ state, quality = 1 }: MaskSummary): boolean {
  return (state === 'predicted' || state === 'stale') && quality < DOUBTFUL_BELOW;
}

function marksOf(mask: MaskSummary): number {
  const empty = mask.area === 0 && (mask.state === 'predicted' || mask.state === 'stale');
  return (empty ? MARK.empty : MARK[mask.state]) | (isDoubtful(mask) ? MARK.doubtful : 0);
}

/** The state of every object on every frame, kept so that no question needs a pass over all of both. */
export class MaskIndex {
  /** How many masks are in each state. */
  readonly counts: Record<MaskState, number> = { predicted: 0, stale: 0, edited: 0, reference: 0, absent: 0 };
  readonly #frameCount: number;
  readonly #summaries = new Map<number, FrameSummary>();
  readonly #lanes = new Map<ObjectId, Uint8Array>();
  readonly #referenceFrames = new Set<number>();
  readonly #doubtfulFrames = new Set<number>();

  constructor(frameCount: number) {
    this.#frameCount = frameCount;
  }

  /** The same object until the frame changes. */
  at(frame: number): FrameSummary {
    return this.#summaries.get(frame) ?? UNLABELLED;
  }

  /** One object's marks for each frame; undefined if it never had a mask. */
  lane(object: ObjectId): Uint8Array | undefined {
    return this.#lanes.get(object);
  }

  get labelledFrames(): number {
    return this.#summaries.size;
  }

  /** How many frames of a range have masks: of any object, or of one of `objects`. */
  labelledWithin({ first, last }: FrameRange, objects?: ObjectId[]): number {
    let count = 0;
    for (const [frame, summary] of this.#summaries) {
      if (frame >= first && frame <= last && (objects?.some((id) => summary[id]) ?? true)) count++;
    }
    return count;
  }

  /** Ascending. Absence counts, as it does for tracking. */
  references(): number[] {
    return [...this.#referenceFrames].sort((a, b) => a - b);
  }

  /** Ascending. */
  doubtful(): number[] {
    return [...this.#doubtfulFrames].sort((a, b) => a - b);
  }

  set(frame: number, summary: FrameSummary): void {
    for (const [id, mask] of Object.entries(this.at(frame))) {
      this.counts[mask.state]--;
      this.#laneFor(Number(id))[frame] = 0;
    }
    this.#summaries.delete(frame);
    this.#referenceFrames.delete(frame);
    this.#doubtfulFrames.delete(frame);

    for (const [id, mask] of Object.entries(summary)) {
      this.counts[mask.state]++;
      this.#laneFor(Number(id))[frame] = marksOf(mask);
      this.#summaries.set(frame, summary);
      if (mask.state === 'reference' || mask.state === 'absent') this.#referenceFrames.add(frame);
      if (isDoubtful(mask)) this.#doubtfulFrames.add(frame);
    }
  }

  #laneFor(object: ObjectId): Uint8Array {
    const lane = this.#lanes.get(object) ?? new Uint8Array(this.#frameCount);
    this.#lanes.set(object, lane);
    return lane;
  }
}

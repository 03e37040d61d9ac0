/** The state machine of one object in one pass, with where it is expected and how large. Boxes are in source pixels. */
import { type Box, boxAround, centreOf, clamp, type Point, type Size, unionOf } from '../../base/geometry.ts';

/**
 * - `steady`: SAM has been very sure for some frames, so the object is looked at with little around it.
 * - `tracked`: it is looked at with its surroundings.
 * - `doubtful`: it has a mask, which stays out of memory.
 * - `occluded`: it has just vanished, and is looked for where it was.
 * - `lost`: it is looked for everywhere.
 *
 * A pass never leaves its shot, so an object in another shot has no state.
 */
export type Phase = 'steady' | 'tracked' | 'doubtful' | 'occluded' | 'lost';

/** Against never being steady, this saves up to a quarter of the work, and costs 0.1 J&F on DAVIS's training sequences. */
const STEADY = { quality: 0.9, frames: 3 };
/** For so many frames, where it was last seen is likelier than anywhere else. */
const OCCLUDED_FRAMES = 4;
/** For each frame, the size that is expected may shrink to this, so that a half-hidden object is not cut off. */
const SHRINKING = 0.9;
/** For each frame, the largest area that it has had fades to this: by half in about 35 frames. */
const FORGETTING = 0.98;
/** What a doubtful mask may do to that size. Unbounded, one that spreads drags the crop out to the whole frame. */
const DOUBTFUL_CHANGE = { least: 0.95, most: 1.1 };
/** From one frame to the next, an area may change by these factors and raise no doubt. Taking in a neighbour doubles it. */
const USUAL_CHANGE = { least: 0.7, most: 1.3 };

/** A mask of this continuity is where its object was, however poor. In `ants`, a right one has a quality of 0.05. */
export const FOLLOWING = 0.6;

/** All that the state knows of a mask. */
export interface MaskExtent {
  box: Box;
  area: number;
}

const diagonalOf = ({ width, height }: Size): number => Math.hypot(width, height);

export class ObjectState {
  /** For how many frames in a row it has had no mask, and a very good one. */
  missing = 0;
  #veryGood = 0;
  /** Whether its last mask entered memory. */
  #isTrusted = true;
  /**
   * For how many frames its place has been in doubt: since it vanished or a mask did not follow on, until one is trusted.
   * If masks that are only poor count too, `matrix` jumps to the other man.
   */
  #unplaced = 0;
  #last?: MaskExtent;
  #fullArea: number;
  #velocity: Point = { x: 0, y: 0 };

  /** With no mask, it starts as lost. `last` is then how it looked in its nearest reference. */
  constructor(last?: MaskExtent, isThere = true) {
    this.#last = last;
    this.#fullArea = last?.area ?? 0;
    if (!last || !isThere) this.missing = this.#unplaced = Infinity;
  }

  get phase(): Phase {
    if (this.missing > 0) return this.missing > OCCLUDED_FRAMES ? 'lost' : 'occluded';
    if (!this.#isTrusted) return 'doubtful';
    return this.#veryGood >= STEADY.frames ? 'steady' : 'tracked';
  }

  /** Where it was last seen, at the size that is expected. */
  get lastBox(): Box | undefined {
    return this.#last?.box;
  }

  /** Where its motion takes it. */
  get expected(): Box | undefined {
    const box = this.lastBox;
    return box && { ...box, x: box.x + this.#velocity.x, y: box.y + this.#velocity.y };
  }

  /** Both of those. */
  get swept(): Box | undefined {
    return this.lastBox && unionOf([this.lastBox, this.expected!]);
  }

  /** How far a box is from where the object can have got to, in diagonals. Its range grows while its place is in doubt. */
  distanceTo(box: Box): number {
    if (!this.#last) return 0;
    const to = centreOf(box);
    const distances = [this.lastBox!, this.expected!].map(centreOf).map(({ x, y }) => Math.hypot(to.x - x, to.y - y));
    return Math.min(...distances) / diagonalOf(this.#last.box) / (1 + this.#unplaced / 2);
  }

  /** From 0 to 1: how well a mask carries on the last ones, in size and place. */
  continuityOf({ box, area }: MaskExtent): number {
    if (!this.#last) return 1;
    const ratio = area / this.#last.area;
    const growth = Math.max(ratio, (diagonalOf(box) / diagonalOf(this.#last.box)) ** 2);
    const size = Math.min(1, USUAL_CHANGE.most / growth) * Math.sqrt(Math.min(1, ratio / USUAL_CHANGE.least));
    return size / (1 + this.distanceTo(box) ** 2);
  }

  /** Whether a mask is about as large as the object has lately been, so that no part of it can be waiting to come back. */
  isWhole({ area }: MaskExtent): boolean {
    return area >= USUAL_CHANGE.least * this.#fullArea;
  }

  see({ box, area }: MaskExtent, quality: number, isTrusted: boolean): void {
    const isPlaced = isTrusted || (this.#unplaced === 0 && this.continuityOf({ box, area }) >= FOLLOWING);
    const last = this.#last ?? { box, area };
    const [to, from] = [centreOf(box), centreOf(last.box)];
    const blended = (axis: 'x' | 'y'): number =>
      this.missing ? 0 : (this.#velocity[axis] + to[axis] - from[axis]) / 2;
    const next = (now: number, before: number): number =>
      isTrusted
        ? Math.max(now, SHRINKING * before)
        : clamp(now, DOUBTFUL_CHANGE.least * before, DOUBTFUL_CHANGE.most * before);
    const size = { width: next(box.width, last.box.width), height: next(box.height, last.box.height) };
    this.#velocity = { x: blended('x'), y: blended('y') };
    this.#last = { box: boxAround(to, size), area: next(area, last.area) };
    if (isTrusted) this.#fullArea = Math.max(area, FORGETTING * this.#fullArea);
    this.#isTrusted = isTrusted;
    this.#unplaced = isPlaced ? 0 : this.missing ? 1 : this.#unplaced + 1;
    this.#veryGood = isTrusted && quality >= STEADY.quality ? this.#veryGood + 1 : 0;
    this.missing = 0;
  }

  miss(): void {
    this.missing++;
    this.#unplaced++;
    this.#veryGood = 0;
    this.#velocity = { x: 0, y: 0 };
  }
}

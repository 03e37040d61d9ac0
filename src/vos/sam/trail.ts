import { type Box, boxAround, centreOf, type Point, unionOf } from '../../base/geometry.ts';
import { MOST_POINTERS, type SamMemory } from '../../networks/sam/contract.ts';
import { releaseAll, retainAll } from '../../runtime/tensor.ts';

/** For each frame, the box in which an object is expected may shrink to this, so that a half-hidden one is not cut off. */
const SHRINKING = 0.9;

/** An object on one frame, as SAM remembers it. */
export interface Moment {
  frame: number;
  window: Box;
  memory: SamMemory;
  pointer: Float32Array;
}

type Pointed = Pick<Moment, 'frame' | 'pointer'>;

/** What one object has done in the pass so far: where it was, and the frames that it recalls. */
export class Trail {
  /** For how many frames it has not been seen. */
  missing = 0;
  lastBox?: Box;
  /** Newest first. */
  #recent: Moment[] = [];
  #pointers: Pointed[] = [];
  #motion: Point = { x: 0, y: 0 };

  get recent(): Moment[] {
    return this.#recent;
  }

  get pointers(): Pointed[] {
    return this.#pointers;
  }

  /** Where it was last seen, and where its motion takes it. */
  get expected(): Box | undefined {
    const box = this.lastBox;
    return box && unionOf([box, { ...box, x: box.x + this.#motion.x, y: box.y + this.#motion.y }]);
  }

  /** With no box, it was not seen. */
  see(box: Box | undefined): void {
    const [last, follows] = [this.lastBox, this.missing === 0];
    this.missing = box ? 0 : this.missing + 1;
    if (!box) return;
    const [to, from] = [centreOf(box), centreOf(last && follows ? last : box)];
    this.#motion = { x: to.x - from.x, y: to.y - from.y };
    const span = (side: 'width' | 'height'): number => Math.max(box[side], SHRINKING * (last?.[side] ?? 0));
    this.lastBox = boxAround(to, { width: span('width'), height: span('height') });
  }

  /** Keeps the newest `frames` moments, and the pointers of more. */
  remember(moment: Moment, frames: number): void {
    this.#recent.unshift(retainAll(moment));
    releaseAll(this.#recent.splice(frames));
    this.#pointers = [{ frame: moment.frame, pointer: moment.pointer }, ...this.#pointers].slice(0, MOST_POINTERS);
  }

  dispose(): void {
    releaseAll(this.#recent.splice(0));
  }
}

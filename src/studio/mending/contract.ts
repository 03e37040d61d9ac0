import type { FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { ObjectId } from '../../masks/types.ts';

/** In source pixels, the most that an outline can be moved at once. */
export const MOST_RESHAPING = 200;
/** And how far it is moved unless a caller says otherwise. */
export const USUAL_PIXELS = { smooth: 2, grow: 1, shrink: 1 };

/** `smooth` rounds off what is narrower than about `pixels`. */
export type Reshaping =
  { kind: 'smooth' | 'grow' | 'shrink'; pixels: number } | { kind: 'fill-holes' } | { kind: 'remove-specks' };

/**
 * Changes to masks that need no tracking. Each is one undo step, and changes nothing if it fails or is stopped.
 * Those that resolve to a number give how many frames they changed.
 */
export interface MendingApi {
  /** The two exchange their masks in the range, with the references, approvals and attributes that are there. */
  swap(job: Job, a: ObjectId, b: ObjectId, range: FrameRange): Promise<number>;
  /** `into` gains the masks of `from`, which is deleted. */
  merge(job: Job, into: ObjectId, from: ObjectId): Promise<number>;
  /** → the id of a new object, which has the masks from that frame on. */
  split(job: Job, object: ObjectId, frame: number): Promise<ObjectId>;
  /** Empty masks, which no run changes. */
  markAbsent(job: Job, object: ObjectId, range: FrameRange): Promise<number>;
  /** Back to unlabelled, so that the next run tracks these frames. */
  clear(job: Job, object: ObjectId, range: FrameRange): Promise<number>;
  reshape(job: Job, object: ObjectId, range: FrameRange, reshaping: Reshaping): Promise<number>;
  /** Puts the mask of `frame` on the range's other frames. */
  copyMask(job: Job, object: ObjectId, frame: number, range: FrameRange): Promise<number>;
  /** Replaces the masks between the range's first frame and its last, which both need one. */
  interpolate(job: Job, object: ObjectId, range: FrameRange): Promise<number>;
  /** The other objects, those that are nearest to this one around a frame first. */
  nearestObjects(job: Job, object: ObjectId, frame: number): Promise<ObjectId[]>;
}

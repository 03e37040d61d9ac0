import type { Box, FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';

/** A mask whose expected IoU is below this is doubtful, and vouches for no other. */
export const DOUBTFUL_BELOW = 0.7;

/** Worst first: those that most often mean a mask on the wrong thing. */
export const PROBLEM_REASONS = [
  'swapped',
  'jumped',
  'lost',
  'came-back',
  'fell-to-pieces',
  'changed-size',
  'crossed',
  'doubtful',
  'unconfirmed',
  'new-shot',
] as const;
export type ProblemReason = (typeof PROBLEM_REASONS)[number];

export interface ObjectRange extends FrameRange {
  object: ObjectId;
}

/** An event in an object's track that deserves a look. */
export interface Problem extends ObjectRange {
  reason: ProblemReason;
  /** The object that it swapped or crossed with, which has the same problem. */
  other?: ObjectId;
}

export interface ReviewApi {
  /**
   * The trim's problems that nobody has approved, worst first. With `cutsFirst`, it waits until the trim has been
   * searched for cuts.
   */
  problems(job: Job, options?: { cutsFirst?: boolean }): Promise<Problem[]>;
  /** Where the object is on each of these frames. Where it has no mask, the nearest one stands in. */
  boxesOf(object: ObjectId, frames: number[]): Promise<(Box | undefined)[]>;
  /** Approves the masks in all these ranges, as one undo step. */
  approveAll(ranges: ObjectRange[]): Promise<void>;
  /** Where the latest run replaced a mask by a clearly different one, which nobody has approved or edited since. */
  changes(job: Job): Promise<ObjectRange[]>;
  /** The mask that the latest run replaced there, if it had pixels. */
  earlierMask(object: ObjectId, frame: number): Promise<CroppedMask | undefined>;
  /** Restores the masks that the latest run changed in this range, as touch-ups, which no run changes. */
  takeBack(job: Job, object: ObjectId, range: FrameRange): Promise<void>;
}

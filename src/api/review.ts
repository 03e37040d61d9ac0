import type { FrameRange } from '../base/geometry.ts';
import type { Remote } from '../base/rpc.ts';
import type { ObjectId } from '../masks/types.ts';
import type { StudioApi } from '../studio/contract.ts';
import type { ObjectRange, Problem } from '../studio/review/contract.ts';
import { type CallOptions, jobOf } from './arguments.ts';

export interface ScriptReview {
  /** The events in the trim that deserve a look, worst first. Approving their masks settles them. */
  problems(options?: CallOptions): Promise<Problem[]>;
  /** Where the latest run replaced masks by clearly different ones. */
  changes(): Promise<ObjectRange[]>;
  /** Restores the masks that the latest run changed in this range. No run changes them again. */
  takeBack(object: ObjectId, range: FrameRange): Promise<void>;
}

export function scriptReview(studio: () => Remote<StudioApi>): ScriptReview {
  return {
    problems: async (options) => studio().problems(jobOf(options), { cutsFirst: true }),
    changes: async () => studio().changes(jobOf()),
    takeBack: async (object, range) => studio().takeBack(jobOf(), object, range),
  };
}

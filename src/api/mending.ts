import type { FrameRange } from '../base/geometry.ts';
import type { Remote } from '../base/rpc.ts';
import type { ObjectId } from '../masks/types.ts';
import type { StudioApi } from '../studio/contract.ts';
import { USUAL_PIXELS } from '../studio/mending/contract.ts';
import { type CallOptions, jobOf } from './arguments.ts';

/**
 * Changes to masks that need no tracking. Each is one undo step, and changes nothing if it fails or is stopped. All
 * but `split` resolve to the number of frames that they changed.
 */
export interface ScriptMending {
  /** The two exchange their masks in the range, with the references, approvals and attributes that are there. */
  swap(a: ObjectId, b: ObjectId, range: FrameRange, options?: CallOptions): Promise<number>;
  /** `into` gains the masks of `from`, which is deleted. */
  merge(into: ObjectId, from: ObjectId, options?: CallOptions): Promise<number>;
  /** → the id of a new object, which has the masks from that frame on. */
  split(object: ObjectId, frame: number, options?: CallOptions): Promise<ObjectId>;
  /** Empty masks, which no run changes. */
  markAbsent(object: ObjectId, range: FrameRange, options?: CallOptions): Promise<number>;
  /** Back to unlabelled, so that the next run tracks these frames. */
  clear(object: ObjectId, range: FrameRange, options?: CallOptions): Promise<number>;
  smooth(object: ObjectId, range: FrameRange, pixels?: number, options?: CallOptions): Promise<number>;
  grow(object: ObjectId, range: FrameRange, pixels?: number, options?: CallOptions): Promise<number>;
  shrink(object: ObjectId, range: FrameRange, pixels?: number, options?: CallOptions): Promise<number>;
  fillHoles(object: ObjectId, range: FrameRange, options?: CallOptions): Promise<number>;
  removeSpecks(object: ObjectId, range: FrameRange, options?: CallOptions): Promise<number>;
  /** Puts the mask of `frame` on the range's other frames. */
  copyMask(object: ObjectId, frame: number, range: FrameRange, options?: CallOptions): Promise<number>;
  /** Replaces the masks between the range's first frame and its last, which both need one. */
  interpolate(object: ObjectId, range: FrameRange, options?: CallOptions): Promise<number>;
}

export function scriptMending(studio: () => Remote<StudioApi>): ScriptMending {
  const moveOutline =
    (kind: keyof typeof USUAL_PIXELS): ScriptMending['grow'] =>
    async (object, range, pixels = USUAL_PIXELS[kind], options = {}) =>
      studio().reshape(jobOf(options), object, range, { kind, pixels });

  return {
    swap: async (a, b, range, options) => studio().swap(jobOf(options), a, b, range),
    merge: async (into, from, options) => studio().merge(jobOf(options), into, from),
    split: async (object, frame, options) => studio().split(jobOf(options), object, frame),
    markAbsent: async (object, range, options) => studio().markAbsent(jobOf(options), object, range),
    clear: async (object, range, options) => studio().clear(jobOf(options), object, range),
    smooth: moveOutline('smooth'),
    grow: moveOutline('grow'),
    shrink: moveOutline('shrink'),
    fillHoles: async (object, range, options) =>
      studio().reshape(jobOf(options), object, range, { kind: 'fill-holes' }),
    removeSpecks: async (object, range, options) =>
      studio().reshape(jobOf(options), object, range, { kind: 'remove-specks' }),
    copyMask: async (object, frame, range, options) => studio().copyMask(jobOf(options), object, frame, range),
    interpolate: async (object, range, options) => studio().interpolate(jobOf(options), object, range),
  };
}

/** What the engine knows of a tracker at work on one clip. XMem++'s memory and SAM's each have an owner of this form. */
import type { Box, Size } from '../base/geometry.ts';
import type { CroppedMask, ObjectId, CanvasPlacement, Plane, RgbaImage } from '../masks/types.ts';
import type { FrameRequest } from '../media/contract.ts';
import type { MemorySettings } from '../networks/contract.ts';
import type { Keyed } from './similarity.ts';

export interface ClipFrames {
  pixels(frame: number, request?: FrameRequest): Promise<RgbaImage>;
}

/** A mask at source size that is followed, and not predicted. Its pixels are read on need. */
export interface GivenMask {
  /** Equal for the same pixels. */
  key?: number;
  box: Box;
  read(): Promise<CroppedMask>;
}

/** An object with no mask is absent. */
export type GivenMasks = Map<ObjectId, GivenMask | undefined>;

export interface ObjectPrediction {
  id: ObjectId;
  /** Log-odds against the background. The highest above 0 takes a pixel. They cover the frame, unless `within` is set. */
  logits: Plane;
  /** The object is nowhere else. */
  within?: CanvasPlacement;
  /** The expected IoU, 0 to 1. */
  quality?: number;
  /** If it is empty because it had landed on other objects, these. */
  rivals?: ObjectId[];
}

export interface MemoryGauges {
  referenceFrames: number;
  workingFrames: number;
  longTermElements: number;
  cachedFrames: number;
  cacheBytes: number;
}

export interface PassOutline {
  frames: number[];
  /** Whether the first frame follows the one that was stepped last. */
  continues: boolean;
  /** For each object, the frames of the references in which it has pixels. */
  marked: Map<ObjectId, number[]>;
}

export interface FrameTask {
  frame: number;
  /** The frames that will follow. */
  upcoming: number[];
  /** An object that is left out is forgotten, but for its references. */
  objects: ObjectId[];
  given?: GivenMasks;
  /** These have had this frame already, and keep their memory. Only if the tracker `keepsObjectsApart`. */
  waiting?: ObjectId[];
  /** Set if a detector checks the masks at the end of the pass. Missing objects need be searched for only there. */
  isChecked?: boolean;
  /** Whether the likeliest mask is wanted, however unlikely it is. */
  proposes?: boolean;
}

export interface ClipTracker {
  readonly gauges: MemoryGauges;
  /** Whether each object has a memory of its own, which another's start or references leave alone. */
  readonly keepsObjectsApart?: boolean;
  /** Without masks, it takes the frame out of the references. */
  setReference(frame: number, masks: GivenMasks | undefined, augment: boolean): Promise<void>;
  /** Announces a pass. One with no frames says that the run is over. */
  begin(pass: PassOutline): void;
  /** → the objects that were not given. */
  step(task: FrameTask): Promise<ObjectPrediction[]>;
  /** Empties all memory but the references. */
  forget(): void;
  /** The grid of `keysOf`. */
  readonly grid: Size;
  /** For suggestions: the whole frame's keys. The caller releases them. */
  keysOf(frame: number): Promise<Keyed>;
  dispose(): Promise<void>;

  // SAM has none of the rest: its memory has no such settings, and it encodes crops that depend on the masks.

  /** Changes to the defaults of XMem++'s memory. They apply at once, even in mid-run. */
  configure?(memory: Partial<MemorySettings>): void;
  /** Caches one more frame, from `from` onwards and round again. False once there is none to do. */
  prefetch?(from: number, frameCount: number): Promise<boolean>;
  /** Shows the listener the whole frames' keys that tracking computes anyway. */
  watchKeys?(listener: (frame: number, keys: Keyed) => void): void;
}

/** The inference worker. It stores nothing, so that a crash or a lost GPU costs only its caches. */
import type { Box, FrameRange, Point, Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { DetectionSettings, BoxTrack } from '../detect/contract.ts';
import type { CroppedMask, Matte, ObjectId } from '../masks/types.ts';
import type { ClickSettings, Extent, MemorySettings, ModelDescription, Prompt, Quality } from '../networks/contract.ts';
import type { BoxProposal } from '../networks/detr/contract.ts';
import type { BackendChoice, BackendInfo } from '../runtime/contract.ts';
import type { ClipFrames, MemoryGauges, ObjectPrediction } from '../vos/contract.ts';

export type { BackendChoice, BackendInfo, ClickSettings, MemorySettings, ModelDescription, Prompt, Quality };
export type { Extent, MemoryGauges, ObjectPrediction };

/** A user's checkpoint. Equal ids mean equal bytes. */
export interface ModelFile {
  id: string;
  name: string;
  blob: Blob;
}

export interface TrackingOptions {
  quality: Quality;
  /** Changes to the tracker's defaults. */
  memory: Partial<MemorySettings>;
  /** Also tracks the mirror image, and averages. */
  mirror: boolean;
  /** Tracks at each of these multiples of the working size, and averages. */
  scales: number[];
  /** Adds XMem++'s eleven altered copies of each reference. */
  augmentReferences: boolean;
}

/** Without a file, `quality` chooses a model that ships with the app. */
export interface EngineSettings extends TrackingOptions {
  tracker?: ModelFile;
  clicker?: ModelFile;
  scribbler?: ModelFile;
}

export interface ClipShape extends Size {
  frameCount: number;
}

/** One object's stored mask on one frame. What it names never changes, whatever is edited meanwhile. */
export interface MaskKey {
  frame: number;
  object: ObjectId;
  /** None if the object is absent. */
  key?: number;
  /** The mask's bounding box, where the store knows it without reading the pixels. */
  box?: Box;
}

/** How the engine reads the project. Pass it with `proxy`. */
export interface ClipAccess extends ClipFrames {
  mask(key: MaskKey): Promise<CroppedMask>;
}

/** One object, tracked over neighbouring frames. `from` may be after `to`. */
export interface Pass {
  object: ObjectId;
  from: number;
  to: number;
  /** The object's mask on the frame before `from`. Without one, it is looked for with the references alone. */
  seed?: MaskKey;
}

/** Passes that go the same way over the same frames, so that their objects share the encoder and compete for pixels. */
export interface Sweep {
  step: 1 | -1;
  /** The passes of one object do not overlap. */
  passes: Pass[];
  /** Each object of a pass needs one in which it has pixels. */
  references: MaskKey[];
  /** Set if the seeds are masks that the last sweep made. If it stopped just there, its memory serves on. */
  resumes?: boolean;
  /** Set if the passes ask for a person's answer: the likeliest mask is then wanted, however unlikely it is. */
  proposes?: boolean;
  /** Set if a detector checks the masks of the last frame, so that the tracker may spend less. */
  isChecked?: boolean;
}

export interface FramePrediction {
  frame: number;
  objects: ObjectPrediction[];
  memory: MemoryGauges;
}

/** Takes a frame's predictions. → the objects whose passes end there. */
export type Deliver = (prediction: FramePrediction) => Promise<ObjectId[]>;

/** A frame, with the masks that suggestions go by. */
export interface MaskedFrame {
  frame: number;
  masks: MaskKey[];
}

export interface SuggestionSettings {
  count: number;
  /** α: how far the mask weights the keys, 0 to 1. */
  maskWeight: number;
  /** Frames with less mask than this, in per cent of the frame, are passed over. */
  smallestMask: number;
}

export interface InteractionRequest {
  frame: number;
  /** Changes when an interaction starts afresh. */
  interaction: number;
  /** The mask before the first prompt, and before the last. A network that joins in late starts from the second. */
  start?: CroppedMask;
  latest?: CroppedMask;
  /** All prompts so far, in source pixels. A shorter list than before undoes. */
  prompts: Prompt[];
  settings: Partial<ClickSettings>;
}

/** The object's new mask, at source size: 255 on the object, else 0. */
export interface InteractionResult extends Matte {
  /** How a first click was read, if the model offers other readings. */
  extent?: Extent;
}

export interface LookAlikeRequest {
  frame: number;
  example: CroppedMask;
  /** The masks of other objects, which are not proposed again. */
  taken: CroppedMask[];
}

export interface DetectionRequest {
  detector: ModelFile;
  /** The frames to look through. No track goes from one of these into the next. */
  shots: FrameRange[];
  settings: DetectionSettings;
}

/** Keeps what the detector saw on each frame, so that a stopped run loses nothing. Pass it with `proxy`. */
export interface DetectionStore {
  read(frame: number): Promise<BoxProposal[] | undefined>;
  write(frame: number, proposals: BoxProposal[]): Promise<void>;
}

export interface EngineStatus {
  backend: BackendInfo;
  tracker: string;
  /** Whether the tracker has XMem++'s memory, which `memory` and `augmentReferences` are for. */
  usesMemorySettings: boolean;
  /** Whether the click model is SAM: it has previews, and of the click settings it reads `threshold` and `zoomIn`. */
  previewsClicks: boolean;
  /** For the user: that a setting means nothing to this tracker, or why SAM is not in use. */
  notes: string[];
  memoryDefaults: MemorySettings;
  clickDefaults: ClickSettings;
}

export type TimedStage = 'readingFrames' | 'keyEncoder' | 'memoryRead' | 'decoder' | 'valueEncoder' | 'saving';
/** In milliseconds. */
export type StageTimes = Partial<Record<TimedStage, number>>;

/** Calls may overlap: while a click waits or is answered, no other call begins on a frame. */
export interface EngineApi {
  /** Call it once, before all else. `modelsUrl` is absolute and ends in a slash. */
  start(backend: BackendChoice, modelsUrl: string): Promise<BackendInfo>;
  /** Loads the tracker, and a click model that the user brought. A shipped one waits for a click. Cheap if little changed. */
  configure(job: Job, settings: EngineSettings): Promise<EngineStatus>;
  /** Forgets the previous clip, with its memory and features. */
  open(shape: ClipShape, clip: ClipAccess): Promise<void>;
  /** Waits for `deliver` (pass it with `proxy`) before running more than a frame ahead. */
  track(job: Job, sweep: Sweep, deliver: Deliver): Promise<void>;
  /** Fills the feature cache from a frame onwards, yielding to other calls. */
  prefetch(job: Job, from: number): Promise<void>;
  /** Empties working and long-term memory. References stay. */
  clearMemory(): Promise<MemoryGauges>;
  /** Those of `others` to annotate next, best first. */
  suggest(job: Job, chosen: MaskedFrame[], others: MaskedFrame[], settings: SuggestionSettings): Promise<number[]>;
  /** A job that is stopped ends before the next look at the picture. */
  interact(job: Job, request: InteractionRequest): Promise<InteractionResult>;
  /**
   * Encodes a frame for clicks, if the click model works that way. With a point, → what a first click there would
   * select, as a small matte that covers the frame.
   */
  preview(frame: number, at?: Point): Promise<Matte | undefined>;
  /** The masks of things that look like the example, most similar first. It uses SAM, whatever the quality. */
  lookAlikes(job: Job, request: LookAlikeRequest): Promise<CroppedMask[]>;
  /** Finds objects with a detector, at the configured quality. It looks only at the frames that `store` lacks. */
  detect(job: Job, request: DetectionRequest, store: DetectionStore): Promise<BoxTrack[]>;
  /** Turns the timing of stages on or off, and returns the times since the last call. */
  timeStages(on: boolean): Promise<StageTimes>;
  /** Throws InputError, naming the cause, for a file that is no known network. */
  describeModel(file: ModelFile): Promise<ModelDescription>;
}

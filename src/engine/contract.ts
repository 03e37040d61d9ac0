/** The inference worker. It stores nothing, so that a crash or a lost GPU costs only its caches. */
import type { FrameRange, Point, Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { DetectionSettings, Track } from '../detect/contract.ts';
import type { Matte, ObjectId } from '../masks/types.ts';
import type { ClickSettings, Extent, MemorySettings, ModelDescription, Prompt, Quality } from '../networks/contract.ts';
import type { BackendChoice, BackendInfo } from '../runtime/contract.ts';
import type { ClipAccess, MemoryGauges, ObjectPrediction } from '../vos/contract.ts';

export type { BackendChoice, BackendInfo, ClickSettings, MemorySettings, ModelDescription, Prompt, Quality };
export type { ClipAccess, Extent, MemoryGauges, ObjectPrediction };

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

/** Objects whose masks on one frame are settled. One with no pixels there is absent. */
export interface KnownMasks {
  frame: number;
  objects: ObjectId[];
}

export interface Reference extends KnownMasks {
  /** Must change whenever the masks of these objects on this frame do. */
  revision: number;
}

export interface PropagationRequest {
  /** `full` clears memory and covers the range outwards from the references; the others keep memory, and run from `start`. */
  direction: 'forward' | 'backward' | 'full';
  start: number;
  range: FrameRange;
  /** The objects to track. Each needs a reference in which it has pixels. */
  objects: ObjectId[];
  references: Reference[];
  /** A person's other work. It is followed, and never predicted. */
  edits: KnownMasks[];
  /** The objects whose stored masks on `start` are good enough to start from. */
  seeded: ObjectId[];
  /** Whether an object first marked after the earliest reference enters there, or is also looked for before. */
  lateObjects: 'enter' | 'search';
  /** Makes a `full` run track only until its masks agree with the stored ones. */
  changes?: Changes;
}

/** Where to start from, when every frame of the range has stored masks. */
export interface Changes {
  /** The frames that a person changed since the stored masks were made. */
  corrected: number[];
  /** Frames whose stored masks may be wrong, which a correction far away may mend. */
  doubtful: number[];
}

export interface FramePrediction {
  frame: number;
  /** Only the objects to be written on this frame. */
  objects: ObjectPrediction[];
  memory: MemoryGauges;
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
  object: ObjectId;
  /** Changes when an interaction starts afresh from the object's stored mask. */
  interaction: number;
  /** All prompts so far, in source pixels. A shorter list than before undoes. */
  prompts: Prompt[];
  settings: Partial<ClickSettings>;
}

/** The object's new mask, at source size: 255 on the object, else 0. */
export interface InteractionResult extends Matte {
  /** How a first click was read, if the model offers other readings. */
  extent?: Extent;
}

export interface EngineStatus {
  backend: BackendInfo;
  tracker: string;
  /** Whether the tracker has XMem++'s memory, which `memory` and `augmentReferences` are for. */
  usesMemorySettings: boolean;
  /** Whether the click model is SAM: it has previews, and of the click settings it reads `threshold` and `zoomIn`. */
  previewsClicks: boolean;
  /** That a setting means nothing to this tracker, or why SAM is not in use. */
  notes: string[];
  memoryDefaults: MemorySettings;
  clickDefaults: ClickSettings;
}

export type TimedStage = 'readingFrames' | 'keyEncoder' | 'memoryRead' | 'decoder' | 'valueEncoder' | 'saving';
/** In milliseconds. */
export type StageTimes = Partial<Record<TimedStage, number>>;

/** Calls may overlap: a click made during propagation runs between two frames. */
export interface EngineApi {
  /** Once, first. `modelsUrl` is absolute and ends in a slash. */
  start(backend: BackendChoice, modelsUrl: string): Promise<BackendInfo>;
  /** Loads the tracker, and a click model that the user brought. A shipped one waits for a click. Cheap if little changed. */
  configure(job: Job, settings: EngineSettings): Promise<EngineStatus>;
  /** Forgets the previous clip, with its memory and features. */
  open(shape: ClipShape, clip: ClipAccess): Promise<void>;
  /** Waits for `deliver` (pass it with `proxy`) before running more than a frame ahead. */
  propagate(
    job: Job,
    request: PropagationRequest,
    deliver: (prediction: FramePrediction) => Promise<void>,
  ): Promise<void>;
  /** Fills the feature cache from a frame onwards, yielding to other calls. */
  prefetch(job: Job, from: number): Promise<void>;
  /** Empties working and long-term memory. References stay. */
  clearMemory(): Promise<MemoryGauges>;
  /** The frames to annotate next, best first. */
  suggest(job: Job, chosen: number[], settings: SuggestionSettings): Promise<number[]>;
  interact(request: InteractionRequest): Promise<InteractionResult>;
  /**
   * Encodes a frame for clicks, if the click model works that way. With a point, → what a first click there would
   * select, as a small matte that covers the frame.
   */
  preview(frame: number, at?: Point): Promise<Matte | undefined>;
  /** Finds objects with a detector, at the configured quality. A second call looks only at frames not yet seen. */
  detect(job: Job, detector: ModelFile, settings: DetectionSettings): Promise<Track[]>;
  /** Turns the timing of stages on or off, and returns the times since the last call. */
  timeStages(on: boolean): Promise<StageTimes>;
  /** Throws InputError, naming the cause, for a file that is no known network. */
  describeModel(file: ModelFile): Promise<ModelDescription>;
}

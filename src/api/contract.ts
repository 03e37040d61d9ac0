/** `window.maskreel`: the app without its interface. The command line is written against it. */
import type { OutputFile } from '../base/files.ts';
import type { FrameRange } from '../base/geometry.ts';
import type { DetectionSettings, BoxTrack } from '../detect/contract.ts';
import type { BackendChoice, BackendInfo, Prompt } from '../engine/contract.ts';
import type { ReadingChoices } from '../formats/contract.ts';
import type { CroppedMask, LabelMap, Matte, ObjectId, ObjectInfo } from '../masks/types.ts';
import type { FootageInfo } from '../media/contract.ts';
import type {
  ClipChanges,
  CollectionSettings,
  CollectionSummary,
  CollectionView,
  DatasetReport,
  DatasetRequest,
  ListedClass,
  MasksReport,
  ObjectClass,
  PartReport,
  PartRequest,
  PropagationReport,
} from '../studio/collections/contract.ts';
import type {
  EditOptions,
  ExportFormat,
  ExportReport,
  ExportRequest,
  ImportEffect,
  ImportPreview,
  ImportScope,
  ProjectSettings,
  PropagateOptions,
  Proposal,
  StoredModel,
  SuggestOptions,
  Unfinished,
} from '../studio/contract.ts';
import type { CallOptions, ScriptFile } from './arguments.ts';
import type { ScriptAttribute } from './attributes.ts';
import type { BenchmarkReport } from './benchmark.ts';
import type { ScriptMending } from './mending.ts';
import type { ScriptReview } from './review.ts';

export interface ScriptApi {
  /** Only before any other call. The default is `auto`. */
  useBackend(backend: BackendChoice): void;
  /** Makes a project from footage, an XMem++ workspace or a project file, and closes the one opened before. */
  open(files: Iterable<ScriptFile>, options?: CallOptions): Promise<ScriptProject>;
  /** Makes a collection of videos, folders of frames, project files or a DAVIS-style folder, with their masks. */
  createCollection(files: Iterable<ScriptFile>, options?: CallOptions): Promise<ScriptCollection>;
  listCollections(): Promise<CollectionSummary[]>;
  /** One that `listCollections` names. */
  openCollection(id: string): Promise<ScriptCollection>;
  listFormats(): Promise<ExportFormat[]>;
  /** Stores a checkpoint. Its id can then be given to `configure`. */
  addModel(file: ScriptFile, options?: CallOptions): Promise<StoredModel>;
}

export interface ScriptObject extends ObjectInfo {
  /** The frames on which a person marked it, or imported a reference, ascending. */
  references: number[];
  /** The ranges over which its masks are approved, ascending. */
  approved: FrameRange[];
}

export interface ScriptProject extends ScriptReview, ScriptMending, ScriptAttribute {
  readonly footage: FootageInfo;
  objects(): Promise<ScriptObject[]>;
  /** The frames on which any object has a mask or is marked absent, ascending. */
  labelledFrames(): Promise<number[]>;
  settings(): Promise<ProjectSettings>;
  /** An unknown key or an impossible value rejects the call, and changes nothing. */
  configure(settings: Partial<ProjectSettings>): Promise<void>;
  /**
   * Loads the models, which otherwise happens on need, and says where they run. `notes` say which settings mean nothing
   * to them, and whether the light model stands in for SAM.
   */
  loadModels(options?: CallOptions): Promise<BackendInfo & { notes: string[] }>;
  /** Every mask becomes a reference. A lone mask that names no frame goes to `frame`, which is 0 by default. */
  importMasks(
    files: Iterable<ScriptFile>,
    options?: CallOptions & ReadingChoices & Omit<ImportScope, 'mapping'> & { frame?: number },
  ): Promise<ImportPreview & { effect: ImportEffect }>;
  /** With the lowest free id, unless one is given. */
  addObject(id?: ObjectId): Promise<ObjectId>;
  /** How far from the object's masks matting looks for its true edge, in pixels. Without it, the usual width. */
  setSoftWidth(object: ObjectId, width?: number): Promise<void>;
  /** Its `category` is its class. With a `parent`, it is a part of that object. */
  updateObject(id: ObjectId, changes: Partial<Omit<ObjectInfo, 'id'>>): Promise<void>;
  /** A click, scribble or box, added to the earlier ones on this frame and object. */
  prompt(frame: number, object: ObjectId, prompt: Prompt, options?: EditOptions): Promise<void>;
  /** No run changes the masks that the object has in this range. */
  approve(object: ObjectId, range: FrameRange): Promise<void>;
  unapprove(object: ObjectId, range: FrameRange): Promise<void>;
  /** The objects that have untracked or stale frames, or unanswered shots, in a range, or in the trim. */
  unfinished(range?: FrameRange): Promise<Unfinished[]>;
  propagate(
    options?: CallOptions & Pick<PropagateOptions, 'range' | 'objects' | 'lateObjects' | 'everyFrame'>,
  ): Promise<void>;
  /** The ranges between cuts, over the whole footage. */
  shots(options?: CallOptions): Promise<FrameRange[]>;
  /** A cut goes by the first frame of the shot after it. */
  addCuts(frames: number[]): Promise<void>;
  removeCuts(frames: number[]): Promise<void>;
  /** The likeliest mask of the object in this frame's shot, or with `wholeShot: false` on this frame. No mask changes. */
  propose(
    object: ObjectId,
    frame: number,
    options?: CallOptions & { wholeShot?: boolean },
  ): Promise<Proposal | undefined>;
  /** Makes an object's latest proposal a reference. The next run tracks its shot. */
  acceptProposal(proposal: Pick<Proposal, 'object' | 'frame'>): Promise<void>;
  /** Says that the object is nowhere in the shots of these frames. */
  markAbsentFromShots(object: ObjectId, frames: number[]): Promise<void>;
  /** The frames to annotate next, best first. */
  suggest(options?: CallOptions & Partial<SuggestOptions>): Promise<number[]>;
  /** `detector` is the id that `addModel` gave for the detector's file. */
  findObjects(detector: string, options?: CallOptions & Partial<DetectionSettings>): Promise<BoxTrack[]>;
  /** Gives each thing of these classes one tracked object, whenever it enters. It carries on a call that was stopped. */
  find(detector: string, classes: string[], options?: CallOptions): Promise<void>;
  /** The masks of the things on a frame that look like an object there. Nothing is stored. */
  lookAlikes(object: ObjectId, frame: number, options?: CallOptions): Promise<CroppedMask[]>;
  /** Makes a new object of each. */
  addLookAlikes(object: ObjectId, frame: number, masks: CroppedMask[]): Promise<ObjectId[]>;
  /** Times a pass, some clicks on the middle frame, and another pass. Their masks stay in the project. */
  benchmark(options?: CallOptions): Promise<BenchmarkReport>;
  /** By frame and object, the IoU that each tracked mask is expected to have. Only SAM and the light model say. */
  qualities(): Promise<Record<number, Record<ObjectId, number | undefined>>>;
  /** One id for each pixel: in 8 bits, or in 16 if an object has an id above 254. */
  labels(frame: number): Promise<LabelMap>;
  /** The object's whole mask, with what lies under other objects: 255 on it, else 0. */
  mask(frame: number, object: ObjectId): Promise<Matte>;
  /** Writes the format's one file, or else a zip, and closes `sink`. */
  export(
    format: string,
    sink: WritableStream<Uint8Array>,
    options?: CallOptions & ExportRequest,
  ): Promise<ExportReport>;
  /** Hands the format's files to `write`, one at a time. It must read a stream to its end. */
  exportFiles(
    format: string,
    write: (file: OutputFile) => Promise<void>,
    options?: CallOptions & ExportRequest,
  ): Promise<ExportReport>;
  /** As `exportFiles`, with the files at their places in a data set that the caller finishes. The command line's way. */
  exportPart(
    format: string,
    write: (file: OutputFile) => Promise<void>,
    options: CallOptions & PartRequest,
  ): Promise<PartReport>;
  /** The project stays in the app's list. */
  close(): Promise<void>;
  delete(): Promise<void>;
}

/** Many clips with one list of classes. A `clip` is the `id` that `view` gives. */
export interface ScriptCollection {
  readonly id: string;
  /** How the files that it was made from were read, and which were left out. */
  readonly notes: string[];
  view(): Promise<CollectionView>;
  /** Passes over the clips that the collection has. Returns notes. */
  add(files: Iterable<ScriptFile>, options?: CallOptions): Promise<string[]>;
  /** Gives each clip the masks that are named after it. */
  importMasks(files: Iterable<ScriptFile>, options?: CallOptions): Promise<MasksReport>;
  /** Takes back the latest change of the classes, or import of masks. Returns notes. */
  undo(options?: CallOptions): Promise<string[]>;
  /** Opens a clip, and closes the project opened before. */
  open(clip: string): Promise<ScriptProject>;
  updateClip(clip: string, changes: ClipChanges): Promise<void>;
  /** For every clip. */
  configure(settings: CollectionSettings): Promise<void>;
  /** Replaces the list, from a file or an array. Classes in use that it lacks stay, after it. Returns notes. */
  setClasses(classes: ScriptFile | (string | ListedClass)[], options?: CallOptions): Promise<string[]>;
  updateClass(name: string, changes: Partial<ObjectClass>, options?: CallOptions): Promise<void>;
  deleteClass(name: string, options?: CallOptions): Promise<void>;
  /** Closes the open project, and tracks every marked clip. After a stop or a reload, call it again to carry on. */
  propagateAll(options?: CallOptions): Promise<Omit<PropagationReport, 'finished'>>;
  /** Writes a zip, and closes `sink`. */
  export(
    format: string,
    sink: WritableStream<Uint8Array>,
    options?: CallOptions & DatasetRequest,
  ): Promise<DatasetReport>;
  /** Hands the files to `write`, one at a time. It must read a stream to its end. */
  exportFiles(
    format: string,
    write: (file: OutputFile) => Promise<void>,
    options?: CallOptions & DatasetRequest,
  ): Promise<DatasetReport>;
  /** With its clips. */
  delete(options?: CallOptions): Promise<void>;
}

declare global {
  interface Window {
    maskreel: ScriptApi;
  }
}

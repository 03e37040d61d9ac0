/** What the page and the script API can ask of the studio worker. Everything here is plain data. */
import type { ErrorCode } from '../base/errors.ts';
import type { NamedBlob, OutputFile } from '../base/files.ts';
import type { Box, FrameRange, Point, Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type {
  BackendChoice,
  ClickSettings,
  EngineStatus,
  Extent,
  MemoryGauges,
  Prompt,
  StageTimes,
  SuggestionSettings,
  TrackingOptions,
} from '../engine/contract.ts';
import type { ClassInfo, FoundObject, ImportOptions, Placement, ReadingChoices } from '../formats/contract.ts';
import type {
  CroppedMask,
  EdgeSettings,
  LabelMap,
  MaskState,
  Matte,
  ObjectId,
  ObjectInfo,
  Redacted,
  Redaction,
  SoftBand,
  ViewMode,
} from '../masks/types.ts';
import type { FootageInfo, FootageLook } from '../media/contract.ts';
import type { Finding, FindRequest, LateObjects, ShotStatus } from '../workspace/records.ts';
import type { AttributeApi } from './attributes/contract.ts';
import type { CollectionApi } from './collections/contract.ts';
import type { ExportFormat, ExportReport, ExportRequest } from './exporting/contract.ts';
import type { FindingApi, StoredModel } from './finding/contract.ts';
import type { MendingApi } from './mending/contract.ts';
import type { ReviewApi } from './review/contract.ts';
import type { Tone } from './viewing/tone.ts';

export type { ExportFormat, ExportReport, ExportRequest, StoredModel };

export interface ProjectSummary extends Size {
  id: string;
  name: string;
  frameCount: number;
  objectCount: number;
  /** Milliseconds since 1970. */
  modified: number;
  bytes: number;
  thumbnail?: Blob;
}

export interface StudioObject extends ObjectInfo {
  hidden: boolean;
  /** No tool, import or propagation changes a locked object's pixels. */
  locked: boolean;
  band?: SoftBand;
  found?: Finding;
}

/** One object on one frame, without its pixels. */
export interface MaskSummary {
  state: MaskState;
  /** In source pixels. */
  area: number;
  /** The tracker's expected IoU, 0 to 1. */
  quality?: number;
  /** No run changes it, and it is never stale. */
  approved?: true;
  /** Set if it is empty because the object has no reference in this shot. */
  shot?: ShotStatus;
}

/** Objects that are not listed are unlabelled on the frame. */
export type FrameSummary = Record<ObjectId, MaskSummary>;

/** The frames of one object that tracking has yet to reach, and those whose masks rest on old references. */
export interface Unfinished {
  object: ObjectId;
  untracked: number[];
  stale: number[];
  /** The shots, if any, in which it has no reference and nobody has said whether it is there. No run settles them. */
  unanswered?: FrameRange[];
  /** Why a run would pass it over. */
  obstacle?: 'locked' | 'no-reference';
}

/** The likeliest mask of an object on a frame, from its references in other shots. */
export interface Proposal {
  object: ObjectId;
  frame: number;
  mask: CroppedMask;
  /** The tracker's expected IoU. It says how good the outline is, and little of whether the thing is the right one. */
  quality?: number;
  /** False if a tracked mask of this quality would be doubtful. */
  isSure: boolean;
}

export interface Suggestion {
  frame: number;
  /** The object that is doubtful there. XMem++'s rule names none. */
  object?: ObjectId;
}

export interface NewObject extends Partial<ObjectInfo> {
  /** Set if a mark needs it, so that the two are one undo step. */
  forMark?: boolean;
}

export interface ProjectSettings extends TrackingOptions, FootageLook {
  /** Ids of stored models. Without one, the quality chooses a model that ships with the app. */
  tracker?: string;
  clicker?: string;
  scribbler?: string;
  clicks: Partial<ClickSettings>;
  /** With `search`, an object marked late is also looked for in earlier frames. */
  lateObjects: LateObjects;
  edges: EdgeSettings;
  /** How objects are cut out or hidden, where an export does not say: see ExportRequest. */
  matting?: boolean;
  background?: string;
  redaction?: Redaction;
  redact?: Redacted;
  /** Set for that task: a search also covers doubtful detections, and a privacy video all frames that it has not searched. */
  hidesEveryone?: boolean;
  /** The frames that a search has been through. */
  searched?: FrameRange[];
  /** The objects that views with targets leave out. */
  notTargets?: ObjectId[];
  /** The classes that imported files listed, in the order of their ids, which exports keep. */
  importedClasses?: ClassInfo[];
  /** The part of the footage that is worked on. Propagation and exports keep to it unless told otherwise. */
  trim?: FrameRange;
}

/** The interaction in progress. */
export interface InteractionState {
  frame: number;
  object: ObjectId;
  prompts: Prompt[];
  /** How its one click was read, if there are other readings. */
  extent?: Extent;
  /** The objects that kept pixels which the prompts asked for. */
  withheld: ObjectId[];
  /** Whether the first prompt took the place of a tracked mask. */
  replaced?: boolean;
  /** The object that a new one lies in, and may be a part of. */
  inside?: ObjectId;
}

/** A project without its masks. */
export interface ProjectState {
  name: string;
  objects: StudioObject[];
  settings: ProjectSettings;
  suggestions: Suggestion[];
  /** The first frame of each shot but the first, as far as the footage has been searched. */
  cuts: number[];
  /** The names of the steps that undo and redo would take, such as "Brush stroke". */
  undo?: string;
  redo?: string;
  interaction?: InteractionState;
  /** The run that was paused or cut short. Pass it to `propagate` with `resume` to carry on. */
  paused?: PropagateOptions;
  /** The file name of the `layered` view's picture. */
  layer?: string;
}

/**
 * Whether the browser holds a copy of the footage. `unsaved` footage works until the tab closes. With `missing`
 * footage the masks show on grey, and can be edited and exported, until `supplyFootage` is called.
 */
export type SourceState = 'copying' | 'saved' | 'unsaved' | 'missing';

export interface OpenedProject {
  id: string;
  footage: FootageInfo;
  state: ProjectState;
  frames: [frame: number, summary: FrameSummary][];
  source: SourceState;
  /** When it last changed, in milliseconds since 1970. */
  modified: number;
  /** To be shown on opening: that a run was cut short and what was kept, or how a workspace's masks were read. */
  notices: string[];
}

export type EngineState =
  { phase: 'idle' | 'loading' } | ({ phase: 'ready' } & EngineStatus) | { phase: 'failed'; message: string };

/** `project`, `masks` and `staleness` are sent only once the change is stored. */
export type StudioEvent =
  /** The objects, which may be many, are left out unless they have changed. */
  | { kind: 'project'; state: Omit<ProjectState, 'objects'>; objects?: StudioObject[] }
  /** Without a summary, the object is unlabelled there. */
  | { kind: 'masks'; masks: [frame: number, object: ObjectId, summary?: MaskSummary][] }
  /** The frames on which an object's predictions have become stale, or up to date again. */
  | { kind: 'staleness'; object: ObjectId; stale: Int32Array; fresh: Int32Array }
  | { kind: 'source'; state: SourceState }
  | { kind: 'engine'; state: EngineState }
  /** The open project has changed. */
  | { kind: 'stored'; id: string; modified: number }
  /** A worker has long owed an answer, or has answered at last. */
  | { kind: 'silence'; worker: 'studio' | 'engine'; isSilent: boolean }
  | { kind: 'memory'; gauges: MemoryGauges }
  | { kind: 'problem'; code: ErrorCode; message: string };

/** In source pixels. A stroke's `radius` is at pressure 1, which is the default. */
export type Edit =
  | { kind: 'stroke'; points: (Point & { pressure?: number })[]; radius: number; erase: boolean }
  /** Widens the object's soft band on every frame, and changes no mask. */
  | { kind: 'hair'; points: Point[]; radius: number; erase: boolean }
  | { kind: 'polygon'; points: Point[]; erase: boolean }
  | { kind: 'fill-holes' }
  | { kind: 'remove-specks' }
  /** Back to unlabelled. */
  | { kind: 'clear' }
  /** The object is not in this frame. Tracking treats that as a reference. */
  | { kind: 'absent' };

export interface EditOptions {
  /** Keeps the change on its frame: it becomes no reference, and makes nothing stale. A reference stays one. */
  touchUp?: boolean;
}

export interface ViewStyle {
  mode: ViewMode;
  /** Of the objects' colours, 0 to 1, where 0.5 is the usual strength of each mode. */
  opacity: number;
  /** The objects that `popup`, `layered`, `matte` and `cutout` keep. All visible ones if not given. */
  targets?: ObjectId[];
  /** Previews these edges as they would be exported. */
  edges?: EdgeSettings;
  /** Shows just these objects, hidden or not. */
  only?: ObjectId[];
  /** For `matte` and `cutout`. */
  matting?: boolean;
  /** For `cutout`: a CSS colour, `blur` or `layer`. */
  background?: string;
  /** For `privacy`. */
  redaction?: Redaction;
  redact?: Redacted;
  /** Tints what the hair brush painted for this object. */
  hair?: ObjectId;
}

/** The edge of an object's whole mask, with what lies under others. */
export interface OutlinePath {
  object: ObjectId;
  /** The data of an SVG path, in source pixels. */
  path: string;
}

export interface RenderRequest {
  frame: number;
  /** The bare frame if not given. */
  view?: ViewStyle;
  /** Adjusts the footage, and not the masks' colours. */
  tone?: Tone;
  /** The part wanted, in source pixels; all by default. */
  crop?: Box;
  size: Size;
  /** Thumbnails have their own decoder, and wait for the main picture. */
  thumbnail?: boolean;
  /** Waits for matting as an export has it. Otherwise a quick draft may stand in. */
  exact?: boolean;
  /** A request that is still waiting is dropped, with an AbortError, when a newer one names the same viewer. */
  viewer?: string;
}

export interface PropagateOptions {
  direction: 'forward' | 'backward' | 'full';
  /** Where `forward` and `backward` begin. */
  start?: number;
  /** The project's trim by default, or else all frames. */
  range?: FrameRange;
  /** All that are marked and not locked, by default. */
  objects?: ObjectId[];
  /** The project's setting by default. */
  lateObjects?: LateObjects;
  /** Otherwise a run leaves masks that are up to date, and follows corrections as far as they change the others. */
  everyFrame?: boolean;
  /** Makes it part of the run that was stopped, and of its undo step. */
  resume?: boolean;
  /** Searches the range for cuts in one pass before tracking. That decodes least, but the first mask comes later. */
  cutsFirst?: boolean;
  /** With `full`: also finds every thing of these classes, whenever it enters, and gives each one a track. */
  find?: FindRequest;
}

export interface PropagateResult {
  finished: boolean;
  /** Set if there was nothing to track. */
  wasUpToDate?: true;
}

/** What an import would do, to be shown before it is applied. */
export interface ImportPreview {
  objects: FoundObject[];
  frames: number[];
  /** The frame that each file got, where a format has a file or a name for each frame. */
  placements?: Placement[];
  notes: string[];
  /** Whether any of its masks is only a box. */
  hasBoxes: boolean;
}

export type ImportReading = ReadingChoices & Pick<ImportOptions, 'asks'>;

export interface ImportScope {
  /** For each found object, the id that it gets, or 0 to leave it out. Without one, it goes by its name and id. */
  mapping?: Record<ObjectId, ObjectId>;
  /** Only these frames are taken. */
  range?: FrameRange;
  /** On the frames that the files have, every object that they lack becomes absent. */
  replace?: boolean;
}

export interface ImportChoice extends ImportScope {
  /** Otherwise the masks arrive as predictions, which propagation may replace. */
  asReferences: boolean;
}

/** Counts of masks, each of one object on one frame. */
export interface ImportEffect {
  /** The number of objects that take part. */
  objects: number;
  added: number;
  replaced: number;
  removed: number;
  unchanged: number;
  /** Boxes in which the click model found nothing. */
  missed: number;
  /** How many of the changes undo a person's marking or approval. */
  settled: number;
}

export interface SuggestOptions extends SuggestionSettings {
  /**
   * `doubt` goes where the tracker expects to be wrong. `difference` is XMem++'s rule, the only one to read
   * `maskWeight` and `smallestMask`, and stands in with a tracker that estimates no quality.
   */
  rule: 'doubt' | 'difference';
}

/** The numbers are XMem++'s. */
export const SUGGESTION_DEFAULTS: SuggestOptions = { rule: 'doubt', count: 5, maskWeight: 0.5, smallestMask: 0.25 };

export interface StudioOptions {
  backend: BackendChoice;
  /** The app's own address: absolute, ending in a slash. */
  baseUrl: string;
  /** Finds the cuts and fills the feature cache whenever the engine is idle. */
  prefetch: boolean;
  /** With `false`, footage is read where it is and never copied into the browser's storage. */
  keepFootage?: boolean;
}

export interface BackupReport {
  /** The project's `modified` in the version that was written. */
  modified: number;
  hasFootage: boolean;
}

export interface ShotApi {
  /** The ranges between cuts. It searches what is left of the footage. */
  shots(job: Job): Promise<FrameRange[]>;
  /** Adds or removes the cuts before these frames, as one undo step. It pauses a run. */
  setCuts(job: Job, frames: number[], areCuts: boolean): Promise<void>;
  /** Looks for the object on this frame, or on a few frames of its shot within the trim. It changes no mask. */
  propose(job: Job, object: ObjectId, frame: number, options?: { wholeShot?: boolean }): Promise<Proposal | undefined>;
  /** Makes the object's latest proposal a reference. `frame` is the proposal's. */
  acceptProposal(job: Job, object: ObjectId, frame: number): Promise<void>;
  /** Says that the object is nowhere in the shots of these frames, as one undo step. */
  markAbsentFromShots(job: Job, object: ObjectId, frames: number[]): Promise<void>;
}

/** One project is open at a time. A call that throws has changed nothing. Long calls take a Job first. */
export interface StudioApi extends CollectionApi, ShotApi, ReviewApi, MendingApi, AttributeApi, FindingApi {
  /** Call it once, before all else. Pass the listener with `proxy`. */
  start(options: StudioOptions, listener: (event: StudioEvent) => void): Promise<void>;

  /** Without the clips of collections. */
  listProjects(): Promise<ProjectSummary[]>;
  /** From a video, frames, a still, a zip of frames, an XMem++ workspace or a project file. Opens it. */
  createProject(job: Job, files: NamedBlob[]): Promise<OpenedProject>;
  /** From the drawn sample clip, with references on its first frame. Opens it. */
  createSample(job: Job): Promise<OpenedProject>;
  /** Throws with the code `locked` if another tab has it open. */
  openProject(id: string): Promise<OpenedProject>;
  /**
   * Gives the open project its footage again. Throws InputError if the size or the number of frames differs, and with the
   * code `other-footage` if they are not the same files, unless `isCopy` is set.
   */
  supplyFootage(job: Job, files: NamedBlob[], isCopy?: boolean): Promise<void>;
  /** The open project as it is now. */
  snapshot(): Promise<OpenedProject>;
  closeProject(): Promise<void>;
  renameProject(id: string, name: string): Promise<void>;
  duplicateProject(job: Job, id: string): Promise<void>;
  deleteProject(id: string): Promise<void>;
  /** Streams a project file of any project into `sink`, and closes it. Only a `whole` one has footage and added models. */
  backUpProject(job: Job, id: string, sink: WritableStream<Uint8Array>, whole: boolean): Promise<BackupReport>;

  render(request: RenderRequest): Promise<ImageBitmap>;
  /** 0 for background. */
  objectAt(frame: number, at: Point): Promise<ObjectId>;
  /** The visible objects that have a pixel in a part of a frame, from the top down. */
  objectsIn(frame: number, part: Box): Promise<ObjectId[]>;
  /** The outlines of the visible objects near a part of a frame, or of some of them, from the bottom up. */
  outlines(frame: number, part: Box, only?: ObjectId[]): Promise<OutlinePath[]>;
  /** The stored masks at source size, flattened; all background if there are none. */
  labels(frame: number): Promise<LabelMap>;
  /** One object's whole mask at source size, with what lies under others: 255 on it, else 0. */
  mask(frame: number, object: ObjectId): Promise<Matte>;
  /** The objects that are not fully tracked in a range, or in the trim. */
  unfinished(range?: FrameRange): Promise<Unfinished[]>;
  /** The picture of the `layered` view. */
  setLayer(picture: NamedBlob | undefined): Promise<void>;

  addObject(object?: NewObject): Promise<ObjectId>;
  updateObject(id: ObjectId, changes: Partial<Omit<StudioObject, 'id'>>): Promise<void>;
  deleteObject(id: ObjectId): Promise<void>;

  /** What a person draws or clicks becomes `edited`, or stays `reference`, and makes the object's predictions stale. */
  edit(frame: number, object: ObjectId, edit: Edit, options?: EditOptions): Promise<void>;
  /** Moves a stretch of an outline. `loop` runs clockwise around pixels to add, and the other way around those to go. */
  moveEdge(frame: number, object: ObjectId, loop: Point[], options?: EditOptions): Promise<void>;
  /**
   * Adds to the interaction on this frame and object, or starts one from the stored mask. A box, or a click away
   * from a tracked mask, replaces that mask. The last prompt again, with `extent`, `take` or `add`, is read anew.
   * Stopping the job drops the prompt at once, and an object that was added for it.
   */
  prompt(frame: number, object: ObjectId, prompt: Prompt, options?: EditOptions, job?: Job): Promise<void>;
  /** Has the interaction in progress, if there is one, follow a change of the click settings, as one undo step. */
  answerAgain(job: Job, options?: EditOptions): Promise<void>;
  /** Encodes a frame for clicks. With a point, → what a first click there would select, if the model can tell quickly. */
  previewClick(frame: number, at?: Point): Promise<Matte | undefined>;
  endInteraction(): Promise<void>;
  /** Makes the frame's present masks references: those of `objects`, or of all that are not locked. */
  saveReference(frame: number, objects?: ObjectId[]): Promise<void>;
  /** The masks stay, as stale predictions. */
  removeReference(frame: number, objects?: ObjectId[]): Promise<void>;
  /** Approves the masks that the object has in the range, or withdraws that. */
  setApproval(object: ObjectId, range: FrameRange, approved: boolean): Promise<void>;
  /** Undo and redo pause a propagation that is running. */
  undo(): Promise<{ frame?: number }>;
  redo(): Promise<{ frame?: number }>;

  /** Starts the engine and loads the open project's models now, rather than when first needed. */
  loadEngine(job: Job): Promise<EngineStatus>;
  /** Ends an engine that is stuck. Calls that wait for it fail, and another starts when needed. */
  stopEngine(): Promise<void>;
  /** Throws InputError for an unknown key or an impossible value. */
  updateSettings(changes: Partial<ProjectSettings>): Promise<void>;
  /** Edited masks become references first. Stopping the job pauses: it resolves, and what has arrived stays. */
  propagate(job: Job, options: PropagateOptions): Promise<PropagateResult>;
  clearMemory(): Promise<void>;
  /** Turns the timing of stages on or off, and returns the times since the last call. */
  timeStages(on: boolean): Promise<StageTimes>;
  suggest(job: Job, options: Partial<SuggestOptions>): Promise<number[]>;

  /** Reads and checks masks. A lone mask that names no frame goes to `frame`. */
  previewImport(job: Job, files: NamedBlob[], frame: number, choices?: ImportReading): Promise<ImportPreview>;
  /** A frame under the masks of the last preview. */
  renderImport(frame: number, size: Size): Promise<ImageBitmap>;
  /** Lets go of the last preview's files. */
  cancelImport(): Promise<void>;
  /** What applying the last preview would do at most. */
  importEffect(scope: ImportScope): Promise<ImportEffect>;
  /** Applies the last preview, as one undo step. */
  applyImport(job: Job, choice: ImportChoice): Promise<ImportEffect>;
  listFormats(): Promise<ExportFormat[]>;
  /** Streams the format's one file, or else a zip, into `sink` (pass it with `transfer`), and closes it. */
  exportTo(job: Job, format: string, sink: WritableStream<Uint8Array>, request?: ExportRequest): Promise<ExportReport>;
  /** Hands each file to `write` (pass it with `proxy`) and waits for it. `write` must read a stream to its end. */
  exportFiles(
    job: Job,
    format: string,
    write: (file: OutputFile) => Promise<void>,
    request?: ExportRequest,
  ): Promise<ExportReport>;

  listModels(): Promise<StoredModel[]>;
  addModel(job: Job, file: NamedBlob): Promise<StoredModel>;
  deleteModel(id: string): Promise<void>;
}

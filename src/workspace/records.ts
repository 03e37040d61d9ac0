/** What the database holds. Changing any of these shapes needs a new format version (see database.ts). */
import type { Attributes } from '../base/attributes.ts';
import type { Box, FrameRange, Size } from '../base/geometry.ts';
import type { MaskState, ObjectId, ObjectInfo, CanvasPlacement, SoftBand } from '../masks/types.ts';

/** A reading of the project's counter, which only rises. It names masks, steps and revisions. */
export type Tick = number;

export interface ObjectRecord extends ObjectInfo {
  hidden: boolean;
  locked: boolean;
  band?: SoftBand;
  attributes?: Attributes;
  found?: Finding;
}

/** Of an object that a search made. It is not tracked beyond an empty mask at an end of its track. */
export interface Finding {
  /** Where it has masks that the detector did not bear out. */
  unconfirmed?: FrameRange[];
  /** Set on the one object that holds the boxes of doubtful detections, for a privacy video. */
  isCover?: true;
}

/** One object on one frame. Never changed in place. Staleness is not stored, but follows from `basis`. */
export interface MaskEntry {
  state: Exclude<MaskState, 'stale'>;
  area: number;
  /** When these pixels were written. */
  revision: Tick;
  /** The key and size of its MaskRecord, if it has pixels. */
  key?: Tick;
  bytes?: number;
  /** Of its pixels. An entry of format 1 has none, and shares a label map with the others (see format-1.ts). */
  box?: Box;
  /** The number of its sizeable pieces, when there is more than one. */
  pieces?: number;
  /** No run changes it. */
  approved?: true;
  /** Set on a reference that a search made from a detection, which nobody has looked at. */
  detected?: true;
  /** The rest is for predictions: first, the IoU that the tracker expects. */
  quality?: number;
  /** The object's basis when it was made, or found to agree with one made since. It is stale while the two differ. */
  basis?: Tick;
  /** The way that its pass was going. The mask at which a pass came to rest has none. */
  heading?: 1 | -1;
  /** The objects that were tracked with it, and took much of what it claimed. */
  rivals?: ObjectId[];
  /** Its run could not bring a waiting correction here, so the next one tracks it again. */
  provisional?: true;
  /** Set on the empty masks of a shot in which the object has no reference, and so was not tracked. */
  shot?: ShotStatus;
}

/** `unanswered` until a person says whether the object is in the shot, and `absent` if it is not. */
export type ShotStatus = 'unanswered' | 'absent';

export type MaskEntries = Record<ObjectId, MaskEntry>;

export interface FrameRecord {
  frame: number;
  entries: MaskEntries;
}

/** A tracker's logits (see soft-edges.ts). They cover the frame, unless `within` is set. */
export interface SoftEdges {
  packed: Uint8Array;
  within?: CanvasPlacement;
}

/** One object's pixels. Never changed once written, so undo only has to exchange the entries that point to them. */
export interface MaskRecord {
  /** A grey PNG of the entry's box. */
  png: Uint8Array;
  soft?: SoftEdges;
}

/** The other version of a mask: the earlier one while the step is done, the later one while it is undone. */
export interface OtherEntry {
  entry?: MaskEntry;
  /** Whether its pixels are needed by this step alone, and go with it. */
  ownsPixels: boolean;
}

/** What one step changed on one frame. */
export interface HistoryRecord {
  frame: number;
  others: Record<ObjectId, OtherEntry>;
}

/** Where a person changed a reference. */
export interface Correction {
  frame: number;
  /** Of the pixels that changed, in shares of the box around the mask before and after. None if no pixel did. */
  place?: Box;
  /** How many changed. Of several changes to one frame, the fewest. */
  pixels: number;
}

/** How an object's references differ from those behind its latest predictions, whose basis is `earlier`. */
export interface Corrections {
  earlier: Tick;
  list: Correction[];
}

/** An object's basis and corrections in a shot that was changed by itself. */
export interface ShotBasis extends FrameRange {
  basis: Tick;
  corrections?: Corrections;
}

/** How far the footage has been searched for cuts, and the first frames of the shots that were found. Both ascend. */
export interface FoundCuts {
  searched: FrameRange[];
  frames: number[];
}

/** By frame, whether a person has added a cut there or removed one. */
export type CutEdits = Record<number, boolean | undefined>;

/** One undo step. Like a HistoryRecord, it holds the other version of whatever it changed. */
export interface Step {
  id: Tick;
  name: string;
  /** The frame to show when it is undone. */
  frame?: number;
  /** Objects that it added or deleted. */
  objects: [ObjectId, ObjectRecord | undefined][];
  /** Of other objects, the fields that it changed. */
  fields?: [ObjectId, Partial<ObjectRecord>][];
  bases: [ObjectId, Tick | undefined, Corrections?, ShotBasis[]?][];
  /** Of the cuts that it added or removed. */
  cutEdits?: CutEdits;
  /** The tags, if it changed them. */
  tags?: { list: Attributes };
  /** The settings that it changed. */
  settings?: object;
  /** Set while it has only made an object for a mark, which will join it. */
  awaitsMark?: boolean;
  /** Of the masks that it replaced. */
  bytes: number;
}

/** Whether an object first marked after the others enters there, or is also looked for before. */
export type LateObjects = 'enter' | 'search';

/** What a run is to find, and then track. */
export interface FindRequest {
  /** The id of a stored model. */
  detector: string;
  /** By their names in COCO. */
  classes: string[];
}

/** A propagation that has not reached its end: what was asked for. What is left of it follows from the masks. */
export interface RunRecord {
  direction: 'forward' | 'backward' | 'full';
  start: number;
  /** The project's trim, if not given. */
  range?: FrameRange;
  lateObjects: LateObjects;
  /** Set if only some objects are tracked. */
  objects?: ObjectId[];
  /** Set if masks that are up to date are tracked again too. */
  everyFrame?: boolean;
  find?: FindRequest;
  /** The frames whose detections it has dealt with. */
  reached?: FrameRange;
  /** Predictions with this revision or a later one are the run's own. */
  since: Tick;
  step?: Tick;
  /** Found `running` on opening, it means that the tab was killed. */
  state: 'running' | 'paused';
}

/** Small, because every change writes it. */
export interface ProjectRecord extends Size {
  id: string;
  name: string;
  frameCount: number;
  modified: number;
  /** False while it is being made or copied. One left so by a killed tab is swept away. */
  complete: boolean;
  clock: Tick;
  objects: ObjectRecord[];
  /** When a person last changed each object. Moving it on makes all the object's predictions stale at once. */
  bases: Record<ObjectId, Tick>;
  /** Without them, an object's stale masks are all tracked again. */
  corrections?: Record<ObjectId, Corrections>;
  /** In place of those two, the first of these that holds a frame counts. So a correction outdates only its own shot. */
  shotBases?: Record<ObjectId, ShotBasis[]>;
  foundCuts?: FoundCuts;
  cutEdits?: CutEdits;
  /** The attributes of the frames themselves. */
  tags?: Attributes;
  /** Those that differ from the studio's defaults. */
  settings: object;
  suggestions: number[];
  /** By suggested frame, the object that it was suggested for. */
  suggestedFor?: Record<number, ObjectId>;
  layer?: { name: string; bytes: number };
  /** Oldest first. */
  undo: Step[];
  /** The next to be redone is last. */
  redo: Step[];
  run?: RunRecord;
  /** The tracking settings of the latest run, and the revision from which on predictions were made with them. */
  trackedWith?: { settings: string; since: Tick; lateObjects?: LateObjects };
  /** Set once the project is in format 2. Masks up to this key are label maps of format 1. */
  labelMapsUntil?: Tick;
  /** Of all MaskRecords, history's included. */
  maskBytes: number;
}

/** Enough of the footage to show and export masks without it. */
export interface ClipRecord extends Size {
  kind: 'video' | 'frames';
  name: string;
  frameCount: number;
  frameNames: string[];
  timestamps: Float64Array;
  duration: number;
  hasSound: boolean;
  /** Of the files that the masks were made on (see studio/projects/fingerprint.ts). */
  fingerprint?: string;
}

/** See stored-blobs.ts. */
export type StoredBlob = Blob | { bytes: ArrayBuffer; size: number; type: string };

export interface FootageRecord<Picture = StoredBlob> {
  clip: ClipRecord;
  files: { path: string; size: number }[];
  /** Whether every piece of every file is stored. */
  saved: boolean;
  thumbnail?: Picture;
}

/** Part of the file with this index in the FootageRecord. */
export interface PieceRecord {
  file: number;
  blob: StoredBlob;
}

/** What a detector saw on one frame. Boxes are in shares of the picture. */
export interface DetectionRecord {
  /** Of the detector, and of the settings that decide what it is shown. */
  key: string;
  proposals: { box: Box; feature: Float32Array }[];
}

export interface ModelRecord<Content = Blob> {
  /** The file's SHA-256. */
  id: string;
  name: string;
  network: string;
  role: 'tracker' | 'clicks' | 'scribbles' | 'detector';
  blob: Content;
}

export function idsOf(byObject: Record<ObjectId, unknown>): ObjectId[] {
  return Object.keys(byObject).map(Number);
}

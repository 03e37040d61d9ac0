/** What the database holds. Changing any of these shapes needs a new format version (see database.ts). */
import type { FrameRange, Size } from '../base/geometry.ts';
import type { MaskState, ObjectId, ObjectInfo, SoftBand } from '../masks/types.ts';

/** A reading of the project's counter, which only rises. It names masks, steps and revisions. */
export type Tick = number;

export interface ObjectRecord extends ObjectInfo {
  hidden: boolean;
  locked: boolean;
  band?: SoftBand;
}

/** One object on one frame. Staleness is not stored, but follows from `basis`. */
export interface MaskEntry {
  state: Exclude<MaskState, 'stale'>;
  area: number;
  quality?: number;
  /** When these pixels were written. */
  revision: Tick;
  /** For a prediction, the object's basis when it was made. It is stale while the two differ. */
  basis?: Tick;
}

export type MaskEntries = Record<ObjectId, MaskEntry>;

export interface FrameRecord {
  frame: number;
  entries: MaskEntries;
  /** The key and size of the frame's MaskRecord, if it has one. */
  mask?: { key: Tick; bytes: number };
}

/** Never changed once written, so undo only has to exchange the small FrameRecords that point to them. */
export interface MaskRecord {
  /** Indexed PNG at source size. */
  png: Uint8Array;
  /** The tracker's logits (see soft-edges.ts). */
  soft: Record<ObjectId, Uint8Array>;
}

/** The other version of a frame: the earlier one while the step is done, the later one while it is undone. */
export interface HistoryRecord {
  other: FrameRecord;
  /** Whether the other version's mask is needed by this step alone, and goes with it. */
  ownsMask: boolean;
}

/** One undo step. Like a HistoryRecord, it holds the other version of whatever it changed. */
export interface Step {
  id: Tick;
  name: string;
  /** The frame to show when it is undone. */
  frame?: number;
  objects: [ObjectId, ObjectRecord | undefined][];
  bases: [ObjectId, Tick | undefined][];
  /** Of the masks that it replaced. */
  bytes: number;
}

/** A propagation that has not reached its end. */
export interface RunRecord {
  direction: 'forward' | 'backward' | 'full';
  start: number;
  range: FrameRange;
  lateObjects: 'enter' | 'search';
  /** Set if only some objects are tracked. */
  objects?: ObjectId[];
  /** Set if it tracks only as far as corrections change the masks. */
  changesOnly?: boolean;
  /** Predictions with this revision or a later one are the run's own. */
  since: Tick;
  step?: Tick;
  /** Found true on opening, it means that the tab was killed. */
  running: boolean;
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
  /** Those that differ from the studio's defaults. */
  settings: object;
  suggestions: number[];
  layer?: { name: string; bytes: number };
  /** Oldest first. */
  undo: Step[];
  /** The next to be redone is last. */
  redo: Step[];
  run?: RunRecord;
  /** The tracking settings of the latest run, and the revision from which on predictions were made with them. */
  trackedWith?: { settings: string; since: Tick };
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

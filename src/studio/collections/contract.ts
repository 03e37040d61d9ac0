/** What the page and the script API can ask about collections. Everything here is plain data. */
import type { NamedBlob, OutputFile } from '../../base/files.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { TrackingOptions } from '../../engine/contract.ts';
import type { ClassRules, ListedClass, ObjectClass } from '../../formats/datasets/classes.ts';
import type { PlacedClip } from '../../formats/datasets/layouts.ts';
import type { WrittenClip } from '../../formats/datasets/manifest.ts';
import type { Split } from '../../formats/datasets/split.ts';
import type { ExportFormat, ExportRequest } from '../exporting/contract.ts';

export type { ListedClass, ObjectClass, Split };

/** A BroadcastChannel, on which a collection's id tells every tab that its classes have changed. */
export const CLASSES_CHANNEL = 'maskreel-classes';

/** `marked` has frames left to track, and `doubtful` is tracked, with problems. Only a person sets `done`. */
export const CLIP_STATES = ['untouched', 'marked', 'tracked', 'doubtful', 'done'] as const;
export type ClipState = (typeof CLIP_STATES)[number];

export interface ClipSummary {
  /** The id of its project. */
  id: string;
  name: string;
  state: ClipState;
  /** Within its trim, as are the next two. */
  frames: number;
  labelledFrames: number;
  doubtfulFrames: number;
  /** The class of each object that has a mask, with an empty string for none. */
  classes: string[];
  /** How many of those have none since theirs was deleted. Training data leaves them out. */
  classless: number;
  /** Set if the user chose it. */
  split?: Split;
  /** Why its masks could not be imported, or why it could not be tracked. */
  problem?: string;
}

export type CollectionSettings = Partial<TrackingOptions> & { tracker?: string };

export interface CollectionView {
  id: string;
  name: string;
  /** Every class that an object with a mask has is here. */
  classes: ObjectClass[];
  /** In the order of their names. */
  clips: ClipSummary[];
  /** Clips that were dropped and have no project: not yet, or not at all if they have a `problem`. */
  waiting: { name: string; problem?: string }[];
  settings: CollectionSettings;
  /** Whether "Propagate all" was started, and has neither ended nor been paused. */
  propagating: boolean;
  /** The name of the change that `undoCollection` would take back. */
  undo?: string;
}

export interface CollectionSummary {
  id: string;
  name: string;
  modified: number;
  clips: number;
  states: Record<ClipState, number>;
  /** The clip whose picture stands for it. */
  cover?: string;
}

export interface ClipChanges {
  done?: boolean;
  /** `auto` leaves it to the export. */
  split?: Split | 'auto';
}

export interface PropagationReport {
  /** False if it was stopped. */
  finished: boolean;
  /** The names of the clips that this call finished. */
  tracked: string[];
  failed: { name: string; problem: string }[];
}

export interface DatasetRequest extends Omit<ExportRequest, 'classes' | 'prefix' | 'split'> {
  /** The share of the clips that go to validation, 0.2 by default. */
  validation?: number;
  /** Object n without a class takes the nth class. */
  classFromId?: boolean;
  /** Leaves out the clips that are not marked as done. */
  onlyDone?: boolean;
}

export interface DatasetReport {
  classes: ObjectClass[];
  clips: WrittenClip[];
  /** What was left out or guessed. */
  warnings: string[];
}

/** One clip's share of a data set, for a caller that walks the clips itself. */
export interface PartRequest extends Omit<DatasetRequest, 'validation' | 'onlyDone'>, ClassRules {
  clip: PlacedClip;
  /** `listed`, and after it what earlier clips have added. */
  classes: ObjectClass[];
}

export interface PartReport {
  clip: WrittenClip;
  /** For the next clip's request. */
  classes: ObjectClass[];
  /** The classes given to objects that had none. */
  guessed: string[];
  /** How many frames had no mask, and were left out. */
  unsegmented: number;
  /** As in an ExportReport. */
  unanswered?: FrameRange[];
}

/** What files that are dropped on a collection are. `either` may be new footage, or masks of the clips in `clips`. */
export interface SortedDrop {
  kind: 'clips' | 'masks' | 'either' | 'classes';
  /** The names of the clips that files are named after. */
  clips: string[];
}

export interface MasksReport {
  /** The names of the clips that changed. */
  imported: string[];
  failed: { name: string; problem: string }[];
  notes: string[];
}

type Write = (file: OutputFile) => Promise<void>;

export interface CollectionApi {
  listCollections(): Promise<CollectionSummary[]>;
  /** Lists the clips among the files, for `readClips`. With fewer than `least` of them, it makes nothing, unless they are an export of a collection. */
  createCollection(files: NamedBlob[], least: number): Promise<{ id: string; notes: string[] } | undefined>;
  /** Lists more clips for `readClips`, passing over those that the collection has. Returns notes for the user. */
  addClips(id: string, files: NamedBlob[]): Promise<string[]>;
  /** Makes a project of each listed clip. One that cannot be read gets a `problem`, and the others carry on. Returns notes. */
  readClips(job: Job, id: string): Promise<string[]>;
  sortDrop(id: string, files: NamedBlob[]): Promise<SortedDrop>;
  /** Gives each clip the masks that are named after it, as references. One that fails holds up no other. */
  addMasks(job: Job, id: string, files: NamedBlob[]): Promise<MasksReport>;
  /** Takes back the latest change of the classes, or import of masks. Returns notes. */
  undoCollection(job: Job, id: string): Promise<string[]>;
  /** Forgets the clips that have no project. */
  dismissWaiting(id: string): Promise<void>;
  viewCollection(id: string): Promise<CollectionView>;
  /** The id of the collection that a project is a clip of. */
  collectionOf(project: string): Promise<string | undefined>;
  clipThumbnail(project: string): Promise<Blob | undefined>;
  renameCollection(id: string, name: string): Promise<void>;
  /** Each clip takes the changes when it is next opened or tracked. */
  configureCollection(id: string, changes: CollectionSettings): Promise<void>;
  updateClip(id: string, clip: string, changes: ClipChanges): Promise<void>;
  /** Its project stays, on its own. */
  releaseClip(id: string, clip: string): Promise<void>;
  /** With its clips' projects. */
  deleteCollection(job: Job, id: string): Promise<void>;

  /** Replaces the list. Classes in use that the new one lacks stay, after it. Returns notes for the user. */
  setClasses(job: Job, id: string, classes: ListedClass[] | NamedBlob): Promise<string[]>;
  /** At the end of the list, unless the list has it. */
  addClass(id: string, name: string): Promise<void>;
  /** Changes a class, and the objects that have it. Giving it another class's name merges the two. */
  updateClass(job: Job, id: string, name: string, changes: Partial<ObjectClass>): Promise<void>;
  /** Its objects stay, with no class, and training data leaves them out until they have one. */
  deleteClass(job: Job, id: string, name: string): Promise<void>;

  /** Tracks every marked clip. Stopping the job leaves `propagating` set, and the next call carries on. */
  propagateAll(job: Job, id: string): Promise<PropagationReport>;
  /** Clears `propagating`. */
  pausePropagateAll(id: string): Promise<void>;

  /** A project's formats, and those that only a data set has. */
  listCollectionFormats(): Promise<ExportFormat[]>;
  /** Streams a zip into `sink` (pass it with `transfer`), and closes it. */
  exportCollection(
    job: Job,
    id: string,
    format: string,
    sink: WritableStream<Uint8Array>,
    request?: DatasetRequest,
  ): Promise<DatasetReport>;
  /** Hands each file to `write` (pass it with `proxy`), which must read a stream to its end. */
  exportCollectionFiles(
    job: Job,
    id: string,
    format: string,
    write: Write,
    request?: DatasetRequest,
  ): Promise<DatasetReport>;
  /** The open project's files, at their places in a data set. */
  exportPart(job: Job, format: string, write: Write, request: PartRequest): Promise<PartReport>;
}

import type { InputFile, OutputFile } from '../base/files.ts';
import type { Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { EdgeSettings, LabelMap, Matte, ObjectId, ObjectInfo, RgbaImage, Rgb, ViewMode } from '../masks/types.ts';

/** What a format needs to know of the footage. */
export interface ClipLayout extends Size {
  name: string;
  /** Without extension. */
  frameNames: string[];
  /** The frames' own file names, with extension, if the footage is a set of frames. */
  fileNames?: string[];
  /** In seconds. */
  timestamps: Float64Array;
  /** Of a video whose pixels are not square: its size before they are made so. */
  storedSize?: Size;
}

export interface ClassInfo {
  name: string;
  colour: Rgb;
  /** Its id in COCO and its relatives, if not its place in the list, from 1. */
  cocoId?: number;
}

/** What makes one clip's files part of a data set. */
export interface DatasetPlace {
  /** The data set's whole list, in the order of their ids. */
  classes?: ClassInfo[];
  /** Put before each frame's name in YOLO, LabelMe, COCO and CVAT for images, to keep clips apart. */
  prefix?: string;
  /** The folder, such as `val`, for YOLO and LabelMe. With it, `data.yaml` is left to the caller. */
  split?: string;
}

/** A project as exporters read it: one frame at a time, at source size. */
export interface ExportSource extends ClipLayout, DatasetPlace {
  /** The frames to write, ascending. They keep their indices, names and timestamps in the whole clip. */
  frames: number[];
  /** The objects to write. `labels` holds no others. */
  objects: ObjectInfo[];
  /** Those of `frames` on which one of `objects` has a reference, ascending. */
  references: number[];
  image(frame: number): Promise<RgbaImage>;
  /** Undefined if the frame was never segmented. It is then written empty. */
  labels(frame: number): Promise<LabelMap | undefined>;
  /** With matting, the object's true alpha. Without, the tracker's soft edges where there are any, else hard ones. */
  softMatte(frame: number, object: ObjectId): Promise<Matte>;
  /** With matting: the frame, with the background's colour taken out of the edge of this soft matte. */
  foreground?(frame: number, matte: Matte): Promise<RgbaImage>;
}

/** How formats of labels are written. */
export interface LabelOptions {
  /** Polygons in place of run lengths, where a format has both. */
  polygons?: boolean;
  /** How far a polygon may be from the mask's edge, in pixels. With 0, the default, it fills to the very mask. */
  tolerance?: number;
  /** False leaves out the frames, where a format has them beside its labels. */
  images?: boolean;
}

export interface ExportOptions extends LabelOptions {
  edges: EdgeSettings;
}

export type Purpose = 'training' | 'editing' | 'sharing' | 'backup';

export interface FormatDescription {
  /** The value of `--format`. */
  id: string;
  label: string;
  /** One line on what it is for. */
  description: string;
  /** Set if the format is one file, which `write` then yields alone. */
  extension?: string;
  /** Whether grow, shrink and feather apply. */
  usesEdges: boolean;
  /** Whether it has alpha, or is made with it, so that matting applies. */
  usesMatting?: boolean;
  /** Whether the objects are put over a background. */
  usesBackground?: boolean;
  /** Whether it holds polygons, so that a tolerance applies. */
  polygons?: 'always' | 'optional';
  /** Whether the frames are written beside the labels. */
  hasImages?: boolean;
  /** Where the Export dialog offers it. Training data if not given. */
  purposes?: Purpose[];
  /** The view that previews it, or the bare frame. The objects in their colours if not given. */
  looksLike?: ViewMode | 'frame';
}

export interface Exporter extends FormatDescription {
  write(job: Job, source: ExportSource, options: ExportOptions): AsyncIterable<OutputFile>;
}

/** An object found in imported masks, and how it was recognised there. */
export interface FoundObject extends ObjectInfo {
  /** Its colour in the file. */
  sourceColour: Rgb;
  /** The frames on which it has pixels. */
  frames: number[];
}

/** Masks that were read and checked in full, but not yet applied. */
export interface MaskImport {
  objects: FoundObject[];
  /** The frames that have a mask, ascending. */
  frames: number[];
  /** Those of `frames` that the files call references, if they make that distinction. */
  references?: number[];
  /** Which reading was used, and what was resized or left out, in the user's words. */
  notes: string[];
  /** At the clip's size, holding the ids of `objects`. */
  labels(frame: number): Promise<LabelMap>;
}

export interface ImportOptions {
  /** Where a lone mask goes whose name matches no frame and has no number. */
  defaultFrame: number;
}

export interface Importer {
  id: string;
  /** Undefined if the files are not of this format. Throws InputError if they are, but cannot be used. */
  read(job: Job, files: InputFile[], clip: ClipLayout, options: ImportOptions): Promise<MaskImport | undefined>;
}

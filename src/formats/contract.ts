import type { AttributeEdit, Attributes } from '../base/attributes.ts';
import type { InputFile, OutputFile } from '../base/files.ts';
import type { Box, Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type {
  EdgeSettings,
  LabelMap,
  Masks,
  MaskState,
  Matte,
  ObjectId,
  ObjectInfo,
  RgbaImage,
  Rgb,
  ViewMode,
} from '../masks/types.ts';
import type { PlaneChoice } from './stacks/planes.ts';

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
  /** Set if the frames' files are known to differ in size. They are all stretched to the first. */
  mixedSizes?: boolean;
  /** The size of a frame's own file, if it has one. */
  sizeOf?(frame: number): Promise<Size>;
  /** Of a stack with slices or channels. Masks that have as many follow its choice. */
  planes?: { slices: number; channels: number; choice?: PlaneChoice };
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
  /** Those of `objects`, and of the frames, from the first of `frames` to the last. */
  attributes?: Map<ObjectId, Attributes>;
  tags?: Attributes;
  /** Those of `frames` on which one of `objects` has a reference, ascending. */
  references: number[];
  /** The chosen frames that were never segmented. A label format does not get them among `frames`. */
  unsegmented?: number[];
  /** The first frame of each shot but the first, as far as they are known. */
  cuts?: number[];
  /** Undefined if the object is unlabelled on that frame. */
  stateOf?(frame: number, object: ObjectId): MaskState | undefined;
  image(frame: number): Promise<RgbaImage>;
  /** Each object's whole mask. They are shared, and not to be changed. Undefined if the frame was never segmented. */
  masks(frame: number): Promise<Masks | undefined>;
  /** The same, flattened. It has 16 bits on every frame if one of `objects` has an id that needs them. */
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
  /** Each object's id at the end of its lines, where a format has no place of its own for it. */
  trackIds?: boolean;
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
  /** Whether `trackIds` applies. */
  takesTrackIds?: boolean;
  /** Whether it states times and speeds, so that a frame rate applies. */
  hasTimes?: boolean;
  /** Whether each frame can have a size of its own, which `labels` and `image` then have. */
  sizeByFrame?: boolean;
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
  /** Where boxes are prompts: the frames between its key frames, and those after the end of its track. */
  between?: number[];
  gone?: number[];
  /** Where it is on the first of them. Only with `asks`, for a close-up. */
  box?: Box;
}

/** The frame that a file was given. */
export interface Placement {
  path: string;
  /** Not set if the file was left out. */
  frame?: number;
  /** The last frame of a file that holds many pictures. */
  last?: number;
  /** Its name could not tell, so the user must look. Only with `asks`. */
  guessed?: boolean;
}

/** Masks that were read and checked in full, but not yet applied. */
export interface MaskImport {
  objects: FoundObject[];
  /** The frames that have a mask, ascending. */
  frames: number[];
  /** Those of `frames` that the files call references, if they make that distinction. */
  references?: number[];
  /** Where a format has a file or a name for each frame. */
  placements?: Placement[];
  /** What the files say of the attributes of `objects`, and of the frames' tags. */
  attributes?: Map<ObjectId, AttributeEdit[]>;
  tags?: AttributeEdit[];
  /** The files' whole list, in the order of their ids, where the format numbers its classes. */
  classes?: ClassInfo[];
  /** The paths of the pictures that an annotation file names, and that were read with it. */
  picturesRead?: string[];
  /** Which reading was used, and what was resized or left out, in the user's words. */
  notes: string[];
  /** At the clip's size, holding the ids of `objects`. */
  labels(frame: number): Promise<LabelMap>;
  /** Each object's whole mask, where the format lets them overlap. */
  masks?(frame: number): Promise<Masks>;
  /** Where the files hold boxes: those of a frame's objects that have nothing but a box. Their masks are the box, filled. */
  boxes?(frame: number): Map<ObjectId, Box>;
}

/** `prompts`: the click model finds the object in each box. `masks`, the default: each is a filled rectangle. */
export type BoxesAre = 'prompts' | 'masks';

/** `matte`: one object, where a picture is at least half bright or opaque. `labels`: each grey value is an object. */
export type MasksAre = 'matte' | 'labels';

/** What the user can settle about masks, in place of a guess. */
export interface ReadingChoices {
  /** The number that the files give to the clip's first frame. */
  firstNumber?: number;
  masksAre?: MasksAre;
  /** What numbered folders of masks count. The files in them count the other. */
  foldersAre?: 'frames' | 'objects';
  /** With `prompts`, a track of boxes gives its key frames alone, and not the frames that its tool interpolates. */
  boxesAre?: BoxesAre;
  /** By path, the frame that a file goes to whatever its name, or null to leave it out. */
  frameOf?: Record<string, number | null>;
}

/** A video, or an animated picture. */
export interface MovingPicture {
  count: number;
  /** In seconds from the first. A still picture has none. */
  timestamps?: Float64Array;
  lossy: boolean;
  /** Set for a video with an alpha channel, which may yet be opaque throughout. */
  hasAlpha?: boolean;
  picture(index: number): Promise<RgbaImage>;
}

export interface ImportOptions extends ReadingChoices {
  /** Where a lone mask goes whose name matches no frame and has no number. */
  defaultFrame: number;
  /** The user will see the placements and can change them, so names that cannot tell get a guess, not a refusal. */
  asks?: boolean;
  /** The clip's own files, which are not its masks. */
  footage?: Pick<InputFile, 'path' | 'size'>[];
  /** Undefined for a file of one picture. Whoever gives this closes what it opened. */
  openMoving?(job: Job, file: InputFile): Promise<MovingPicture | undefined>;
}

export interface Importer {
  id: string;
  readsPictures?: boolean;
  /** It tries files that show no sign of being its own, so its failure may mean that they are something else. */
  isLastResort?: boolean;
  /** Undefined if the files are not of this format. Throws InputError if they are, but cannot be used. */
  read(job: Job, files: InputFile[], clip: ClipLayout, options: ImportOptions): Promise<MaskImport | undefined>;
}

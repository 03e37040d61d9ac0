import type { Size } from '../../base/geometry.ts';
import type { CroppedMask, ObjectInfo } from '../../masks/types.ts';

/** A picture's values as stored, upright. `lossy` says that compression has blurred them. */
export type MaskPicture = Size & { lossy?: boolean } & (
    | { kind: 'indexed'; values: Uint8Array; /** 256 × RGBA. */ palette: Uint8Array }
    | {
        kind: 'grey';
        values: Uint8Array | Uint16Array;
        /** The values are known to be labels, and not opacity. */
        exact?: boolean;
        /** We wrote it, so every value but 0 is the id itself. */
        holdsIds?: boolean;
        /** A TIFF's or an array's numbers, which follow none of the customs of PNG: no void, no classes, no widened greys. */
        plainNumbers?: boolean;
        /** Where ids are too large for `values`: the id that each value stands for. */
        ids?: number[];
      }
    | { kind: 'colour'; /** RGBA. */ values: Uint8Array }
  );

/** One of the values that a picture is made of, as opposed to the blends along its edges. */
export interface Shade {
  /** 0xRRGGBB, or TRANSPARENT. */
  colour: number;
  /** Its palette index or 16-bit value, in a picture that is read by those. */
  index?: number;
  /** Its index is an object's id whatever its value: never void, white or a class. */
  isId?: boolean;
  /** As the picture's `plainNumbers`. */
  plainNumber?: boolean;
  /** Its value in the file, if that is not `index`. */
  value?: number;
  pixels: number;
  /** Those on the picture's edge. Counted only where nothing is black or transparent. */
  edgePixels?: number;
  /** How far the same paint may be from it in another file. */
  tolerance: number;
  /** Seen only in thin soft strokes, so the paint itself may be stronger. */
  faint?: boolean;
}

/** What one picture holds. */
export interface Survey {
  /** By stored index; by exact colour; by the colour that each pixel snaps to; or as one object, by opacity. */
  reading: 'indices' | 'colours' | 'snapped' | 'alpha';
  shades: Shade[];
  /** A grey band between black and white was taken for "unknown". */
  trimap?: boolean;
  lossy?: boolean;
}

/** One object in a file that holds a picture for each. */
export interface ObjectLayer {
  /** The same for the same object in every file. */
  key: string;
  object: Partial<ObjectInfo> & { name: string };
  mask?: CroppedMask;
}

export interface Layers extends Size {
  layers: ObjectLayer[];
  note?: string;
}

/** A file of masks, opened. It has `picture` or `layers`. */
export interface MaskFile {
  /** The frames that it covers. */
  count: number;
  /** Of a video or an animation, in seconds from the first. */
  timestamps?: Float64Array;
  /** Why its pictures may be something else than the clip's first frames. */
  doubt?: string;
  notes?: string[];
  picture?(index: number): Promise<MaskPicture>;
  layers?(index: number): Promise<Layers>;
}

/** The masks of one frame, from one file or from one for each slice. */
export interface Still {
  /** The path by which its frame is told. */
  name: string;
  paths: string[];
  file: MaskFile;
}

export interface PlacedPicture {
  path: string;
  /** For messages. */
  name: string;
  frame: number;
  folder: string;
  /** Set if folders are known to be no parts of one run of frames. */
  folderIsObject?: boolean;
  /** What its name says beside its frame. */
  rest: string;
  read(): Promise<MaskPicture>;
  /** In place of `read`, for a file that holds a picture for each object. */
  layers?(): Promise<Layers>;
}

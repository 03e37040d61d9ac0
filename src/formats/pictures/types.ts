import type { Size } from '../../base/geometry.ts';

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
  pixels: number;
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
}

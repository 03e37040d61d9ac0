import type { Point, Size } from '../base/geometry.ts';

/** 1 to 254. An object keeps its id for good. */
export type ObjectId = number;

export type Rgb = readonly [red: number, green: number, blue: number];

/** One object id for each pixel, row by row; 0 is background. */
export interface LabelMap extends Size {
  data: Uint8Array;
}

/** One object's opacity for each pixel, 0 to 255. */
export interface Matte extends Size {
  data: Uint8Array;
}

/** One number for each pixel: probabilities or logits. */
export interface Plane extends Size {
  data: Float32Array;
}

/** Where a plane lies that covers only part of the frame: at this place of a canvas that covers all of it. */
export interface Placement {
  at: Point;
  canvas: Size;
}

/** 8-bit sRGB with straight alpha. An ImageData is one. */
export interface RgbaImage extends Size {
  data: Uint8ClampedArray;
}

export interface ObjectInfo {
  id: ObjectId;
  name: string;
  /** As written to palettes. Overlays brighten it. */
  colour: Rgb;
  /** The class for COCO and its relatives, such as "person". */
  category?: string;
}

/** What is known of one object on one frame. With no state, the object is unlabelled there, which is not absent. */
export type MaskState = 'predicted' | 'stale' | 'edited' | 'reference' | 'absent';

export type ViewMode = 'davis' | 'fade' | 'light' | 'popup' | 'layered' | 'outline' | 'matte' | 'cutout' | 'privacy';

export type Redaction = 'blur' | 'pixelate';

/** Applied to mattes on the way out, never to stored masks. In source pixels; a negative `grow` shrinks. */
export interface EdgeSettings {
  grow: number;
  feather: number;
}

/** Where matting may depart from an object's masks. */
export interface SoftBand {
  /** In source pixels. By default it follows the object's size. */
  width?: number;
  /** Where the band is wider. */
  hair?: HairStroke[];
}

/** From the object's centroid, in units of the root of its area, so that it follows the object from frame to frame. */
export interface HairStroke {
  points: [x: number, y: number][];
  radius: number;
  erase: boolean;
}

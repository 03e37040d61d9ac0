import type { Box, Point, Size } from '../base/geometry.ts';

/** 1 to 65,535. An object keeps its id for good. */
export type ObjectId = number;

export type Rgb = readonly [red: number, green: number, blue: number];

/** One object id for each pixel, row by row; 0 is background. It has 16 bits only for ids that a palette cannot hold. */
export interface LabelMap extends Size {
  data: Uint8Array | Uint16Array;
}

/** One object's pixels: 255 on it and else 0, row by row within its tight bounding box. It is never empty. */
export interface CroppedMask {
  box: Box;
  data: Uint8Array;
}

/** The whole masks of one frame, which may overlap. Where they do, a later one lies over an earlier one. */
export type Masks = Map<ObjectId, CroppedMask>;

/** One object's opacity for each pixel, 0 to 255. */
export interface Matte extends Size {
  data: Uint8Array;
}

/** One number for each pixel: probabilities or logits. */
export interface Plane extends Size {
  data: Float32Array;
}

/** Where a plane lies that covers only part of the frame: at this place of a canvas that covers all of it. */
export interface CanvasPlacement {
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
  /** The object that this one is a part of, as a shirt is of a person. */
  parent?: ObjectId;
}

/**
 * What is known of one object on one frame. With no state, the object is unlabelled there, which is not absent.
 * An `edited` mask becomes a reference at the next run. A `touched` one is a touch-up, which stays on its frame.
 */
export type MaskState = 'predicted' | 'stale' | 'touched' | 'edited' | 'reference' | 'absent';

export const VIEWS = ['davis', 'fade', 'light', 'outline', 'popup', 'layered', 'matte', 'cutout', 'privacy'] as const;
export type ViewMode = (typeof VIEWS)[number];

/** `fill` takes its colours from around the mask alone, and `solid` is black. */
export const REDACTIONS = ['fill', 'solid', 'blur', 'pixelate'] as const;
export type Redaction = (typeof REDACTIONS)[number];
export const DEFAULT_REDACTION: Redaction = 'fill';
/** How much of a person is hidden. */
export const REDACTED = ['whole', 'heads'] as const;
export type Redacted = (typeof REDACTED)[number];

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

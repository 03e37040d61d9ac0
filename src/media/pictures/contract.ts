import type { Box, Size } from '../../base/geometry.ts';
import type { RgbaImage } from '../../masks/types.ts';

/** An animated picture. Its frames keep their alpha. */
export interface Animation extends Size {
  /** In seconds, one for each frame. */
  durations: number[];
  lossy: boolean;
  /** Calls may overlap. The pixels are shared, and must not be changed. */
  frame(index: number): Promise<RgbaImage>;
  close(): void;
}

/** One frame of an APNG or a WebP: a picture of its own, drawn on what the frames before it left. */
export interface AnimationPatch extends Box {
  duration: number;
  /** Whether it is blended over what is under it, or replaces that. */
  blends: boolean;
  /** What becomes of its box afterwards. */
  disposal: 'keep' | 'clear' | 'restore';
  picture(): Blob;
}

export interface AnimationPatches extends Size {
  patches: AnimationPatch[];
  /** Without alpha, what no patch covers is black. */
  hasAlpha: boolean;
  lossy: boolean;
}

import type { Size } from '../../base/geometry.ts';

/** Where one component's samples lie, counted in samples. */
export interface PlaneLayout {
  offset: number;
  stride: number;
}

/** How to read a picture's numbers, in WebCodecs' names. What is missing is read as ffmpeg reads untagged video. */
export interface ColourTags {
  matrix?: string | null;
  transfer?: string | null;
  primaries?: string | null;
  fullRange?: boolean | null;
}

export interface YuvPicture extends Size {
  kind: 'yuv';
  /** 16-bit samples if `depth` is over 8. */
  data: Uint8Array | Uint16Array;
  depth: number;
  planes: [y: PlaneLayout, u: PlaneLayout, v: PlaneLayout];
  /** Chroma is 2^shift times smaller than luma. */
  shiftX: number;
  shiftY: number;
  /** 2 where U and V are interleaved. */
  chromaStep: number;
  colour: ColourTags;
}

export interface RgbaPicture extends Size {
  kind: 'rgba';
  data: Uint8ClampedArray;
}

/** Grey of more than 8 bits, as thermal cameras and microscopes record it. */
export interface DeepPicture extends Size {
  kind: 'deep';
  data: Uint16Array;
}

/** A decoded frame in plain memory, as stored: not yet converted, rotated or stretched. */
export type Picture = YuvPicture | RgbaPicture | DeepPicture;

export interface DecodedFrame {
  index: number;
  /** Copies the pixels out. It works until the next frame is asked for. */
  picture(): Promise<Picture>;
}

export interface Decoder {
  /** Frames in order, from `first` or somewhat before. It may end before the video does, but not before `first`. */
  frames(first: number): AsyncGenerator<DecodedFrame, void>;
}

export function isHdr({ transfer }: ColourTags): boolean {
  return transfer === 'pq' || transfer === 'hlg';
}

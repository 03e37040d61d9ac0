import type { Box, FrameRange, Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { RgbaImage } from '../masks/types.ts';

/** The stored values that become black and white. */
export interface Levels {
  low: number;
  high: number;
}

/** Of footage that is deeper than 8 bits, from frames spread over it. */
export interface Depth {
  /** What is used unless others are set. */
  automatic: Levels;
  /** The lowest and highest values that were seen. */
  range: Levels;
}

/** Footage as it is shown: rotated, with square pixels. Plain data. */
export interface FootageInfo extends Size {
  kind: 'video' | 'frames';
  /** The file's or folder's name, without extension. */
  name: string;
  /** Of a video whose pixels are not square: its size before they are made so, as OpenCV reads it. */
  storedSize?: Size;
  frameCount: number;
  /** One for each frame, unique, without extension: the file's own, or `frame_000000` onwards for a video. */
  frameNames: string[];
  /** When each frame is presented, in seconds from the first. Sets of frames are given 24 a second. */
  timestamps: Float64Array;
  /** In seconds, to the end of the last frame. */
  duration: number;
  hasSound: boolean;
  decoder: 'webcodecs' | 'ffmpeg' | 'images';
  depth?: Depth;
  /** What the user should know: that HDR was tone-mapped, that files were left out. */
  notes: string[];
}

export interface FrameRequest {
  /** The part of the frame wanted; all of it by default. */
  crop?: Box;
  /** The size to scale that part to, with area averaging; its own by default. */
  size?: Size;
}

/** A cursor with its own decoder. Reading neighbouring frames, forwards or backwards, is cheap. Calls may overlap. */
export interface FrameReader {
  /** The caller closes the bitmap. */
  bitmap(index: number, request?: FrameRequest): Promise<ImageBitmap>;
  /** The caller owns the pixels, and may transfer them. */
  pixels(index: number, request?: FrameRequest): Promise<RgbaImage>;
  close(): void;
}

/** A file whose main sound track can be copied into an MP4. */
export interface Sound {
  file: Blob;
  /** On the file's clock, in seconds: when the first frame is presented, and where an edit cuts the sound off. */
  start: number;
  end: number;
}

/** Frame n is the nth presented frame. Frames are decoded on demand, in bounded memory. */
export interface Footage {
  readonly info: FootageInfo;
  /** There if `info.depth` is. Undefined brings back the automatic levels. */
  readonly stretch?: { set(levels: Levels | undefined): void };
  /** Viewing, tracking and exporting each take their own reader, so that they do not make each other seek. */
  reader(): FrameReader;
  /** There if `info.hasSound`. It converts the sound if MP4 cannot hold it as it is. */
  sound?(job: Job): Promise<Sound>;
  close(): void;
}

export interface VideoOutRequest extends Size {
  /** `overlay` is MP4 with the source's sound, and `matte` without; `transparent` is WebM. All keep the source's timing. */
  kind: 'overlay' | 'matte' | 'transparent' | 'prores';
  source: Footage;
  /** All frames by default. The video starts at 0 with the first. */
  range?: FrameRange;
  frame(index: number): Promise<RgbaImage>;
}

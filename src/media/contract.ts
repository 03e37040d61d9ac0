import type { Box, FrameRange, Size } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { PlaneChoice } from '../formats/stacks/planes.ts';
import type { RgbaImage } from '../masks/types.ts';

/** The stored values that become black and white. */
export interface Levels {
  low: number;
  high: number;
}

/** The levels of footage that is deeper than 8 bits, measured on frames spread over it. */
export interface Depth {
  /** What is used unless others are set. */
  automatic: Levels;
  /** The lowest and highest values that were seen. */
  range: Levels;
}

/** The slices and channels of a stack that has several pictures at each time. */
export interface PlaneInfo {
  slices: number;
  channels: number;
  /** Each channel's own levels, if they are deeper than 8 bits. */
  depths?: Depth[];
}

/** The settings that change a frame's pixels. Whatever is not set is automatic. */
export interface FootageLook {
  /** For footage deeper than 8 bits. */
  levels?: Levels;
  /** For a stack with slices or channels. */
  plane?: PlaneChoice;
}

/** Footage as it is shown: rotated, with square pixels. Plain data. */
export interface FootageInfo extends Size {
  kind: 'video' | 'frames';
  /** The file's or folder's name, without extension. */
  name: string;
  /** Of a video whose pixels are not square: its size before they are made so, as OpenCV reads it. */
  storedSize?: Size;
  /** Set if the frames' files were seen to differ in size. */
  mixedSizes?: boolean;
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
  planes?: PlaneInfo;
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

/** `mp4` is opaque. `webm` and `mov`, which is ProRes 4444, have alpha. */
export type VideoContainer = 'mp4' | 'webm' | 'mov';

/** In seconds. */
export interface Span {
  start: number;
  duration: number;
}

export interface SoundRequest {
  container: VideoContainer;
  /** From the first frame. Nothing of the sound outside it is given. All by default. */
  part?: Span;
}

/** A sound track whose packets can be copied into a video. */
export interface Sound {
  file: Blob;
  /** Its place among the file's sound tracks. */
  track: number;
  /** Whether a player that plays one track chooses this one. */
  isDefault: boolean;
  /** On the file's clock, in seconds: when the video's first frame is presented, and where the sound is to stop. */
  start: number;
  end: number;
  /** The seconds before `start` that a decoder needs, and that are not heard. */
  priming: number;
}

/** Frame n is the nth presented frame. Frames are decoded on demand, in bounded memory. */
export interface Footage {
  readonly info: FootageInfo;
  /** There if `info.depth` is. Undefined brings back the automatic levels. */
  readonly stretch?: { set(levels: Levels | undefined): void };
  /** There if `info.planes` is. */
  choosePlane?(choice: PlaneChoice | undefined): void;
  /** Viewing, tracking and exporting each take their own reader, so that they do not make each other seek. */
  reader(): FrameReader;
  /** A far cheaper reader, for small pictures of whole frames. They are about `size` or more, of any shape and turn. */
  coarseReader?(size: Size): FrameReader;
  /** Of a set of frames: the upright size of one file, before it is stretched to the first. */
  sizeOf?(frame: number): Promise<Size>;
  /** Of a video: a stored pixel's width over its height, exactly. */
  pixelAspect?(): Promise<number>;
  /** There if `info.hasSound`. Every track, converted if it cannot be copied as it is. */
  sounds?(job: Job, request: SoundRequest): Promise<Sound[]>;
  close(): void;
}

/** A video with the size, pixel shape, timing and sound tracks of its source. */
export interface VideoOutRequest {
  container: VideoContainer;
  source: Footage;
  /** All frames by default. The video starts at 0 with the first. */
  range?: FrameRange;
  /** Frames a second, in place of the timing of a source that has no sound. */
  frameRate?: number;
  mute?: boolean;
  /** At the size of `source.info`. */
  frame(index: number): Promise<RgbaImage>;
}

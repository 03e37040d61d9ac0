import type { OutputFormat, VideoSource } from 'mediabunny';
import type { RgbaImage } from '../../masks/types.ts';

/** In seconds. */
export interface Timing {
  timestamp: number;
  duration: number;
}

/** An encoder, with the kind of file that its video goes into. */
export interface VideoTrack {
  format: OutputFormat;
  source: VideoSource;
  add(image: RgbaImage, timing: Timing): Promise<void>;
  /** After the last frame: encodes those that are still held. */
  flush?(): Promise<void>;
  /** Once the file is whole: throws if a frame has gone missing. */
  check?(): void;
}

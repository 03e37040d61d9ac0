/** What every annotation format is read into. */
import { InputError } from '../../base/errors.ts';
import type { Rgb } from '../../masks/types.ts';
import type { Stated } from './attributes.ts';
import type { Outline } from './outlines.ts';
import type { Kinship } from './parents.ts';

export interface ImportedTrack extends Kinship {
  /** Equal for all segments of one object. */
  key: string;
  /** The key names only a class, so its segments are linked by position. */
  isLoose?: boolean;
  /** The id that the file gives it. */
  number?: number;
  name?: string;
  colour?: Rgb;
  category?: string;
}

export interface FrameShape {
  frame: number;
  outline: Outline;
  /** For messages: "Line 3". */
  place: string;
  /** Its file, where the format has several. */
  path?: string;
  /** Where the format says which shape is in front: the higher. */
  layer?: number;
}

/** One shape of an object on one frame. */
export interface Segment extends FrameShape {
  track: ImportedTrack;
  /** Equal for the loose segments of a frame that are parts of one object. */
  instance?: string;
  /** Its tool made it from the key frames around it. */
  isInterpolated?: boolean;
  /** The file says that its object is gone after this frame. */
  isLast?: boolean;
  /** Its attributes. */
  stated?: Stated;
}

/** More than the largest sequence of MOTChallenge has. */
const MOST_BOXES = 1_000_000;

/** For formats in which a few bytes make a box, before any is made. */
export function checkBoxCount(path: string, count: number): void {
  if (count > MOST_BOXES) throw new InputError(`${path} holds ${count} boxes. The limit is ${MOST_BOXES}.`);
}

/** In formats with one line for an object and frame: the first segment that repeats another's. */
export function firstRepeat(segments: Segment[]): Segment | undefined {
  const seen = new Set<string>();
  return segments.find(({ frame, track }) => !track.isLoose && seen.size === seen.add(`${frame} ${track.key}`).size);
}

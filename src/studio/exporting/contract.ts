/** What an export can be asked for, and what it reports. Plain data. */
import type { NamedBlob } from '../../base/files.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { DatasetPlace, FormatDescription, LabelOptions, Purpose } from '../../formats/contract.ts';
import type { ObjectId, Redacted, Redaction, ViewMode } from '../../masks/types.ts';
import type { Problem } from '../review/contract.ts';

export interface FormatLooks extends FormatDescription {
  /** Whether it draws the view that the request names. */
  usesView?: boolean;
  isVideo?: boolean;
  /** Whether it keeps the source's sound. */
  hasSound?: boolean;
}

export interface ExportFormat extends FormatLooks {
  purposes: Purpose[];
}

/** A CSS colour, `blur` for the frame out of focus, `layer` for the project's picture, or the file of a picture. */
export type Background = string | Blob | NamedBlob;

/** Chroma-key green. */
export const DEFAULT_BACKGROUND = '#00b140';

export const PARTIAL_PROJECT =
  'A project file holds the whole footage, with its sound and metadata, so it cannot be limited to some frames. ' +
  'Export all frames, or export the part as an XMem++ workspace (xmem).';

/** Whether a format is a result, so that what its masks lack is worth a warning. */
export function isResult(format: string): boolean {
  return format !== 'frames' && format !== 'project';
}

export interface ExportRequest extends LabelOptions, DatasetPlace {
  /** The project's trim by default, or else all. Frames keep the source's names and numbers. */
  frames?: FrameRange;
  /** Takes every nth of those frames, from the first. Not for videos. */
  every?: number;
  /** All by default. The others count as background. */
  objects?: ObjectId[];
  /** True alpha and colour at the edges, in the formats that have alpha. */
  matting?: boolean;
  /** What `overlay` and `overlay-video` draw. `davis` by default, or `layered` if `layer` is given. */
  view?: ViewMode;
  /** For the view `layered`: the file of the picture behind the objects. The project's by default. */
  layer?: Blob | NamedBlob;
  /** For the views that tint or outline: 0 to 1, and 0.5 by default. */
  opacity?: number;
  /** For `composite-video`, and the view `cutout`. */
  background?: Background;
  /** For `redacted-video`, and the view `privacy`. `fill` by default. */
  redaction?: Redaction;
  /** For the same: with `heads`, only the heads of people are hidden. `whole` by default. */
  redact?: Redacted;
  /** Frames a second, for a video or `csv` made from pictures. In a video, 29.97 and its like stand for the NTSC rates. */
  frameRate?: number;
  /** Leaves a video's sound out. */
  mute?: boolean;
  /** For video whose pixels are not square: at its stored size, as OpenCV reads its frames. Not for videos. */
  storedSize?: boolean;
}

export interface ExportReport {
  files: number;
  /** Frames that tracking has not reached for some object, which label formats leave out. */
  unsegmented: number[];
  /** Frames with a mask that was tracked before the latest correction. */
  stale: number[];
  /** The shots, if any, in which nobody has said where one of the objects is. It counts as untracked there. */
  unanswered?: FrameRange[];
  /** The open problems, if any, of its objects and frames, worst first. */
  problems?: Problem[];
}

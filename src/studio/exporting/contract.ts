/** What an export can be asked for, and what it reports. Plain data. */
import type { NamedBlob } from '../../base/files.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { DatasetPlace, FormatDescription, LabelOptions, Purpose } from '../../formats/contract.ts';
import type { ObjectId, Redaction } from '../../masks/types.ts';

export interface ExportFormat extends FormatDescription {
  purposes: Purpose[];
}

/** A CSS colour, `blur` for the frame out of focus, `layer` for the project's picture, or the file of a picture. */
export type Background = string | Blob | NamedBlob;

/** Chroma-key green. */
export const DEFAULT_BACKGROUND = '#00b140';

export interface ExportRequest extends LabelOptions, DatasetPlace {
  /** The project's trim by default, or else all. Frames keep the source's names and numbers. */
  frames?: FrameRange;
  /** Takes every nth of those frames, from the first. Not for videos. */
  every?: number;
  /** All by default. The others count as background. */
  objects?: ObjectId[];
  /** True alpha and colour at the edges, in the formats that have alpha. */
  matting?: boolean;
  /** For `composite-video`. */
  background?: Background;
  /** For `redacted-video`. `blur` by default. */
  redaction?: Redaction;
  /** For video whose pixels are not square: at its stored size, as OpenCV reads its frames. Not for videos. */
  storedSize?: boolean;
}

export interface ExportReport {
  files: number;
  /** Frames that were never segmented, and so were written empty. */
  unsegmented: number[];
}

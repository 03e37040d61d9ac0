/** The options that say which frames and objects are written, and how. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { FrameRange } from '../../src/base/geometry.ts';
import { LIMITS } from '../../src/base/limits.ts';
import { type Redacted, REDACTED, type Redaction, REDACTIONS, type ViewMode, VIEWS } from '../../src/masks/types.ts';
import { WIDEST_BAND } from '../../src/matting/soft-widths.ts';
import type { ExportRequest } from '../../src/studio/exporting/contract.ts';
import { LARGEST_TOLERANCE } from '../../src/formats/writing/label-options.ts';
import { numberBetween, wholeNumber } from './options.ts';

export interface ExportFlags {
  frames?: FrameRange;
  objects?: number[];
  matting?: boolean;
  softWidth?: number;
  background?: string;
  redaction?: Redaction;
  redact?: Redacted;
  view?: ViewMode;
  layer?: string;
  fps?: number;
  mute?: boolean;
  polygons?: boolean;
  tolerance?: number;
  images?: boolean;
  trackIds?: boolean;
  storedSize?: boolean;
}

export function withExportFlags(command: Command): Command {
  return command
    .option('--frames <A-B>', 'only these frames, from 0 and both included; they keep their numbers', parseFrames)
    .option('--objects <ids>', 'only these objects, such as 1,3', parseObjects)
    .option('--matting', 'true alpha and colour at the edges, in the formats that have alpha')
    .option(
      '--soft-width <pixels>',
      'with --matting: how far from the mask the true edge may lie',
      wholeNumber(1, WIDEST_BAND),
    )
    .option('--background <what>', 'for composite-video: a colour, blur, or a picture file (default: green)')
    .addOption(new Option('--redaction <how>', 'for redacted-video (default: fill)').choices(REDACTIONS))
    .addOption(
      new Option('--redact <what>', 'for redacted-video: all of each person, or the head (default: whole)').choices(
        REDACTED,
      ),
    )
    .addOption(new Option('--view <name>', 'what overlay and overlay-video draw (default: davis)').choices(VIEWS))
    .option('--layer <file>', 'the picture behind the objects, for --view layered')
    .option('--fps <rate>', 'for a video or csv made from frames, such as 25 or 30000/1001 (default: 24)', parseRate)
    .option('--mute', "leave a video's sound out")
    .option('--polygons', 'polygons in place of run lengths, in coco, st-coco and cvat-images')
    .option(
      '--tolerance <pixels>',
      "how far a polygon may be from the mask's edge (default: 0)",
      numberBetween(0, LARGEST_TOLERANCE),
    )
    .option('--no-images', 'labels alone, without the frames, in yolo, yolo-boxes and labelme')
    .option('--track-ids', "each object's id at the end of its lines, in yolo and yolo-boxes")
    .option('--stored-size', 'for video whose pixels are not square: at the size at which OpenCV reads it');
}

export function exportRequest(flags: ExportFlags): ExportRequest {
  const { frames, objects, matting, background, redaction, polygons, tolerance, images, trackIds, storedSize } = flags;
  const looks = {
    matting,
    background,
    redaction,
    redact: flags.redact,
    view: flags.view,
    frameRate: flags.fps,
    mute: flags.mute,
  };
  return { frames, objects, polygons, tolerance, images, trackIds, storedSize, ...looks };
}

function parseRate(text: string): number {
  const match = /^(\d+(?:\.\d+)?)(?:\/(\d+))?$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError('It must be a number or a ratio, such as 25 or 30000/1001.');
  return Number(match[1]) / Number(match[2] ?? 1);
}

function parseFrames(text: string): FrameRange {
  const match = /^(\d+)(?:-(\d+))?$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError('It must be a first and a last frame, such as 120-359.');
  const [first, last] = [Number(match[1]), Number(match[2] ?? match[1])];
  if (first > last) throw new InvalidArgumentError(`It ends at frame ${last}, before it begins at ${first}.`);
  return { first, last };
}

function parseObjects(text: string): number[] {
  return [...new Set(text.split(',').map((id) => wholeNumber(1, LIMITS.objects)(id.trim())))];
}

/** YOLO segmentation and detection, as Ultralytics trains on them: `images/`, `labels/` and `data.yaml`. */
import { stringify } from 'yaml';
import type { OutputFile } from '../../base/files.ts';
import { centreOf, type Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { CroppedMask } from '../../masks/types.ts';
import { classesOf } from '../writing/classes.ts';
import type { ClassInfo, Exporter, ExportOptions, ExportSource } from '../contract.ts';
import { eachFrame, encodePhoto, masksOrEmpty, sizeOfFrame } from '../writing/export-frames.ts';
import { joinParts } from '../polygons/join.ts';
import { traceMask } from '../polygons/trace.ts';

/** Just short of a pixel's centre, so that readers that round and readers that truncate find the same pixel. */
export const PIXEL_CENTRE = 0.48;
/** In place of that, for the x at which a line between two parts ends. So our reader can leave the line out. */
export const JOIN_CENTRE = 0.4;

/** → x and y by turns, in pixels. */
type Coordinates = (mask: CroppedMask, options: ExportOptions) => number[];

const SHARED = { usesEdges: false, hasImages: true, takesTrackIds: true, sizeByFrame: true };

export const yoloExporter: Exporter = {
  id: 'yolo',
  label: 'YOLO segmentation',
  description: 'Frames, a text file of polygons for each, and data.yaml, as Ultralytics trains on them.',
  ...SHARED,
  polygons: 'always',
  write: (job, source, options) => writeFiles(job, source, options, polygonOf),
};

export const yoloBoxesExporter: Exporter = {
  id: 'yolo-boxes',
  label: 'YOLO boxes',
  description: 'Frames, a text file of boxes for each, and data.yaml, to train a detector.',
  ...SHARED,
  write: (job, source, options) => writeFiles(job, source, options, boxOf),
};

async function* writeFiles(
  job: Job,
  source: ExportSource,
  options: ExportOptions,
  coordinatesOf: Coordinates,
): AsyncGenerator<OutputFile> {
  const { prefix = '', split = 'train' } = source;
  const { images = true, trackIds } = options;
  const { classes, placeOf } = classesOf(source);
  for (const { frame, name } of eachFrame(job, source)) {
    const stem = `${split}/${prefix}${name}`;
    if (images) yield { path: `images/${stem}.jpg`, data: await encodePhoto(await source.image(frame), 'jpeg') };
    const size = await sizeOfFrame(source, frame);
    const lines = [...(await masksOrEmpty(source, frame))]
      .filter(([id]) => placeOf.has(id))
      .map(
        ([id, mask]) =>
          `${placeOf.get(id)} ${sharesOf(coordinatesOf(mask, options), size)}${trackIds ? ` ${id}` : ''}\n`,
      );
    yield { path: `labels/${stem}.txt`, data: new TextEncoder().encode(lines.join('')) };
  }
  if (source.split === undefined) yield yoloDataFile(classes, [split]);
}

const NO_VALIDATION =
  '# No clip is held out. Before training, add `val:` with a folder of frames from other footage.\n';

/** `splits` are Ultralytics' keys, each with a folder of that name under `images/`. */
export function yoloDataFile(classes: readonly ClassInfo[], splits: readonly string[]): OutputFile {
  const content = {
    ...Object.fromEntries(splits.map((split) => [split, `images/${split}`])),
    nc: classes.length,
    names: new Map(classes.map(({ name }, id) => [id, name.toWellFormed()])),
  };
  // Quoted, or a class called `no` or `007` would not stay text. In ASCII, as PyYAML refuses some other characters.
  const text = stringify(content, {
    defaultStringType: 'QUOTE_DOUBLE',
    defaultKeyType: 'PLAIN',
    doubleQuotedAsJSON: true,
  }).replace(/[^\n -~]/gu, (character) => `\\U${character.codePointAt(0)!.toString(16).padStart(8, '0')}`);
  return { path: 'data.yaml', data: new TextEncoder().encode(splits.includes('val') ? text : NO_VALIDATION + text) };
}

function sharesOf(coordinates: number[], { width, height }: Size): string {
  return coordinates.map((value, i) => (value / (i % 2 ? height : width)).toFixed(6)).join(' ');
}

/** A line is an instance, so all its parts are one polygon. */
function polygonOf(mask: CroppedMask, { tolerance }: ExportOptions): number[] {
  const polygon = joinParts(traceMask(mask, 'pixels', tolerance));
  return polygon.flatMap(({ x, y, endsJoin }) => [x + (endsJoin ? JOIN_CENTRE : PIXEL_CENTRE), y + PIXEL_CENTRE]);
}

function boxOf({ box }: CroppedMask): number[] {
  const { x, y } = centreOf(box);
  return [x, y, box.width, box.height];
}

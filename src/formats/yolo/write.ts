/** YOLO segmentation, as Ultralytics trains on it: `images/`, `labels/` and `data.yaml`. */
import { stringify } from 'yaml';
import type { OutputFile } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { Masks, ObjectId } from '../../masks/types.ts';
import { classesOf } from '../writing/classes.ts';
import type { ClassInfo, Exporter } from '../contract.ts';
import { eachFrame, encodePhoto, masksOrEmpty, sizeOfFrame } from '../writing/export-frames.ts';
import { joinParts } from '../polygons/join.ts';
import { traceMask } from '../polygons/trace.ts';

/** Just short of a pixel's centre, so that readers that round and readers that truncate find the same pixel. */
export const PIXEL_CENTRE = 0.48;
/** The share of an object's pixels that may come out wrong, to make its parts one polygon. */
const JOINING_ERROR = 0.01;

export const yoloExporter: Exporter = {
  id: 'yolo',
  label: 'YOLO segmentation',
  description: 'Frames, a text file of polygons for each, and data.yaml, as Ultralytics trains on them.',
  usesEdges: false,
  polygons: 'always',
  hasImages: true,
  sizeByFrame: true,
  async *write(job, source, { tolerance, images = true }) {
    const { prefix = '', split = 'train' } = source;
    const { classes, placeOf } = classesOf(source);
    for (const { frame, name } of eachFrame(job, source)) {
      const stem = `${split}/${prefix}${name}`;
      if (images) yield { path: `images/${stem}.jpg`, data: await encodePhoto(await source.image(frame), 'jpeg') };
      const lines = linesOf(await masksOrEmpty(source, frame), await sizeOfFrame(source, frame), placeOf, tolerance);
      yield { path: `labels/${stem}.txt`, data: new TextEncoder().encode(lines.join('')) };
    }
    if (source.split === undefined) yield yoloDataFile(classes, [split]);
  },
};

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

function linesOf(masks: Masks, size: Size, classOf: Map<ObjectId, number>, tolerance?: number): string[] {
  const share = (index: number, side: keyof Size): string => ((index + PIXEL_CENTRE) / size[side]).toFixed(6);
  return [...masks]
    .filter(([id]) => classOf.has(id))
    .flatMap(([id, mask]) => {
      const parts = traceMask(mask, 'pixels', tolerance);
      const budget = JOINING_ERROR * parts.reduce((sum, { area }) => sum + area, 0);
      return joinParts(parts, budget).map((polygon) => {
        const coordinates = polygon.map(({ x, y }) => `${share(x, 'width')} ${share(y, 'height')}`);
        return `${classOf.get(id)} ${coordinates.join(' ')}\n`;
      });
    });
}

/** Checks and applies what an export is asked for beyond its frames and objects. */
import { InputError } from '../../base/errors.ts';
import type { DatasetPlace, ExportSource, FormatDescription, LabelOptions } from '../contract.ts';
import { atStoredSize } from './stored-size.ts';

/** In pixels. */
export const LARGEST_TOLERANCE = 20;

type Request = LabelOptions & DatasetPlace & { storedSize?: boolean; frameRate?: number };

export function labelOptions(format: FormatDescription, request: Request): LabelOptions {
  const { polygons, tolerance, images, trackIds, storedSize, prefix = '', split = '' } = request;
  if (tolerance !== undefined && !(typeof tolerance === 'number' && tolerance >= 0 && tolerance <= LARGEST_TOLERANCE)) {
    throw new InputError(`The tolerance must be from 0 to ${LARGEST_TOLERANCE} pixels, not ${tolerance}.`);
  }
  if ((polygons || tolerance) && !format.polygons) throw new InputError(`The format ${format.id} has no polygons.`);
  if (trackIds && !format.takesTrackIds) {
    throw new InputError(`Track ids can be added to yolo and yolo-boxes, and not to ${format.id}.`);
  }
  if (storedSize && !('write' in format)) {
    throw new InputError(`The format ${format.id} cannot be written at the stored size.`);
  }
  const outside = [prefix, split].find((path) => /^\/|\\|(^|\/)\.\.(\/|$)/.test(path));
  if (outside) throw new InputError(`“${outside}” cannot be part of a file's name.`);
  // A tolerance means nothing without polygons, so it asks for them.
  return { polygons: polygons ?? Boolean(tolerance), tolerance, images, trackIds };
}

export function labelledSource(source: ExportSource, request: Request): ExportSource {
  const { classes = source.classes, prefix = source.prefix, split = source.split } = request;
  const { frameRate } = request;
  const timestamps = frameRate ? source.timestamps.map((_, frame) => frame / frameRate) : source.timestamps;
  const placed = { ...source, classes, prefix, split, timestamps };
  return request.storedSize ? atStoredSize(placed) : placed;
}

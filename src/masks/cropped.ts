/** One object's mask within its bounding box, so that work on it follows its size and not the frame's. */
import { type Box, overlapOf, sameBox, sameSize, type Size, unionOf, wholeBox } from '../base/geometry.ts';
import { allBounds, boundsOf, cropLabels, emptyLabels, emptyLabelsFor, pasteLabels } from './label-map.ts';
import type { CroppedMask, LabelMap, Masks, Matte, ObjectId } from './types.ts';

/** The pixels of `matte` that are not 0, where it covers `place` of the frame. Undefined if there are none. */
export function cropMask(matte: Matte, place: Box = wholeBox(matte)): CroppedMask | undefined {
  const bounds = boundsOf(matte);
  if (!bounds) return undefined;
  const { data } = cropLabels(matte, bounds);
  for (let i = 0; i < data.length; i++) if (data[i]) data[i] = 255;
  return { box: { ...bounds, x: bounds.x + place.x, y: bounds.y + place.y }, data };
}

/** The mask's own pixels as a picture. They are shared. */
export function pictureOf({ box, data }: CroppedMask): Matte {
  return { width: box.width, height: box.height, data };
}

/** A new matte of a part of the frame, or of all of it if given its size. */
export function uncrop(mask: CroppedMask | undefined, part: Box | Size): Matte {
  const matte = emptyLabels(part);
  const place = { x: 0, y: 0, ...part };
  const shared = mask && overlapOf(mask.box, place);
  if (!shared) return matte;
  const within = ({ x, y }: Box): Box => ({ ...shared, x: shared.x - x, y: shared.y - y });
  pasteLabels(matte, cropLabels(pictureOf(mask), within(mask.box)), within(place));
  return matte;
}

export function areaOf(mask: CroppedMask | undefined): number {
  if (!mask) return 0;
  let area = 0;
  for (let i = 0, { data } = mask; i < data.length; i++) if (data[i]) area++;
  return area;
}

/** The number of pixels that are in both. */
export function sharedArea(a: CroppedMask | undefined, b: CroppedMask | undefined): number {
  const box = a && b && overlapOf(a.box, b.box);
  if (!box) return 0;
  const [first, second] = [uncrop(a, box).data, uncrop(b, box).data];
  let area = 0;
  for (let i = 0; i < first.length; i++) if (first[i] & second[i]) area++;
  return area;
}

export function covers({ box, data }: CroppedMask, x: number, y: number): boolean {
  const [column, row] = [Math.floor(x) - box.x, Math.floor(y) - box.y];
  return column >= 0 && column < box.width && row >= 0 && row < box.height && data[row * box.width + column] > 0;
}

type Combination = (a: CroppedMask | undefined, b: CroppedMask | undefined) => CroppedMask | undefined;

function combining(rule: (a: number, b: number) => number): Combination {
  return (a, b) => {
    if (!a && !b) return undefined;
    const box = unionOf([a, b].flatMap((mask) => mask?.box ?? []));
    const result = uncrop(a, box);
    const other = uncrop(b, box).data;
    for (let i = 0, { data } = result; i < data.length; i++) data[i] = rule(data[i], other[i]);
    return cropMask(result, box);
  };
}

export const joined: Combination = combining((a, b) => a | b);
export const without: Combination = combining((a, b) => a & ~b);
/** The pixels that are in one and not in the other. */
export const difference: Combination = combining((a, b) => a ^ b);

/** A mask on a frame of size `from`, on one of size `to`. It is sampled as `resizeLabels` samples the whole frame. */
export function resizeMask(mask: CroppedMask, from: Size, to: Size): CroppedMask | undefined {
  if (sameSize(from, to)) return mask;
  const sampled = (start: 'x' | 'y', length: 'width' | 'height'): [first: number, sources: number[]] => {
    const all = Array.from({ length: to[length] }, (_, i) => Math.floor(((i + 0.5) * from[length]) / to[length]));
    const isInside = (at: number): boolean => at >= mask.box[start] && at < mask.box[start] + mask.box[length];
    return [all.findIndex(isInside), all.filter(isInside).map((at) => at - mask.box[start])];
  };
  const [x, columns] = sampled('x', 'width');
  const [y, rows] = sampled('y', 'height');
  const box = { x, y, width: columns.length, height: rows.length };
  const matte = emptyLabels(box);
  let i = 0;
  for (const row of rows) for (const column of columns) matte.data[i++] = mask.data[row * mask.box.width + column];
  return cropMask(matte, box);
}

/** A mask that is too small to show at the new size is left out. */
export function resizeMasks(masks: Masks, from: Size, to: Size): Masks {
  const resized: Masks = new Map();
  for (const [id, mask] of masks) {
    const own = resizeMask(mask, from, to);
    if (own) resized.set(id, own);
  }
  return resized;
}

export function mirrorMask({ box, data }: CroppedMask, frame: Size): CroppedMask {
  const mirrored = data.slice();
  for (let row = 0; row < data.length; row += box.width) mirrored.subarray(row, row + box.width).reverse();
  return { box: { ...box, x: frame.width - box.x - box.width }, data: mirrored };
}

export function sameMask(a: CroppedMask | undefined, b: CroppedMask | undefined): boolean {
  if (!a || !b) return a === b;
  return sameBox(a.box, b.box) && a.data.every((value, i) => value === b.data[i]);
}

/** Each object of a label map, by ascending id. */
export function splitLabels(labels: LabelMap): Masks {
  const masks: Masks = new Map();
  for (const [id, box] of allBounds(labels)) {
    const ids = cropLabels(labels, box).data;
    const data = new Uint8Array(ids.length);
    for (let i = 0; i < ids.length; i++) if (ids[i] === id) data[i] = 255;
    masks.set(id, { box, data });
  }
  return masks;
}

/** A label map in which each mask lies over those before it. It has 16 bits if `largestId` needs them. */
export function flatten(masks: Masks, size: Size, largestId: ObjectId = Math.max(0, ...masks.keys())): LabelMap {
  const labels = emptyLabelsFor(size, largestId);
  for (const [id, mask] of masks) paintMask(labels, mask, id);
  return labels;
}

/** 255 on any of the masks. */
export function matteOfMasks(masks: Iterable<CroppedMask>, size: Size): Matte {
  const matte = emptyLabels(size);
  for (const mask of masks) paintMask(matte, mask, 255);
  return matte;
}

function paintMask({ width, data: target }: LabelMap, { box, data }: CroppedMask, value: number): void {
  for (let y = 0, i = 0; y < box.height; y++) {
    const row = (box.y + y) * width + box.x;
    for (let x = 0; x < box.width; x++) if (data[i++]) target[row + x] = value;
  }
}

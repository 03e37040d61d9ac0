import { type Box, clamp, sameSize, type Size, wholeBox } from '../base/geometry.ts';
import { LIMITS } from '../base/limits.ts';
import type { LabelMap, Matte, ObjectId } from './types.ts';

/** In 8 bits, so it serves as a matte too. */
export function emptyLabels({ width, height }: Size): Matte {
  return { width, height, data: new Uint8Array(width * height) };
}

/** In 8 bits while a palette can hold the ids, and in 16 beyond. */
export function emptyLabelsFor({ width, height }: Size, largestId: ObjectId): LabelMap {
  return { width, height, data: new (largestId > LIMITS.paletteIds ? Uint16Array : Uint8Array)(width * height) };
}

/** How many values the map's pixels can take: the length of a table that is indexed by them. */
export function valuesOf({ data }: LabelMap): number {
  return 256 ** data.BYTES_PER_ELEMENT;
}

function emptyLike<Labels extends LabelMap>(labels: Labels, size: Size): Labels {
  return emptyLabelsFor(size, labels.data instanceof Uint16Array ? LIMITS.objects : 0) as Labels;
}

/** Offsets outside which all is 0. It goes four bytes at a time, since most of a small object's frame is empty. */
export function usedSpan(data: Uint8Array | Uint8ClampedArray | Uint16Array): [start: number, end: number] {
  if (data.byteOffset % 4 !== 0) return [0, data.length];
  const words = new Int32Array(data.buffer, data.byteOffset, Math.floor(data.byteLength / 4));
  const perWord = 4 / data.BYTES_PER_ELEMENT;
  let start = 0;
  let end = words.length;
  while (start < end && words[start] === 0) start++;
  if (data.subarray(end * perWord).some(Boolean)) return [start * perWord, data.length];
  while (end > start && words[end - 1] === 0) end--;
  return [start * perWord, end * perWord];
}

/** The number of pixels of each value, indexed by id, background first. */
export function areas(labels: LabelMap): Uint32Array {
  const { data } = labels;
  const counts = new Uint32Array(valuesOf(labels));
  const [from, to] = usedSpan(data);
  counts[0] = data.length - (to - from);
  for (let start = from, end = from; start < to; start = end) {
    const value = data[start];
    while (end < to && data[end] === value) end++;
    counts[value] += end - start;
  }
  return counts;
}

/** The ids that have pixels, ascending. */
export function idsIn(labels: LabelMap): ObjectId[] {
  const ids: ObjectId[] = [];
  areas(labels).forEach((area, id) => id > 0 && area > 0 && ids.push(id));
  return ids;
}

/** The smallest box around an object, or around all that is not 0. Undefined if there is nothing. */
export function boundsOf({ width, height, data }: LabelMap, id?: ObjectId): Box | undefined {
  let [left, right, top, bottom] = [width, -1, height, -1];
  for (let y = 0; y < height; y++) {
    const row = data.subarray(y * width, (y + 1) * width);
    let first = 0;
    if (id === undefined) while (first < width && row[first] === 0) first++;
    else first = row.indexOf(id);
    if (first < 0 || first === width) continue;
    let last = width - 1;
    while (last > right && (id === undefined ? row[last] === 0 : row[last] !== id)) last--;
    left = Math.min(left, first);
    right = last;
    top = Math.min(top, y);
    bottom = y;
  }
  return bottom < 0 ? undefined : { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
}

/** 255 on the object or objects, else 0. */
export function matteOf(labels: LabelMap, ids: ObjectId | readonly ObjectId[]): Matte {
  const table = new Uint8Array(valuesOf(labels));
  for (const id of [ids].flat()) table[id] = 255;
  return remapLabels(labels, table);
}

/** A copy in which each value v is `table[v]`, with as many bits as the table has. */
export function remapLabels(labels: LabelMap, table: Uint8Array): Matte;
export function remapLabels(labels: LabelMap, table: LabelMap['data']): LabelMap;
export function remapLabels({ width, height, data }: LabelMap, table: LabelMap['data']): LabelMap {
  const mapped = table instanceof Uint16Array ? new Uint16Array(data.length) : new Uint8Array(data.length);
  for (let i = 0; i < data.length; i++) mapped[i] = table[data[i]];
  return { width, height, data: mapped };
}

/** Scales `crop` to `size` by nearest neighbour, so that no new ids arise. Always a copy. */
export function resizeLabels<Labels extends LabelMap>(labels: Labels, size: Size, crop = wholeBox(labels)): Labels {
  const { width, height } = size;
  if (sameSize(size, labels) && sameSize(crop, labels) && !crop.x && !crop.y) return cropLabels(labels, crop);
  const nearest = (count: number, start: number, span: number, limit: number): Int32Array =>
    Int32Array.from({ length: count }, (_, i) => clamp(Math.floor(start + ((i + 0.5) * span) / count), 0, limit - 1));
  const columns = nearest(width, crop.x, crop.width, labels.width);
  const rows = nearest(height, crop.y, crop.height, labels.height);
  const source = labels.data;
  const resized = emptyLike(labels, size);
  const { data } = resized;
  for (let y = 0; y < height; y++) {
    const from = rows[y] * labels.width;
    for (let x = 0; x < width; x++) data[y * width + x] = source[from + columns[x]];
  }
  return resized;
}

/** A copy of a box that lies within the map. */
export function cropLabels<Labels extends LabelMap>(labels: Labels, box: Box): Labels {
  const part = emptyLike(labels, box);
  for (let y = 0; y < box.height; y++) {
    const from = (box.y + y) * labels.width + box.x;
    part.data.set(labels.data.subarray(from, from + box.width), y * box.width);
  }
  return part;
}

/** Writes `part` over a box of its size within `target`. */
export function pasteLabels(target: LabelMap, part: LabelMap, box: Box): void {
  for (let y = 0; y < box.height; y++) {
    target.data.set(part.data.subarray(y * box.width, (y + 1) * box.width), (box.y + y) * target.width + box.x);
  }
}

/** `boundsOf` for every object that has pixels, in one pass. */
export function allBounds(labels: LabelMap): Map<ObjectId, Box> {
  const { width, height, data } = labels;
  const values = valuesOf(labels);
  const [left, top] = [new Int32Array(values).fill(width), new Int32Array(values).fill(height)];
  const [right, bottom] = [new Int32Array(values), new Int32Array(values)];
  const [from, to] = usedSpan(data);
  for (let y = Math.floor(from / width), i = y * width; i < to; y++) {
    for (let x = 0; x < width; x++) {
      const id = data[i++];
      if (id === 0) continue;
      if (x < left[id]) left[id] = x;
      if (x >= right[id]) right[id] = x + 1;
      if (y < top[id]) top[id] = y;
      bottom[id] = y + 1;
    }
  }
  const boxOf = (id: ObjectId): Box => ({
    x: left[id],
    y: top[id],
    width: right[id] - left[id],
    height: bottom[id] - top[id],
  });
  return new Map([...right.keys()].filter((id) => right[id] > 0).map((id) => [id, boxOf(id)]));
}

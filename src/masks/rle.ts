/** COCO run lengths: column by column, alternating, background first. */
import { InputError } from '../base/errors.ts';
import type { Box, Size } from '../base/geometry.ts';
import type { CroppedMask, LabelMap, ObjectId } from './types.ts';

export interface ObjectRuns {
  runs: number[];
  area: number;
  bounds: Box;
}

/** The runs of every object that has pixels, in one pass. */
export function encodeRuns({ width, height, data }: LabelMap): Map<ObjectId, ObjectRuns> {
  // For each object, the positions at which it starts and stops.
  const changes = new Map<ObjectId, number[]>();
  const mark = (id: ObjectId, position: number): void => {
    if (id === 0) return;
    if (!changes.has(id)) changes.set(id, []);
    changes.get(id)!.push(position);
  };
  let current = 0;
  for (let x = 0; x < width; x++) {
    for (let y = 0, i = x; y < height; y++, i += width) {
      if (data[i] === current) continue;
      mark(current, x * height + y);
      current = data[i];
      mark(current, x * height + y);
    }
  }
  mark(current, data.length);
  const ids = [...changes.keys()].sort((a, b) => a - b);
  return new Map(ids.map((id) => [id, describe(changes.get(id)!, height, data.length)]));
}

/** The runs of one mask, on a frame of this size. */
export function runsOfMask({ box, data }: CroppedMask, { width, height }: Size): ObjectRuns {
  const changes: number[] = [];
  for (let x = 0; x < box.width; x++) {
    const top = (box.x + x) * height + box.y;
    for (let y = 0, i = x; y < box.height; y++, i += box.width) {
      if (!data[i]) continue;
      if (changes[changes.length - 1] === top + y) changes[changes.length - 1]++;
      else changes.push(top + y, top + y + 1);
    }
  }
  return describe(changes, height, width * height);
}

/** The reverse, on a frame of this height. Undefined if the runs hold no pixel. */
export function maskOfRuns(runs: readonly number[], height: number): CroppedMask | undefined {
  const changes: number[] = [];
  for (let i = 0, position = 0; i < runs.length; position += runs[i++]) {
    if (i % 2 === 1 && runs[i] > 0) changes.push(position, position + runs[i]);
  }
  if (changes.length === 0) return undefined;
  const box = describe(changes, height, 0).bounds;
  const data = new Uint8Array(box.width * box.height);
  for (let i = 0; i < changes.length; i += 2) {
    let [x, y] = [Math.floor(changes[i] / height), changes[i] % height];
    for (let left = changes[i + 1] - changes[i]; left > 0; left--) {
      data[(y - box.y) * box.width + x - box.x] = 255;
      if (++y === height) [x, y] = [x + 1, 0];
    }
  }
  return { box, data };
}

function describe(changes: number[], height: number, total: number): ObjectRuns {
  const runs = changes.map((position, i) => position - (i ? changes[i - 1] : 0));
  const end = changes[changes.length - 1];
  if (end < total) runs.push(total - end);
  let area = 0;
  let top = height;
  let bottom = 0;
  for (let i = 0; i < changes.length; i += 2) {
    const y = changes[i] % height;
    const length = runs[i + 1];
    area += length;
    top = Math.min(top, y + length > height ? 0 : y);
    bottom = Math.max(bottom, Math.min(height, y + length));
  }
  const x = Math.floor(changes[0] / height);
  return { runs, area, bounds: { x, y: top, width: Math.ceil(end / height) - x, height: bottom - top } };
}

/** COCO's compressed form: differences from two runs back, five bits to a character. */
export function runsToString(runs: readonly number[]): string {
  let text = '';
  runs.forEach((run, i) => {
    let rest = i > 2 ? run - runs[i - 2] : run;
    for (let more = true; more;) {
      const group = rest & 31;
      rest >>= 5;
      more = rest !== (group & 16 ? -1 : 0);
      text += String.fromCharCode(48 + group + (more ? 32 : 0));
    }
  });
  return text;
}

/** `name` is for messages. */
export function runsFromString(text: string, name = 'The mask'): number[] {
  const runs: number[] = [];
  for (let at = 0; at < text.length;) {
    let value = 0;
    let scale = 1;
    let code = 32;
    while (code & 32) {
      code = text.charCodeAt(at++) - 48;
      if (!(code >= 0 && code < 64) || scale > 2 ** 30) throw new InputError(`${name} has damaged run lengths.`);
      value += (code & 31) * scale;
      scale *= 32;
    }
    if (code & 16) value -= scale;
    runs.push(runs.length > 2 ? value + runs[runs.length - 2] : value);
  }
  return runs;
}

import { InputError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import { checkObjectCount } from '../reading/object-ids.ts';
import type { Raster, Samples } from '../tiff/contract.ts';
import type { MaskPicture } from './types.ts';

/** A TIFF's or an array's numbers as a mask. Whole numbers are ids, fractions of 1 are opacity, and others logits. */
export function fromRaster({ width, height, channels, values, palette, lossy }: Raster, name: string): MaskPicture {
  if (palette) return withoutGreyPalette({ kind: 'indexed', width, height, values: values as Uint8Array, palette });
  if (channels === 1) return { kind: 'grey', width, height, lossy, plainNumbers: true, ...greysOf(values, name) };
  const scale = values instanceof Uint8Array ? 1 : values instanceof Uint16Array ? 1 / 257 : 255;
  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let from = 0, to = 0; to < rgba.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) rgba[to + c] = values[from + (channels > 2 ? c : 0)] * scale;
    if (channels % 2 === 0) rgba[to + 3] = values[from + channels - 1] * scale;
  }
  return { kind: 'colour', width, height, lossy, values: new Uint8Array(rgba.buffer) };
}

function greysOf(numbers: Samples, name: string): { values: Uint8Array | Uint16Array; ids?: number[] } {
  if (numbers instanceof Uint8Array || numbers instanceof Uint16Array) return { values: numbers };
  let lowest = 0;
  let highest = 0;
  let areWhole = true;
  for (let i = 0; i < numbers.length; i++) {
    const number = numbers[i];
    if (number < lowest) lowest = number;
    if (number > highest) highest = number;
    if (number % 1) areWhole = false;
  }
  if (areWhole && highest > LIMITS.objects) return withTable(numbers, name);
  const areLogits = lowest < -1;
  if (!areWhole && !areLogits && highest >= 1.5) {
    throw new InputError(
      `${name} holds values up to ${highest}, which are neither ids (whole numbers) nor opacity (0 to 1).`,
    );
  }
  const values = new (areWhole ? Uint16Array : Uint8Array)(numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    // Negative whole numbers mark what is to be ignored.
    if (numbers[i] > 0) values[i] = areWhole ? numbers[i] : areLogits || numbers[i] >= 0.5 ? 255 : 0;
  }
  return { values };
}

function withTable(numbers: Samples, name: string): { values: Uint16Array; ids: number[] } {
  const placeOf = new Map([[0, 0]]);
  const values = new Uint16Array(numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    if (!(numbers[i] > 0)) continue;
    if (!placeOf.has(numbers[i])) checkObjectCount(name, placeOf.set(numbers[i], placeOf.size).size - 1);
    values[i] = placeOf.get(numbers[i])!;
  }
  return { values, ids: [...placeOf.keys()] };
}

/** BMP has no other way to store grey than a palette in which index n is grey n. */
export function withoutGreyPalette(picture: MaskPicture): MaskPicture {
  if (picture.kind !== 'indexed') return picture;
  const { width, height, values, palette } = picture;
  const isRamp = palette.every((value, i) => value === (i % 4 === 3 ? 255 : i >> 2));
  return isRamp ? { kind: 'grey', width, height, values } : picture;
}

import { InputError } from '../../base/errors.ts';
import type { Raster, Samples } from '../tiff/contract.ts';
import type { MaskPicture } from './types.ts';

/** A TIFF's numbers as a mask. Whole numbers stay as they are, and fractions of 1 are opacity. */
export function fromRaster({ width, height, channels, values, palette, lossy }: Raster, name: string): MaskPicture {
  if (palette) return { kind: 'indexed', width, height, values: values as Uint8Array, palette };
  if (channels === 1) return { kind: 'grey', width, height, lossy, values: greysOf(values, name) };
  const scale = values instanceof Uint8Array ? 1 : values instanceof Uint16Array ? 1 / 257 : 255;
  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let from = 0, to = 0; to < rgba.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) rgba[to + c] = values[from + (channels > 2 ? c : 0)] * scale;
    if (channels % 2 === 0) rgba[to + 3] = values[from + channels - 1] * scale;
  }
  return { kind: 'colour', width, height, lossy, values: new Uint8Array(rgba.buffer) };
}

function greysOf(values: Samples, name: string): Uint8Array | Uint16Array {
  if (values instanceof Uint8Array || values instanceof Uint16Array) return values;
  let [highest, areWhole] = [0, true];
  for (const value of values) {
    if (value > highest) highest = value;
    areWhole &&= !(value % 1);
  }
  // Negative values mark what is to be ignored.
  if (areWhole && highest < 2 ** 16) return Uint16Array.from(values, (value) => Math.max(0, value));
  if (highest < 1.5) return new Uint8Array(Uint8ClampedArray.from(values, (value) => value * 255).buffer);
  throw new InputError(
    `${name} holds values up to ${highest}, which are neither ids (whole, and below 65536) nor opacity (0 to 1).`,
  );
}

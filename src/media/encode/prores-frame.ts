/** Makes the ProRes 4444 frames of ffmpeg 5.1 valid under SMPTE RDD 36. ffmpeg reads them either way, but hardware may not. */
import { joinBytes } from '../../base/blobs.ts';

/** Offsets in a frame. */
const HEADER_AT = 8;
const VERSION_AT = 11;
const WIDTH_AT = 16;
const ALPHA_TYPE_AT = 25;
const MACROBLOCK = 16;

/** `frame` is progressive, with 16-bit alpha. It is changed too. */
export function mendProresFrame(frame: Uint8Array): Uint8Array {
  const view = viewOf(frame);
  // Alpha needs version 1, and the bits above its type are reserved.
  frame[VERSION_AT] = 1;
  frame[ALPHA_TYPE_AT] &= 0x0f;

  const picture = HEADER_AT + view.getUint16(HEADER_AT);
  const table = picture + (frame[picture] >> 3);
  const count = view.getUint16(picture + 5);
  const widths = sliceWidths(view.getUint16(WIDTH_AT), 1 << (frame[picture + 7] >> 4));
  const slices: Uint8Array[] = [];
  for (let index = 0, at = table + 2 * count; index < count; index++) {
    const slice = frame.subarray(at, (at += view.getUint16(table + 2 * index)));
    slices.push(withLastRun(slice, widths[index % widths.length] * MACROBLOCK ** 2));
    view.setUint16(table + 2 * index, slices[index].length);
  }

  const length = slices.reduce((sum, slice) => sum + slice.length, table + 2 * count);
  view.setUint32(0, length);
  view.setUint32(picture + 1, length - picture);
  return joinBytes([frame.subarray(0, table + 2 * count), ...slices]);
}

/** In macroblocks, along a row. What is left at its end goes into slices of half the width, and so on. */
function sliceWidths(pixels: number, widest: number): number[] {
  const widths: number[] = [];
  for (let left = Math.ceil(pixels / MACROBLOCK), width = widest; left > 0; left -= width) {
    while (width > left) width >>= 1;
    widths.push(width);
  }
  return widths;
}

/** Alpha ends a slice, as pairs of a difference and a run. The encoder leaves out the last run if it is of one sample. */
function withLastRun(slice: Uint8Array, samples: number): Uint8Array {
  const view = viewOf(slice);
  let bit = 8 * ((slice[0] >> 3) + view.getUint16(2) + view.getUint16(4) + view.getUint16(6));
  function read(bits: number): number {
    let value = 0;
    for (const end = bit + bits; bit < end; bit++) value = 2 * value + ((slice[bit >> 3] >> (7 - (bit & 7))) & 1);
    return value;
  }
  for (let left = samples; left > 0; left -= read(1) ? 1 : 1 + (read(4) || read(11))) {
    const isLong = read(1);
    bit += isLong ? 16 : 7;
    if (left > 1) continue;
    const mended = new Uint8Array((bit >> 3) + 1);
    mended.set(slice);
    mended[bit >> 3] |= 0x80 >> (bit & 7);
    return mended;
  }
  return slice;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

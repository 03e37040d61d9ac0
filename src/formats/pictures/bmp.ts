/** Uncompressed BMP, read here because browsers give no palette indices and Node has no decoder. */
import { InputError } from '../../base/errors.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import type { MaskPicture } from './types.ts';

const FILE_HEADER = 14;
const INFO_HEADER = 40;

export function isBmp(bytes: Uint8Array): boolean {
  return bytes[0] === 0x42 && bytes[1] === 0x4d;
}

/** Undefined for the rarer kinds (run lengths, bit fields, OS/2), which are left to the browser. */
export function decodeBmp(bytes: Uint8Array, name: string): MaskPicture | undefined {
  const cutShort = new InputError(`${name} is a damaged BMP file: it is cut short.`);
  if (bytes.length < FILE_HEADER + INFO_HEADER) throw cutShort;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = view.getUint32(10, true);
  const headerLength = view.getUint32(14, true);
  if (headerLength < INFO_HEADER) return undefined;
  const [width, signedHeight] = [view.getInt32(18, true), view.getInt32(22, true)];
  const height = Math.abs(signedHeight);
  checkClaimedSize(name, { width, height });
  const depth = view.getUint16(28, true);
  const compression = view.getUint32(30, true);
  if (compression !== 0 || ![1, 4, 8, 24].includes(depth)) return undefined;
  const stride = Math.ceil((width * depth) / 32) * 4;
  if (start + stride * (height - 1) + Math.ceil((width * depth) / 8) > bytes.length) throw cutShort;

  const values = new Uint8Array(width * height * (depth === 24 ? 4 : 1));
  for (let y = 0, i = 0; y < height; y++) {
    const row = start + stride * (signedHeight < 0 ? y : height - 1 - y);
    for (let x = 0; x < width; x++, i++) {
      const at = row + ((x * depth) >> 3);
      if (depth === 24) copyColour(bytes, at, values, i * 4);
      else values[i] = (bytes[at] >> (8 - depth - ((x * depth) & 7))) & ((1 << depth) - 1);
    }
  }
  if (depth === 24) return { kind: 'colour', width, height, values };
  const palette = new Uint8Array(256 * 4);
  for (let index = 0; index < 256; index++) {
    const at = FILE_HEADER + headerLength + index * 4;
    copyColour(bytes, at + 4 <= start ? at : bytes.length, palette, index * 4);
  }
  return { kind: 'indexed', width, height, values, palette };
}

/** From blue, green, red to opaque RGBA; black past the end. */
function copyColour(source: Uint8Array, from: number, target: Uint8Array, to: number): void {
  for (let channel = 0; channel < 3; channel++) target[to + channel] = source[from + 2 - channel] ?? 0;
  target[to + 3] = 255;
}

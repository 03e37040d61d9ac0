/** Takes an animated WebP apart into plain ones, which every browser decodes. */
import { joinBytes } from '../../base/blobs.ts';
import { ascii } from '../bytes.ts';
import type { AnimationPatch, AnimationPatches } from './contract.ts';

const CLEARS = 1;
const REPLACES = 2;
const HAS_ALPHA = 0x10;
/** `ANMF`, as a number. */
const FRAME = 0x414e4d46;

/** Counts the frames without allocating anything. */
export function countWebpFrames(view: DataView): number {
  let count = 0;
  for (let at = 12; at + 8 <= view.byteLength; at += 8 + 2 * Math.ceil(view.getUint32(at + 4, true) / 2)) {
    if (view.getUint32(at) === FRAME) count++;
  }
  return count;
}

/** Throws a RangeError if the file is cut short. */
export function splitWebp(bytes: Uint8Array<ArrayBuffer>): AnimationPatches {
  const view = new DataView(bytes.buffer);
  const threeBytes = (at: number): number => view.getUint16(at, true) + view.getUint8(at + 2) * 0x10000;
  const length = 8 + view.getUint32(4, true);
  if (length > bytes.length) throw new RangeError();
  const patches: AnimationPatch[] = [];
  let lossy = false;
  function plainWebp(start: number, size: number, hasAlphaChunk: boolean): Blob {
    const extended = [text('VP8X'), littleEndian(10), littleEndian(HAS_ALPHA), bytes.subarray(start + 6, start + 12)];
    const body = joinBytes([
      text('WEBP'),
      ...(hasAlphaChunk ? extended : []),
      bytes.subarray(start + 16, start + size),
    ]);
    return new Blob([joinBytes([text('RIFF'), littleEndian(body.length)]), body]);
  }
  for (let at = 12; at + 8 <= length;) {
    const start = at + 8;
    const size = view.getUint32(at + 4, true);
    if (ascii(view, at, 4) === 'ANMF') {
      const [left, top, width, height, milliseconds] = [0, 3, 6, 9, 12].map((field) => threeBytes(start + field));
      const flags = view.getUint8(start + 15);
      const firstChunk = ascii(view, start + 16, 4);
      lossy ||= firstChunk !== 'VP8L';
      patches.push({
        x: 2 * left,
        y: 2 * top,
        width: width + 1,
        height: height + 1,
        duration: milliseconds / 1000,
        disposal: flags & CLEARS ? 'clear' : 'keep',
        blends: !(flags & REPLACES),
        picture: () => plainWebp(start, size, firstChunk === 'ALPH'),
      });
    }
    at = start + size + (size % 2);
  }
  return {
    width: threeBytes(24) + 1,
    height: threeBytes(27) + 1,
    patches,
    lossy,
    hasAlpha: (view.getUint8(20) & HAS_ALPHA) !== 0,
  };
}

function text(letters: string): Uint8Array {
  return new TextEncoder().encode(letters);
}

function littleEndian(value: number): Uint8Array {
  return Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24);
}

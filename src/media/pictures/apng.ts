/** Takes an animated PNG apart into plain ones, which every browser decodes. */
import { joinBytes } from '../../base/blobs.ts';
import { crc32 } from '../../masks/crc32.ts';
import { PNG_SIGNATURE } from '../../masks/png-decode.ts';
import { ascii } from '../bytes.ts';
import type { AnimationPatch, AnimationPatches } from './contract.ts';

/** The bit of a PNG's colour type that says it has alpha. */
const ALPHA_CHANNEL = 4;
const DISPOSALS = ['keep', 'clear', 'restore'] as const;
/** `fcTL`, as a number. */
const FRAME_CONTROL = 0x6663544c;

/** Counts the frames without allocating anything. */
export function countApngFrames(view: DataView): number {
  let count = 0;
  for (let at = PNG_SIGNATURE.length; at + 8 <= view.byteLength; at += 12 + view.getUint32(at)) {
    if (view.getUint32(at + 4) === FRAME_CONTROL) count++;
  }
  return count;
}

/** Throws a RangeError if the file is cut short. */
export function splitApng(bytes: Uint8Array<ArrayBuffer>): AnimationPatches {
  const view = new DataView(bytes.buffer);
  const shared: Uint8Array[] = [];
  const patches: AnimationPatch[] = [];
  // Pixels before the first frame are a picture for viewers that do not animate.
  let pixels: Uint8Array[] = [];
  let promised = 0;
  let hasAlpha = (view.getUint8(25) & ALPHA_CHANNEL) !== 0;
  function plainPng(control: number, data: Uint8Array[]): Blob {
    const header = chunk('IHDR', [bytes.subarray(control + 4, control + 12), bytes.subarray(24, 29)]);
    return new Blob([joinBytes([PNG_SIGNATURE, header, ...shared, chunk('IDAT', data), chunk('IEND', [])])]);
  }
  for (let at = PNG_SIGNATURE.length; at < bytes.length;) {
    const type = ascii(view, at + 4, 4);
    const start = at + 8;
    const end = at + 8 + view.getUint32(at);
    if (type === 'IEND') break;
    if (end + 4 > bytes.length) throw new RangeError();
    if (type === 'acTL') promised = view.getUint32(start);
    hasAlpha ||= type === 'tRNS';
    if (type === 'PLTE' || type === 'tRNS') shared.push(bytes.subarray(at, end + 4));
    if (type === 'IDAT' || type === 'fdAT') pixels.push(bytes.subarray(type === 'IDAT' ? start : start + 4, end));
    if (type === 'fcTL') {
      const own = (pixels = []);
      const [width, height, x, y] = [4, 8, 12, 16].map((field) => view.getUint32(start + field));
      patches.push({
        x,
        y,
        width,
        height,
        duration: view.getUint16(start + 20) / (view.getUint16(start + 22) || 100),
        disposal: DISPOSALS[view.getUint8(start + 24)] ?? 'keep',
        blends: view.getUint8(start + 25) === 1,
        picture: () => plainPng(start, own),
      });
    }
    at = end + 4;
  }
  if (patches.length < promised) throw new RangeError();
  return { width: view.getUint32(16), height: view.getUint32(20), patches, hasAlpha, lossy: false };
}

function chunk(type: string, body: Uint8Array[]): Uint8Array {
  const bytes = joinBytes([new Uint8Array(4), new TextEncoder().encode(type), ...body, new Uint8Array(4)]);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, bytes.length - 12);
  view.setUint32(bytes.length - 4, crc32(bytes.subarray(4, -4)));
  return bytes;
}

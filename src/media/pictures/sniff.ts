/** What kind of picture a file is, by its first bytes. */
import { isExr } from '../../formats/exr/header.ts';
import { isTiff } from '../../formats/tiff/contract.ts';
import { ascii, readBytes } from '../bytes.ts';
import { isDpx } from './dpx-header.ts';

export type PictureKind = 'tiff' | 'exr' | 'dpx' | 'apng' | 'deep-png' | 'animated-webp' | 'animated-avif' | 'still';

const HEAD_BYTES = 64;
const WEBP_ANIMATED = 2;

/** Undefined for what is no picture that a browser or we decode: a video, or a GIF, which is read as one. */
export async function sniffPicture(blob: Blob): Promise<PictureKind | undefined> {
  const head = await readBytes(blob, 0, HEAD_BYTES);
  if (isTiff(new Uint8Array(head.buffer))) return 'tiff';
  if (head.byteLength < 32) return undefined;
  if (isExr(new Uint8Array(head.buffer))) return 'exr';
  if (isDpx(head)) return 'dpx';
  if (ascii(head, 1, 3) === 'PNG') {
    if (await hasAnimationChunk(blob)) return 'apng';
    return head.getUint8(24) === 16 ? 'deep-png' : 'still';
  }
  if (ascii(head, 8, 4) === 'WEBP') {
    return ascii(head, 12, 4) === 'VP8X' && head.getUint8(20) & WEBP_ANIMATED ? 'animated-webp' : 'still';
  }
  if (ascii(head, 4, 4) === 'ftyp') {
    const brands = ascii(head, 8, Math.max(0, Math.min(head.byteLength, head.getUint32(0)) - 8));
    if (brands.includes('avis')) return 'animated-avif';
    if (brands.includes('avif')) return 'still';
  }
  return undefined;
}

/** An APNG's animation chunk must come before its pixels. */
async function hasAnimationChunk(blob: Blob): Promise<boolean> {
  for (let at = 33; at + 12 <= blob.size;) {
    const chunk = await readBytes(blob, at, 12);
    const type = ascii(chunk, 4, 4);
    if (type === 'acTL') return chunk.getUint32(8) > 1;
    if (type === 'IDAT' || !/^[a-z]{4}$/i.test(type)) break;
    at += 12 + chunk.getUint32(0);
  }
  return false;
}

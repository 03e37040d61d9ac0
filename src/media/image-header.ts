/** Reads a picture's size from its first bytes, so that an absurd one is refused before it is decoded. */
import type { Size } from '../base/geometry.ts';
import { dpxSize, isDpx } from './pictures/dpx-header.ts';
import { ascii, readBytes } from './bytes.ts';

/** The stored size, before EXIF rotation. Undefined for other formats, and for headers that are cut off. */
export async function readImageSize(blob: Blob): Promise<Size | undefined> {
  const head = await readBytes(blob, 0, 32);
  if (head.byteLength < 32) return undefined;
  if (ascii(head, 1, 3) === 'PNG') return { width: head.getUint32(16), height: head.getUint32(20) };
  if (ascii(head, 0, 3) === 'GIF') return { width: head.getUint16(6, true), height: head.getUint16(8, true) };
  if (ascii(head, 0, 2) === 'BM') return bmpSize(head);
  if (ascii(head, 8, 4) === 'WEBP') return webpSize(head);
  if (isDpx(head)) return dpxSize(blob);
  return head.getUint16(0) === 0xffd8 ? jpegSize(blob) : undefined;
}

function bmpSize(head: DataView): Size {
  const isOs2 = head.getUint32(14, true) === 12;
  if (isOs2) return { width: head.getUint16(18, true), height: head.getUint16(20, true) };
  // A negative height means that rows run downwards.
  return { width: head.getInt32(18, true), height: Math.abs(head.getInt32(22, true)) };
}

function webpSize(head: DataView): Size {
  const bits = (offset: number, count: number, skip = 0) => (head.getUint32(offset, true) >>> skip) % 2 ** count;
  const chunk = ascii(head, 12, 4);
  if (chunk === 'VP8X') return { width: bits(24, 24) + 1, height: bits(27, 24) + 1 };
  if (chunk === 'VP8L') return { width: bits(21, 14) + 1, height: bits(21, 14, 14) + 1 };
  return { width: bits(26, 14), height: bits(28, 14) };
}

async function jpegSize(blob: Blob): Promise<Size | undefined> {
  for (let offset = 2; offset + 9 <= blob.size;) {
    const segment = await readBytes(blob, offset, 9);
    if (segment.getUint8(0) !== 0xff) return undefined;
    const marker = segment.getUint8(1);
    const startsFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (startsFrame) return { width: segment.getUint16(7), height: segment.getUint16(5) };
    offset += marker === 0xff ? 1 : 2 + segment.getUint16(2);
  }
  return undefined;
}

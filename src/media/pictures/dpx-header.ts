import type { Size } from '../../base/geometry.ts';
import { ascii, readBytes } from '../bytes.ts';

const SIZE_OFFSET = 772;

/** In either byte order. */
export function isDpx(head: DataView): boolean {
  return ['SDPX', 'XPDS'].includes(ascii(head, 0, 4));
}

/** Undefined if the header is cut off. */
export async function dpxSize(blob: Blob): Promise<Size | undefined> {
  const header = await readBytes(blob, 0, SIZE_OFFSET + 8);
  if (header.byteLength < SIZE_OFFSET + 8) return undefined;
  const littleEndian = ascii(header, 0, 4) === 'XPDS';
  return {
    width: header.getUint32(SIZE_OFFSET, littleEndian),
    height: header.getUint32(SIZE_OFFSET + 4, littleEndian),
  };
}

/** Files of very many pictures. Only the TIFF's can be decoded. */
import { joinBytes } from '../../src/base/blobs.ts';
import { crc32 } from '../../src/masks/crc32.ts';
import { PNG_SIGNATURE } from '../../src/masks/png-decode.ts';
import { type TiffPage, writeTiff } from './write-tiff.ts';

const repeated = (unit: Uint8Array, count: number) => Buffer.alloc(unit.length * count, unit);
const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
const text = (letters: string) => new TextEncoder().encode(letters);

/** Each directory follows a copy of the pixels, as in a file that was written page by page. All show the first copy. */
export function longTiff(count: number, page: TiffPage = { width: 1, height: 1, values: Uint8Array.of(7) }): Buffer {
  const one = writeTiff([page]);
  const unit = one.subarray(8);
  const bytes = Buffer.concat([one.subarray(0, 8), repeated(unit, count)]);
  for (let end = one.length; end < bytes.length; end += unit.length)
    bytes.writeUInt32LE(end + page.values.byteLength, end - 4);
  return bytes;
}

/** It claims to have two frames. */
export function longApng(count: number): Uint8Array {
  function chunk(type: string, body: Uint8Array): Uint8Array {
    const content = joinBytes([text(type), body]);
    return joinBytes([words(body.length).swap32(), content, words(crc32(content)).swap32()]);
  }
  const header = chunk('IHDR', joinBytes([words(1, 1).swap32(), Uint8Array.of(8, 0, 0, 0, 0)]));
  const frames = repeated(chunk('fcTL', new Uint8Array(26)), count);
  return joinBytes([PNG_SIGNATURE, header, chunk('acTL', words(2, 0).swap32()), frames]);
}

export function longWebp(count: number): Uint8Array {
  const frames = repeated(joinBytes([text('ANMF'), words(24, 0, 0, 0, 0), text('VP8L'), words(0)]), count);
  return joinBytes([
    text('RIFF'),
    words(22 + frames.length),
    text('WEBPVP8X'),
    words(10, 2, 0),
    new Uint8Array(2),
    frames,
  ]);
}

/** Label Studio's brush masks: the bytes of an RGBA picture, packed into runs of any number of bits. */
import { InputError } from '../../base/errors.ts';
import type { Size } from '../../base/geometry.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';

const CHANNELS = 4;
const HALF_OPAQUE = 128;

/** → run lengths, row by row and background first, of the pixels that are at least half opaque. */
export function brushRuns(bytes: number[], size: Size, name: string): number[] {
  checkClaimedSize(name, size);
  const damaged = new InputError(`${name} has a damaged brush mask.`);
  let at = 0;
  function read(bits: number): number {
    if (at + bits > 8 * bytes.length) throw damaged;
    let value = 0;
    for (const end = at + bits; at < end; at++) value = 2 * value + ((bytes[at >> 3] >> (7 - (at & 7))) & 1);
    return value;
  }
  const total = read(32);
  if (total !== size.width * size.height * CHANNELS) throw damaged;
  const valueBits = read(5) + 1;
  const lengthBits = [0, 1, 2, 3].map(() => read(4) + 1);

  const runs = [0];
  let done = 0;
  function add(count: number, value: number): void {
    // Alpha is each pixel's last byte.
    const pixels = Math.floor((done + count) / CHANNELS) - Math.floor(done / CHANNELS);
    done += count;
    if (pixels === 0) return;
    if (value >= HALF_OPAQUE === (runs.length % 2 === 0)) runs[runs.length - 1] += pixels;
    else runs.push(pixels);
  }
  while (done < total) {
    const repeats = read(1);
    const count = Math.min(read(lengthBits[read(2)]) + 1, total - done);
    if (repeats) add(count, read(valueBits));
    else for (let i = 0; i < count; i++) add(1, read(valueBits));
  }
  return runs;
}

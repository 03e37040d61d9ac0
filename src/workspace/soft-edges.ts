/** A tracker's logits for storage: width and height as little-endian 16 bits, then one signed byte each, in zlib. */
import { unzlibSync } from 'fflate';
import { clamp } from '../base/geometry.ts';
import type { Plane } from '../masks/types.ts';

const HEADER_BYTES = 4;
const STEPS_PER_UNIT = 8;
const LIMIT = 127;
/** Past this logit a matte is already 0 or 255. */
const SATURATED = 6.25;
/** No tracker works at more than this. */
const MAX_VALUES = 4096 * 4096;

export async function packLogits(logits: Plane): Promise<Uint8Array> {
  const { width, height } = logits;
  // The browser's zlib takes a fraction of fflate's time, on every tracked mask.
  const deflated = new Response(quantise(logits)).body!.pipeThrough(new CompressionStream('deflate'));
  const body = new Uint8Array(await new Response(deflated).arrayBuffer());
  const packed = new Uint8Array(HEADER_BYTES + body.length);
  const header = new DataView(packed.buffer);
  header.setUint16(0, width, true);
  header.setUint16(2, height, true);
  packed.set(body, HEADER_BYTES);
  return packed;
}

export function unpackLogits(packed: Uint8Array): Plane {
  const header = new DataView(packed.buffer, packed.byteOffset, packed.byteLength);
  const width = header.getUint16(0, true);
  const height = header.getUint16(2, true);
  const count = width * height;
  if (count === 0 || count > MAX_VALUES) throw new Error(`soft edges claim a size of ${width}×${height}`);
  const bytes = unzlibSync(packed.subarray(HEADER_BYTES), { out: new Uint8Array(count) });
  if (bytes.length !== count) throw new Error('soft edges are cut short');
  const steps = new Int8Array(bytes.buffer, bytes.byteOffset, count);
  const data = new Float32Array(count);
  for (let i = 0; i < count; i++) data[i] = steps[i] / STEPS_PER_UNIT;
  return { width, height, data };
}

/** Away from edges the values show in no matte, so they are flattened, and compress to almost nothing. */
function quantise({ width, height, data }: Plane): Int8Array<ArrayBuffer> {
  const steps = new Int8Array(data.length);
  // 1 or −1 where a logit is saturated, so that nine of one sign add up to ±9.
  const signs = new Int8Array(data.length);
  for (let i = 0; i < data.length; i++) signs[i] = data[i] > SATURATED ? 1 : data[i] < -SATURATED ? -1 : 0;
  for (let y = 0, i = 0; y < height; y++) {
    const up = y > 0 ? -width : 0;
    const down = y < height - 1 ? width : 0;
    let own = signs[i + up] + signs[i] + signs[i + down];
    let left = own;
    for (let x = 0; x < width; x++, i++) {
      const right = x < width - 1 ? signs[i + 1 + up] + signs[i + 1] + signs[i + 1 + down] : own;
      const sum = left + own + right;
      if (sum === 9 || sum === -9) steps[i] = signs[i] * LIMIT;
      else steps[i] = clamp(Math.round(data[i] * STEPS_PER_UNIT), -LIMIT, LIMIT);
      left = own;
      own = right;
    }
  }
  return steps;
}

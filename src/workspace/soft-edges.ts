/** A tracker's logits for storage: width and height as little-endian 16 bits, then one signed byte each, in zlib. */
import { unzlibSync, zlibSync } from 'fflate';
import { clamp } from '../base/geometry.ts';
import type { Plane } from '../masks/types.ts';

const HEADER_BYTES = 4;
const STEPS_PER_UNIT = 8;
const LIMIT = 127;
/** Past this logit a matte is already 0 or 255. */
const SATURATED = 6.25;
/** No tracker works at more than this. */
const MAX_VALUES = 4096 * 4096;

export function packLogits(logits: Plane): Uint8Array {
  const { width, height } = logits;
  const body = zlibSync(new Uint8Array(quantise(logits).buffer), { level: 3 });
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
function quantise({ width, height, data }: Plane): Int8Array {
  const steps = new Int8Array(data.length);
  for (let y = 0, i = 0; y < height; y++) {
    const up = y > 0 ? -width : 0;
    const down = y < height - 1 ? width : 0;
    for (let x = 0; x < width; x++, i++) {
      const sign = data[i] > 0 ? 1 : -1;
      let flat = true;
      for (let j = x > 0 ? i - 1 : i, last = x < width - 1 ? i + 1 : i; flat && j <= last; j++) {
        flat = sign * data[j + up] > SATURATED && sign * data[j] > SATURATED && sign * data[j + down] > SATURATED;
      }
      steps[i] = flat ? sign * LIMIT : clamp(Math.round(data[i] * STEPS_PER_UNIT), -LIMIT, LIMIT);
    }
  }
  return steps;
}

import { clamp, type Size } from '../../base/geometry.ts';
import type { Weight } from '../weights/weights.ts';

/** Keys' cubic kernel with a = −0.75, as in PyTorch. */
function cubic(distance: number): number {
  const [a, d] = [-0.75, Math.abs(distance)];
  return d <= 1 ? ((a + 2) * d - (a + 3)) * d * d + 1 : a * (((d - 5) * d + 8) * d - 4);
}

/** [outer, from, inner] → [outer, to, inner] */
function stretch(data: Float32Array, from: number, to: number, inner: number): Float32Array {
  const outer = data.length / from / inner;
  const result = new Float32Array(outer * to * inner);
  for (let index = 0; index < to; index++) {
    const at = ((index + 0.5) * from) / to - 0.5;
    for (let tap = Math.floor(at) - 1; tap <= Math.floor(at) + 2; tap++) {
      const weight = cubic(at - tap);
      for (let o = 0; o < outer; o++) {
        const [source, target] = [(o * from + clamp(tap, 0, from - 1)) * inner, (o * to + index) * inner];
        for (let i = 0; i < inner; i++) result[target + i] += weight * data[source + i];
      }
    }
  }
  return result;
}

/** The learnt position embeddings [side, side, C], scaled bicubically to a grid: [hw, C]. */
export function positionsFor({ data, shape: [side, , channels] }: Weight, grid: Size): Float32Array {
  return stretch(stretch(data, side, grid.width, channels), side, grid.height, grid.width * channels);
}

import { clamp, type Size } from '../base/geometry.ts';

/** Under a tent: two boxes of this radius each way. */
export function tentBlur(values: Float32Array, { width, height }: Size, radius: number): Float32Array {
  for (let pass = 0; pass < 4; pass++) {
    const [columns, rows] = pass % 2 === 0 ? [width, height] : [height, width];
    const turned = new Float32Array(values.length);
    for (let y = 0, row = 0; y < rows; y++, row += columns) {
      let sum = 0;
      for (let x = -radius; x <= radius; x++) sum += values[row + clamp(x, 0, columns - 1)];
      for (let x = 0; x < columns; x++) {
        turned[x * rows + y] = sum / (2 * radius + 1);
        sum += values[row + Math.min(columns - 1, x + radius + 1)] - values[row + Math.max(0, x - radius)];
      }
    }
    values = turned;
  }
  return values;
}

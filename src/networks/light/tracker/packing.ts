/**
 * Keeps three maps of equal size in one, at 8 bits each, so that three times as many frames fit in the feature
 * cache. WebGPU has no 8-bit tensors, but a 32-bit float holds any whole number of 24 bits exactly.
 */
import { concat, type Value } from '../../graph/graph.ts';

/** Each row of each map has a range of its own. */
export const PACKED_ROWS = 32;
const LEVELS = 256;
const SMALLEST_STEP = 1e-6;

interface Packed {
  /** [32, n] */
  packed: Value;
  /** [32, 6]: each map's least value and step. */
  ranges: Value;
}

export function packMaps(maps: [Value, Value, Value]): Packed {
  const ranges: Value[] = [];
  const digits = maps.map((map) => {
    const rows = map.reshape(PACKED_ROWS, -1);
    const least = rows.min(1);
    const step = rows
      .max(1)
      .sub(least)
      .div(LEVELS - 1)
      .clamp(SMALLEST_STEP);
    ranges.push(least, step);
    return rows.sub(least).div(step).add(0.5).op('Floor');
  });
  return { packed: digits.reduce((high, low) => high.mul(LEVELS).add(low)), ranges: concat(ranges, 1) };
}

/** → the three maps, each [32, n]. */
export function unpackMaps({ packed, ranges }: Packed): Value[] {
  const leading = packed.mul(1 / LEVELS).op('Floor');
  const first = leading.mul(1 / LEVELS).op('Floor');
  const digits = [first, leading.sub(first.mul(LEVELS)), packed.sub(leading.mul(LEVELS))];
  const bounds = ranges.split(1, [1, 1, 1, 1, 1, 1]);
  return digits.map((digit, map) => digit.mul(bounds[2 * map + 1]).add(bounds[2 * map]));
}

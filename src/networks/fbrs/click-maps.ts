/** Clicks as the channels that RITM and f-BRS read, and as the pixels that refinement tries to get right. */
import { clamp, type Size } from '../../base/geometry.ts';
import { roundHalfEven } from '../../base/rounding.ts';
import { emptyPlane } from '../../masks/resample.ts';
import type { Plane } from '../../masks/types.ts';

/** A pixel's indices, which scaling makes fractional. It may lie outside the crop. */
export interface PixelClick {
  row: number;
  column: number;
  positive: boolean;
}

/** From the squared distance to the nearest click, which is Infinity if there is none, to a channel's value. */
export type ClickEncoding = (squaredDistance: number) => number;

export const discs =
  (radius: number): ClickEncoding =>
  (squared) =>
    Number(squared <= radius ** 2);

export const distances =
  (radius: number): ClickEncoding =>
  (squared) =>
    Math.tanh((2 * Math.sqrt(squared)) / radius);

/** The positive channel, then the negative. */
export function clickMaps(clicks: PixelClick[], size: Size, encode: ClickEncoding): Plane[] {
  // The published code pads its lists with (−1, −1), and so passes over any click above and left of the crop.
  const seen = clicks.filter(({ row, column }) => row >= 0 || column >= 0);
  return [true, false].map((sign) => {
    const ofSign = seen.filter(({ positive }) => positive === sign);
    const map = emptyPlane(size);
    for (let y = 0; y < size.height; y++) {
      for (let x = 0; x < size.width; x++) {
        let nearest = Infinity;
        for (const { row, column } of ofSign) nearest = Math.min(nearest, (y - row) ** 2 + (x - column) ** 2);
        map.data[y * size.width + x] = encode(Math.fround(nearest));
      }
    }
    return map;
  });
}

/** The three pixels around a position. The published code slices an array, so negative bounds count from the end. */
function around(position: number, length: number): number[] {
  const centre = roundHalfEven(position);
  return [centre - 1, centre + 2].map((bound) => clamp(bound < 0 ? bound + length : bound, 0, length));
}

/** M⁺ or M⁻: 1 on the 3×3 square around each click of one sign. */
export function clickSquares(clicks: PixelClick[], size: Size, sign: boolean): Plane {
  const squares = emptyPlane(size);
  for (const { row, column } of clicks.filter(({ positive }) => positive === sign)) {
    const [top, bottom] = around(row, size.height);
    const [left, right] = around(column, size.width);
    for (let y = top; y < bottom; y++) squares.data.fill(1, y * size.width + left, y * size.width + right);
  }
  return squares;
}

import type { Box } from '../base/geometry.ts';
import type { Matte, RgbaImage } from './types.ts';

/** What is painted where no pixel is known. */
const NEUTRAL = 64;

/** For each pixel: red, green and blue times a weight, and that weight, which is 0 where nothing is known. */
interface Level {
  width: number;
  height: number;
  data: Float32Array;
}

/**
 * Within `box`, paints the pixels at which `unknown` is not 0 from those at which it is, smoothly, by pull-push
 * interpolation. What they held is never read. Alpha is left as it is.
 */
export function inpaint(image: RgbaImage, unknown: Matte, box: Box): void {
  const level = { width: box.width, height: box.height, data: new Float32Array(4 * box.width * box.height) };
  const { data } = level;
  const rowStart = (y: number): number => (box.y + y) * image.width + box.x;
  for (let y = 0, at = 0; y < box.height; y++) {
    for (let i = rowStart(y), end = i + box.width; i < end; i++, at += 4) {
      if (unknown.data[i]) continue;
      for (let c = 0; c < 3; c++) data[at + c] = image.data[4 * i + c];
      data[at + 3] = 1;
    }
  }
  complete(level);
  for (let y = 0, at = 0; y < box.height; y++) {
    for (let i = rowStart(y), end = i + box.width; i < end; i++, at += 4) {
      if (unknown.data[i]) for (let c = 0; c < 3; c++) image.data[4 * i + c] = data[at + c];
    }
  }
}

/** Makes every weight 1, with colour from a level of half the size. */
function complete(level: Level): void {
  const { width, height, data } = level;
  if (width === 1 && height === 1) {
    for (let c = 0; c < 3; c++) data[c] = data[3] > 0 ? data[c] / data[3] : NEUTRAL;
    return;
  }
  const coarse = halve(level);
  complete(coarse);
  const colours = coarse.data;
  for (let y = 0, at = 0; y < height; y++) {
    const [near, far] = [(y >> 1) * coarse.width, neighbour(y, coarse.height) * coarse.width];
    for (let x = 0; x < width; x++, at += 4) {
      const missing = (1 - data[at + 3]) / 16;
      if (missing === 0) continue;
      const own = x >> 1;
      const other = neighbour(x, coarse.width);
      for (let c = 0; c < 3; c++) {
        const nearRow = 3 * colours[4 * (near + own) + c] + colours[4 * (near + other) + c];
        const farRow = 3 * colours[4 * (far + own) + c] + colours[4 * (far + other) + c];
        data[at + c] += missing * (3 * nearRow + farRow);
      }
    }
  }
}

/** The second nearest sample in the coarser level. */
function neighbour(index: number, count: number): number {
  return Math.max(0, Math.min(count - 1, (index >> 1) + (index & 1 ? 1 : -1)));
}

function halve(fine: Level): Level {
  const [width, height] = [(fine.width + 1) >> 1, (fine.height + 1) >> 1];
  const data = new Float32Array(4 * width * height);
  for (let y = 0, from = 0; y < fine.height; y++) {
    for (let x = 0; x < fine.width; x++, from += 4) {
      const to = 4 * ((y >> 1) * width + (x >> 1));
      for (let c = 0; c < 4; c++) data[to + c] += fine.data[from + c];
    }
  }
  for (let at = 0; at < data.length; at += 4) {
    const weight = data[at + 3];
    if (weight > 1) for (let c = 0; c < 4; c++) data[at + c] /= weight;
  }
  return { width, height, data };
}

/**
 * Fits SAM's edges, which have one logit for several pixels, to the picture. A pixel near the edge moves towards the
 * side, object or background, whose colours nearby are more like its own. It has no trained weights.
 */
import { clamp } from '../../base/geometry.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';

const EDGE = {
  /** The most that the colours can move a logit. */
  weight: 8,
  /** Only logits so near to 0 move. */
  band: 6,
  /** The radius over which moves are blurred, in SAM's logits. More loses J&F: 0.2 at 0.5. */
  smoothing: 0.3,
  /** Only pixels so near to the edge move, in SAM's logits. Farther in, doubt is about the object, and not its outline. */
  near: 4,
  /** How far a pixel looks, in SAM's logits. */
  radius: 6,
  /** The colour distance, in levels, at which likeness has fallen to 1/e. */
  colour: 15,
  /** A likeness to neither side, so that a pixel like no other stays as it is. */
  prior: 0.05,
};
/** Neighbours on each side of a pixel, along each axis. */
const STEPS = 3;

/** Whether the other side lies at this distance, or half of it, in one of eight directions. */
function isNearEdge({ width, height, data }: Plane, x: number, y: number, distance: number): boolean {
  const inside = data[y * width + x] > 0;
  for (let step = distance; step > 0; step = step === distance ? distance >> 1 : 0) {
    for (let row = y - step; row <= y + step; row += step) {
      for (let column = x - step; column <= x + step; column += step) {
        if (data[clamp(row, 0, height - 1) * width + clamp(column, 0, width - 1)] > 0 !== inside) return true;
      }
    }
  }
  return false;
}

const LIKENESS = Float32Array.from({ length: 256 }, (_, level) => Math.exp(-((level / EDGE.colour) ** 2)));

/** From −1 to 1: how much more the pixel is like the object around it than the background. */
function leanAt(
  { width, height, data }: Plane,
  pixels: Uint8ClampedArray,
  x: number,
  y: number,
  offsets: Int32Array,
): number {
  const i = y * width + x;
  const red = pixels[4 * i];
  const green = pixels[4 * i + 1];
  const blue = pixels[4 * i + 2];
  let inside = 0;
  let outside = 0;
  let allInside = 0;
  let allOutside = 0;
  for (let row = 0; row < offsets.length; row++) {
    const down = offsets[row];
    if (y + down < 0 || y + down >= height) continue;
    for (let column = 0; column < offsets.length; column++) {
      const across = offsets[column];
      if (x + across < 0 || x + across >= width) continue;
      const j = i + down * width + across;
      const like =
        LIKENESS[Math.abs(pixels[4 * j] - red)] *
        LIKENESS[Math.abs(pixels[4 * j + 1] - green)] *
        LIKENESS[Math.abs(pixels[4 * j + 2] - blue)];
      const logit = data[j];
      if (logit > 0) {
        const sureness = logit < 4 ? logit / 4 : 1;
        inside += like * sureness;
        allInside += sureness;
      } else {
        const sureness = logit > -4 ? -logit / 4 : 1;
        outside += like * sureness;
        allOutside += sureness;
      }
    }
  }
  // Means, not votes: a majority would wear thin parts away, and fray an edge where the colours are alike.
  const likeObject = inside / (allInside + 1);
  const likeBackground = outside / (allOutside + 1);
  return (likeObject - likeBackground) / (likeObject + likeBackground + EDGE.prior);
}

/** Adds a shift, blurred by a tent that is `reach` wide on each side: one pixel's colour has too much noise. */
function spread({ width, height, data }: Plane, x: number, y: number, shift: number, reach: number): void {
  const left = Math.max(0, x - reach + 1);
  const right = Math.min(width, x + reach);
  for (let row = Math.max(0, y - reach + 1), bottom = Math.min(height, y + reach); row < bottom; row++) {
    const share = (shift * (reach - Math.abs(row - y))) / (reach * reach * reach * reach);
    for (let column = left; column < right; column++) {
      data[row * width + column] += share * (reach - Math.abs(column - x));
    }
  }
}

/** `cell` is the side of one of SAM's logits, in pixels. */
export function fitEdges(logits: Plane, { data: pixels }: RgbaImage, cell: number): Plane {
  const { width, height, data } = logits;
  const fitted = { width, height, data: data.slice() };
  const offsets = Int32Array.from({ length: 2 * STEPS + 1 }, (_, i) =>
    Math.round(((i - STEPS) * Math.max(STEPS, EDGE.radius * cell)) / STEPS),
  );
  const near = Math.ceil(EDGE.near * cell);
  const wanted = Math.max(1, Math.round(EDGE.smoothing * cell)) + 1;
  // Under a wide blur, a grid of the pixels stands for all, so that the cost does not grow with the footage's size.
  const stride = wanted >> 1;
  const reach = stride > 1 ? 2 * stride : wanted;
  for (let y = 0; y < height; y += stride) {
    for (let x = 0; x < width; x += stride) {
      if (Math.abs(data[y * width + x]) > EDGE.band || !isNearEdge(logits, x, y, near)) continue;
      const lean = leanAt(logits, pixels, x, y, offsets);
      // Squared, so that a pixel which is about as like both sides keeps SAM's smooth edge.
      spread(fitted, x, y, EDGE.weight * lean * Math.abs(lean) * stride * stride, reach);
    }
  }
  return fitted;
}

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
  for (const step of [distance, distance >> 1]) {
    for (let row = y - step; step > 0 && row <= y + step; row += step) {
      for (let column = x - step; column <= x + step; column += step) {
        if (data[clamp(row, 0, height - 1) * width + clamp(column, 0, width - 1)] > 0 !== inside) return true;
      }
    }
  }
  return false;
}

/** `cell` is the side of one of SAM's logits, in pixels. */
export function fitEdges(logits: Plane, { data: pixels }: RgbaImage, cell: number): Plane {
  const { width, height, data } = logits;
  const shifts = new Float32Array(data.length);
  const offsets = Array.from({ length: 2 * STEPS + 1 }, (_, i) =>
    Math.round(((i - STEPS) * Math.max(STEPS, EDGE.radius * cell)) / STEPS),
  );
  const likeness = Float32Array.from({ length: 256 }, (_, level) => Math.exp(-((level / EDGE.colour) ** 2)));
  const near = Math.ceil(EDGE.near * cell);
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (Math.abs(data[i]) > EDGE.band) continue;
      if (!isNearEdge(logits, x, y, near)) continue;
      const [red, green, blue] = [pixels[4 * i], pixels[4 * i + 1], pixels[4 * i + 2]];
      let inside = 0;
      let outside = 0;
      let allInside = 0;
      let allOutside = 0;
      for (const down of offsets) {
        if (y + down < 0 || y + down >= height) continue;
        for (const across of offsets) {
          if (x + across < 0 || x + across >= width) continue;
          const j = i + down * width + across;
          const like =
            likeness[Math.abs(pixels[4 * j] - red)] *
            likeness[Math.abs(pixels[4 * j + 1] - green)] *
            likeness[Math.abs(pixels[4 * j + 2] - blue)];
          const sureness = Math.min(1, Math.abs(data[j]) / 4);
          if (data[j] > 0) {
            inside += like * sureness;
            allInside += sureness;
          } else {
            outside += like * sureness;
            allOutside += sureness;
          }
        }
      }
      // Means, not votes: a majority would wear thin parts away, and fray an edge where the colours are alike.
      const [a, b] = [inside / (allInside + 1), outside / (allOutside + 1)];
      const lean = (a - b) / (a + b + EDGE.prior);
      // Squared, so that a pixel which is about as like both sides keeps SAM's smooth edge.
      shifts[i] = EDGE.weight * lean * Math.abs(lean);
    }
  }
  return { width, height, data: withSmoothed(data, shifts, width, Math.max(1, Math.round(EDGE.smoothing * cell))) };
}

/** Adds the shifts, blurred: one pixel's colour has too much noise, and would fray the edge. */
function withSmoothed(logits: Float32Array, shifts: Float32Array, width: number, radius: number): Float32Array {
  const spread = (from: Float32Array, to: Float32Array, stride: number): Float32Array => {
    for (let i = 0; i < from.length; i++) {
      if (from[i] === 0) continue;
      const [at, length] = stride === 1 ? [i % width, width] : [Math.floor(i / width), from.length / width];
      for (let step = Math.max(-radius, -at); step <= radius && at + step < length; step++) {
        to[i + step * stride] += (from[i] * (radius + 1 - Math.abs(step))) / (radius + 1) ** 2;
      }
    }
    return to;
  };
  return spread(spread(shifts, new Float32Array(shifts.length), 1), logits.slice(), width);
}

/**
 * Fits SAM's edges, which have one logit for several pixels, to the picture: one mean-field step of a bilateral CRF
 * (Krähenbühl and Koltun, 2011), on the pixels near the edge alone. It has no trained weights.
 */
import type { Plane, RgbaImage } from '../../masks/types.ts';

const EDGE = {
  /** The most that the colours can move a logit. */
  weight: 4,
  /** How far a pixel looks, in SAM's logits. */
  radius: 9,
  /** The colour distance, in levels, at which a neighbour's vote has fallen to 1/e. */
  colour: 15,
  /** A vote for neither side, so that a pixel like no other stays as it is. */
  prior: 1.5,
  /** Added to every logit near the edge: the vote wears thin parts away. */
  bias: 0.3,
};
/** Neighbours on each side of a pixel, along each axis. */
const STEPS = 3;

/** `cell` is the side of one of SAM's logits, in pixels. */
export function sharpen(logits: Plane, { data: pixels }: RgbaImage, cell: number): Plane {
  const { width, height, data } = logits;
  const result = data.slice();
  const offsets = Array.from({ length: 2 * STEPS + 1 }, (_, i) =>
    Math.round(((i - STEPS) * Math.max(STEPS, EDGE.radius * cell)) / STEPS),
  );
  const likeness = Float32Array.from({ length: 256 }, (_, level) => Math.exp(-((level / EDGE.colour) ** 2)));
  const band = EDGE.weight + 1;
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (data[i] > band || data[i] < -band) continue;
      const [red, green, blue] = [pixels[4 * i], pixels[4 * i + 1], pixels[4 * i + 2]];
      let inside = 0;
      let outside = 0;
      for (const down of offsets) {
        if (y + down < 0 || y + down >= height) continue;
        for (const across of offsets) {
          if (x + across < 0 || x + across >= width) continue;
          const j = i + down * width + across;
          const like =
            likeness[Math.abs(pixels[4 * j] - red)] *
            likeness[Math.abs(pixels[4 * j + 1] - green)] *
            likeness[Math.abs(pixels[4 * j + 2] - blue)];
          const vote = like * Math.min(1, Math.abs(data[j]) / 4);
          if (data[j] > 0) inside += vote;
          else outside += vote;
        }
      }
      result[i] += EDGE.bias + (EDGE.weight * (inside - outside)) / (inside + outside + EDGE.prior);
    }
  }
  return { width, height, data: result };
}

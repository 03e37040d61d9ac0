/**
 * Where the two sides are textured and alike, solved alpha is ragged and smoky, and says more of the texture than of
 * the edge. There a smooth, crisp outline is both nearer the truth and better to look at.
 */
import { clamp, type Box } from '../base/geometry.ts';
import { tentBlur } from './blur.ts';
import { DEPTH_UNIT } from './depth.ts';
import type { Level } from './level.ts';
import type { ColourSamples } from './samples.ts';

/** Doubt is a half where texture would make alpha err by this much. */
const HALF_DOUBT = 0.3;
/** The foreground's texture counts for less, since much of it is the hair that is wanted. */
const FOREGROUND_SHARE = 0.2;
/** The noise of sensors and compression, in 8-bit levels. */
const NOISE = 10;
/** The outline is that of the solved alpha and, for this share, of the mask. It lies a little inside. */
const MASK_SHARE = 0.3;
const OUTLINE_AT = 0.53;

/** 0 to 1, from the spread of the samples along the line between their means, against that line's length. */
export function doubtBetween(fore: ColourSamples, back: ColourSamples): number {
  if (fore.count === 0 || back.count === 0) return 1;
  const line = [0, 1, 2].map((c) => meanOf(fore, c) - meanOf(back, c));
  const length = line[0] ** 2 + line[1] ** 2 + line[2] ** 2 + 1;
  const spread = FOREGROUND_SHARE * varianceAlong(fore, line) + varianceAlong(back, line);
  const noise = (spread / length + NOISE ** 2) / (length * HALF_DOUBT ** 2);
  return noise / (1 + noise);
}

function meanOf({ count, colours, weights }: ColourSamples, channel: number): number {
  let mean = 0;
  for (let k = 0; k < count; k++) mean += weights[k] * colours[3 * k + channel];
  return mean;
}

function varianceAlong({ count, colours, weights }: ColourSamples, line: number[]): number {
  let sum = 0;
  let squares = 0;
  for (let k = 0; k < count; k++) {
    const along = colours[3 * k] * line[0] + colours[3 * k + 1] * line[1] + colours[3 * k + 2] * line[2];
    sum += weights[k] * along;
    squares += weights[k] * along * along;
  }
  return Math.max(0, squares - sum * sum);
}

/** Draws `alpha` towards its own smoothed outline, as far as `doubt` says, but not where the user said that hair is. In place. */
export function tidy(alpha: Float32Array, doubt: Float32Array, level: Level, box: Box, radius: number): void {
  const near = tentBlur(doubt, box, radius);
  const judged = tentBlur(doubt.map(Math.sign), box, radius);
  const mixed = new Float32Array(alpha.length);
  const least = new Float32Array(alpha.length);
  for (let y = 0, i = 0; y < box.height; y++) {
    for (let x = 0; x < box.width; x++, i++) {
      const at = (box.y + y) * level.width + box.x + x;
      near[i] = judged[i] < 0.01 || level.hair?.[at] ? 0 : Math.min(1, near[i] / judged[i]);
      const masked = level.depth[at] > 0 ? 1 : 0;
      // Smoothing would wear a thin limb away, so its middle keeps what was solved, or else the mask.
      least[i] = Math.min(alpha[i] + near[i] ** 8, clamp((4 * level.depth[at]) / DEPTH_UNIT - 1, 0, 1));
      mixed[i] = alpha[i] + MASK_SHARE * (masked - alpha[i]);
    }
  }
  const smooth = tentBlur(mixed, box, radius);
  const gain = 1.6 * Math.sqrt(radius);
  for (let i = 0; i < alpha.length; i++) {
    alpha[i] += near[i] * (clamp(0.5 + gain * (smooth[i] - OUTLINE_AT), Math.max(0, least[i]), 1) - alpha[i]);
  }
}

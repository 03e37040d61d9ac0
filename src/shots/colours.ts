/** Compares the colours of two frames, wherever they lie and however brightly they are lit. */
import type { Box } from '../base/geometry.ts';
import type { Signature } from './signature.ts';
import { THUMBNAIL } from './thumbnail.ts';

/** Bins on each axis of the histogram: lightness, red against green, and blue against green. */
const BINS = 8;
/** Bins for each unit of those axes. A channel is the root of its value over the picture's mean luma. */
const SCALE = { lightness: 3.8, chroma: 10 };
/** In grey levels. It keeps the noise of a black picture from being amplified. */
const DARKEST = 2;

/** The share of the colours in `area` that is not found again, from 0 to 1. */
export function colourChange(a: Signature, b: Signature, area: Box): number {
  const one = histogramOf(a, area);
  const other = histogramOf(b, area);
  let sum = 0;
  for (let bin = 0; bin < one.length; bin++) sum += Math.abs(one[bin] - other[bin]);
  return sum / 2;
}

/** The colour histogram of every other pixel. It sums to 1. */
function histogramOf({ rgb, luma }: Signature, area: Box): Float32Array {
  const pixels: number[] = [];
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x + (y % 2); x < area.x + area.width; x += 2) pixels.push(y * THUMBNAIL.width + x);
  }
  const gain = 1 / (DARKEST + pixels.reduce((sum, i) => sum + luma[i], 0) / pixels.length);
  const bins = new Float32Array(BINS ** 3);
  const grey = (BINS - 1) / 2;
  for (const i of pixels) {
    const red = Math.sqrt(rgb[3 * i] * gain);
    const green = Math.sqrt(rgb[3 * i + 1] * gain);
    const blue = Math.sqrt(rgb[3 * i + 2] * gain);
    const l = onAxis((SCALE.lightness * (red + 2 * green + blue)) / 4);
    const u = onAxis(grey + SCALE.chroma * (red - green));
    const v = onAxis(grey + SCALE.chroma * (blue - green));
    const first = ((l | 0) * BINS + (u | 0)) * BINS + (v | 0);
    // A pixel is shared between its eight nearest bins, so that a slight change moves little.
    for (let corner = 0; corner < 8; corner++) {
      const bin = first + ((corner >> 2) * BINS + ((corner >> 1) & 1)) * BINS + (corner & 1);
      bins[bin] += (shareOf(l, corner & 4) * shareOf(u, corner & 2) * shareOf(v, corner & 1)) / pixels.length;
    }
  }
  return bins;
}

function onAxis(place: number): number {
  return Math.max(0, Math.min(BINS - 1.001, place));
}

/** The linear weight of the bin below a place, or of the one above. */
function shareOf(place: number, above: number): number {
  return above ? place - (place | 0) : 1 - place + (place | 0);
}

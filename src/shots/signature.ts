/** What is kept of a frame to compare it with its neighbours. */
import { type Box, clamp } from '../base/geometry.ts';
import type { RgbaImage } from '../masks/types.ts';
import { pictureArea } from './picture-area.ts';
import { THUMBNAIL } from './thumbnail.ts';

/** Local means and spreads are taken within this many pixels. */
const DETAIL_RADIUS = 3;
/** Spread below this share of the picture's own, or below so many grey levels, is noise and is not amplified. */
const NOISE = { share: 0.08, levels: 1 };
/** A picture is blank if its luma varies by fewer grey levels than this, and is this near to black or white. */
const BLANK = { spread: 3, margin: 24 };

export interface Signature {
  /** [height, width], 0 to 255. */
  luma: Float32Array;
  mean: number;
  /** The sum of the squared edges, which are luma less its local mean. */
  energy: number;
  /** [height, width]: the edges over their local spread, so that exposure does not change it. */
  detail: Float32Array;
  /** [height, width, 3]: the thumbnail's colours. */
  rgb: Uint8Array;
  /** All black or all white, as at the peak of a flash or the bottom of a fade. */
  isBlank: boolean;
}

/** `thumbnail` has the size `THUMBNAIL`. */
export function signatureOf({ data }: RgbaImage): Signature {
  const count = THUMBNAIL.width * THUMBNAIL.height;
  const luma = new Float32Array(count);
  const rgb = new Uint8Array(3 * count);
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < count; i++) {
    for (let channel = 0; channel < 3; channel++) rgb[3 * i + channel] = data[4 * i + channel];
    luma[i] = 0.299 * data[4 * i] + 0.587 * data[4 * i + 1] + 0.114 * data[4 * i + 2];
    sum += luma[i];
    squares += luma[i] ** 2;
  }
  const mean = sum / count;
  const spread = Math.sqrt(Math.max(0, squares / count - mean ** 2));
  const isBlank = spread < BLANK.spread && Math.min(mean, 255 - mean) < BLANK.margin;
  const filled = withoutBars(luma, pictureArea(luma, luma));
  const edges = blurred(filled);
  let energy = 0;
  for (let i = 0; i < count; i++) {
    edges[i] = filled[i] - edges[i];
    energy += edges[i] * edges[i];
  }
  return { luma, rgb, mean, energy, isBlank, detail: detailOf(edges, Math.max(NOISE.levels, NOISE.share * spread)) };
}

/** Repeats the picture's border over its bars, whose edges would be detail that every frame has. */
function withoutBars(luma: Float32Array, { x, y, width, height }: Box): Float32Array {
  if (x + y === 0) return luma;
  return luma.map((_, i) => {
    const row = clamp(Math.floor(i / THUMBNAIL.width), y, y + height - 1);
    return luma[row * THUMBNAIL.width + clamp(i % THUMBNAIL.width, x, x + width - 1)];
  });
}

function detailOf(edges: Float32Array, noise: number): Float32Array {
  const squares = new Float32Array(edges.length);
  for (let i = 0; i < edges.length; i++) squares[i] = edges[i] * edges[i];
  const detail = blurred(squares);
  for (let i = 0; i < edges.length; i++) detail[i] = edges[i] / Math.sqrt(Math.max(0, detail[i]) + noise * noise);
  return detail;
}

function blurred(values: Float32Array): Float32Array {
  const { width, height } = THUMBNAIL;
  return boxMeans(boxMeans(values, height, width, width, 1), width, 1, height, width);
}

/** Running means along `lines` lines that start `gap` apart, each of `length` values that lie `stride` apart. */
function boxMeans(values: Float32Array, lines: number, gap: number, length: number, stride: number): Float32Array {
  const means = new Float32Array(values.length);
  for (let start = 0; start < lines * gap; start += gap) {
    let sum = 0;
    let count = 0;
    for (let at = -DETAIL_RADIUS; at < length; at++) {
      const entering = at + DETAIL_RADIUS;
      const leaving = at - DETAIL_RADIUS - 1;
      if (entering < length) {
        sum += values[start + entering * stride];
        count++;
      }
      if (leaving >= 0) {
        sum -= values[start + leaving * stride];
        count--;
      }
      if (at >= 0) means[start + at * stride] = sum / count;
    }
  }
  return means;
}

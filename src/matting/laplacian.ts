/** Closed-form matting (Levin, Lischinski and Weiss): in each 3×3 window, alpha is nearly linear in colour. */
import type { Box } from '../base/geometry.ts';
import type { AlphaEvidence } from './evidence.ts';
import type { Guess, Level } from './level.ts';

/** Two pixels share a window if they are at most this far apart, so a row of the Laplacian has 5×5 entries. */
const REACH = 2;
const ENTRIES = 25;
const CENTRE = 12;
/** Keeps alpha from following noise, in squared levels. */
const EPSILON = 2;
const ITERATIONS = 20;

/** Minimises αᵀLα + Σ confidence·(α − evidence)² over a box's unknown pixels. Returns alpha, 0 to 1, for the box. */
export function solveAlpha(level: Level, guess: Guess, box: Box, evidence: AlphaEvidence): Float32Array {
  // The box gets a border of zeros, so that no row needs a test of its bounds.
  const stride = box.width + 2 * REACH;
  const alpha = new Float32Array(stride * (box.height + 2 * REACH));
  const rowOf = new Int32Array(alpha.length).fill(-1);
  const places: number[] = [];
  const sources: number[] = [];
  for (let y = 0, k = 0; y < box.height; y++) {
    for (let x = 0; x < box.width; x++, k++) {
      const i = (box.y + y) * level.width + box.x + x;
      const place = (y + REACH) * stride + x + REACH;
      alpha[place] = guess.unknown[i] ? evidence.alpha[k] : guess.alpha[i] / 255;
      if (!guess.unknown[i]) continue;
      rowOf[place] = places.push(place) - 1;
      sources.push(k);
    }
  }
  const rows = laplacianRows(level, box, rowOf, places.length);
  const wanted = new Float32Array(places.length);
  for (let row = 0; row < places.length; row++) {
    rows[row * ENTRIES + CENTRE] += evidence.confidence[sources[row]];
    wanted[row] = evidence.confidence[sources[row]] * evidence.alpha[sources[row]];
  }
  conjugateGradients(rows, Int32Array.from(places), stride, wanted, alpha);
  const result = new Float32Array(box.width * box.height);
  for (let y = 0; y < box.height; y++) {
    const start = (y + REACH) * stride + REACH;
    result.set(alpha.subarray(start, start + box.width), y * box.width);
  }
  return result;
}

function laplacianRows({ width, pixels }: Level, box: Box, rowOf: Int32Array, count: number): Float32Array {
  const stride = box.width + 2 * REACH;
  const rows = new Float32Array(count * ENTRIES);
  const inWindow = (step: number) => Int32Array.from({ length: 9 }, (_, k) => (((k / 3) | 0) - 1) * step + (k % 3) - 1);
  const inImage = inWindow(width);
  const inBox = inWindow(stride);
  const inRow = inWindow(5);
  const [reds, greens, blues] = [0, 1, 2].map(() => new Float64Array(9));
  for (let y = 1; y < box.height - 1; y++) {
    for (let x = 1; x < box.width - 1; x++) {
      const place = (y + REACH) * stride + x + REACH;
      let known = -1;
      for (let k = 0; k < 9; k++) known &= rowOf[place + inBox[k]];
      if (known < 0) continue;

      const centre = (box.y + y) * width + box.x + x;
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let k = 0; k < 9; k++) {
        const at = 4 * (centre + inImage[k]);
        red += reds[k] = pixels[at];
        green += greens[k] = pixels[at + 1];
        blue += blues[k] = pixels[at + 2];
      }
      let rr = EPSILON;
      let gg = EPSILON;
      let bb = EPSILON;
      let rg = 0;
      let rb = 0;
      let gb = 0;
      for (let k = 0; k < 9; k++) {
        const r = (reds[k] -= red / 9);
        const g = (greens[k] -= green / 9);
        const b = (blues[k] -= blue / 9);
        rr += r * r;
        gg += g * g;
        bb += b * b;
        rg += r * g;
        rb += r * b;
        gb += g * b;
      }
      // Whitening by the scatter's Cholesky factor turns each entry into a dot product.
      const l11 = 1 / Math.sqrt(rr);
      const l21 = rg * l11;
      const l31 = rb * l11;
      const l22 = 1 / Math.sqrt(gg - l21 * l21);
      const l32 = (gb - l21 * l31) * l22;
      const l33 = 1 / Math.sqrt(bb - l31 * l31 - l32 * l32);
      for (let k = 0; k < 9; k++) {
        reds[k] *= l11;
        greens[k] = (greens[k] - l21 * reds[k]) * l22;
        blues[k] = (blues[k] - l31 * reds[k] - l32 * greens[k]) * l33;
      }
      for (let k = 0; k < 9; k++) {
        const row = rowOf[place + inBox[k]];
        if (row < 0) continue;
        const start = row * ENTRIES + CENTRE - inRow[k];
        const r = reds[k];
        const g = greens[k];
        const b = blues[k];
        for (let j = 0; j < 9; j++) rows[start + inRow[j]] -= 1 / 9 + r * reds[j] + g * greens[j] + b * blues[j];
        rows[row * ENTRIES + CENTRE] += 1;
      }
    }
  }
  return rows;
}

/** With Jacobi's preconditioner. Improves `alpha` in place. */
function conjugateGradients(
  rows: Float32Array,
  places: Int32Array,
  stride: number,
  wanted: Float32Array,
  alpha: Float32Array,
): void {
  const count = places.length;
  const product = new Float32Array(count);
  const direction = new Float32Array(alpha.length);
  multiply(rows, places, stride, alpha, product);
  const residual = new Float32Array(count);
  const scale = new Float32Array(count);
  for (let row = 0; row < count; row++) {
    residual[row] = wanted[row] - product[row];
    scale[row] = 1 / rows[row * ENTRIES + CENTRE];
  }
  for (let iteration = 0, before = Infinity; iteration < ITERATIONS; iteration++) {
    let size = 0;
    for (let row = 0; row < count; row++) size += residual[row] * residual[row] * scale[row];
    if (size <= 1e-9 * count) return;
    const kept = size / before;
    for (let row = 0; row < count; row++) {
      direction[places[row]] = residual[row] * scale[row] + kept * direction[places[row]];
    }
    const step = size / multiply(rows, places, stride, direction, product);
    for (let row = 0; row < count; row++) {
      alpha[places[row]] += step * direction[places[row]];
      residual[row] -= step * product[row];
    }
    before = size;
  }
}

/** product = rows · x. Returns xᵀ · product. */
function multiply(rows: Float32Array, places: Int32Array, stride: number, x: Float32Array, product: Float32Array) {
  let dot = 0;
  for (let row = 0, k = 0; row < places.length; row++) {
    let sum = 0;
    for (let line = 0, at = places[row] - REACH * stride - REACH; line < 5; line++, at += stride, k += 5) {
      sum +=
        rows[k] * x[at] +
        rows[k + 1] * x[at + 1] +
        (rows[k + 2] * x[at + 2] + rows[k + 3] * x[at + 3]) +
        rows[k + 4] * x[at + 4];
    }
    product[row] = sum;
    dot += sum * x[places[row]];
  }
  return dot;
}

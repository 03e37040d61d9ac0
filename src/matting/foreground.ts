/**
 * The foreground's own colour where it is mixed with the background. It minimises the cost of Germer, Uelwer, Conrad
 * and Harmeling: the two colours mix to the pixel's, and each varies little. Samples stand in for their coarse levels.
 */
import { type Box, clamp, widenBox } from '../base/geometry.ts';
import type { Matte, RgbaImage } from '../masks/types.ts';
import { BACKGROUND, FOREGROUND, spread, tilesOf } from './level.ts';
import { gatherSamples, ColourSamples } from './samples.ts';

const TILE = 128;
const OVERLAP = 8;
const CELL = 4;
const SWEEPS = 8;
/** In pixels. */
const RIM = 2;
/** How strongly each side keeps to its neighbours' colours, against explaining the pixel's. */
const STIFFNESS = { fore: 0.1, back: 0.02 };
/** In levels: two colours that are much nearer than this say nothing of alpha. */
const CONTRAST = 45;

/** A copy of the image, changed only at the edge. */
export function estimateForeground(image: RgbaImage, alpha: Matte): RgbaImage {
  const { width, height } = image;
  const data = image.data.slice();
  const pure = purePixels(alpha);
  const colours = new Float32Array(6 * (TILE + 2 * OVERLAP) ** 2);
  for (const tile of tilesOf(image, TILE)) {
    const box = widenBox(tile, OVERLAP, image);
    const soft = startColours(image, pure, box, colours);
    for (let sweep = 0; sweep < SWEEPS; sweep++) relax(image, alpha, pure, box, soft.reverse(), colours);
    for (const k of soft) {
      const x = box.x + (k % box.width);
      const y = box.y + Math.floor(k / box.width);
      if (x < tile.x || y < tile.y || x >= tile.x + tile.width || y >= tile.y + tile.height) continue;
      for (let c = 0; c < 3; c++) data[4 * (y * width + x) + c] = colours[6 * k + c];
    }
  }
  return { width, height, data };
}

/** Opaque pixels next to the edge do not count: lenses and compression carry the background's colour into them. */
function purePixels(alpha: Matte): Uint8Array {
  let open: Uint8Array = new Uint8Array(alpha.data.length);
  for (let i = 0; i < open.length; i++) if (alpha.data[i] < 255) open[i] = 1;
  for (let step = 0; step < RIM; step++) open = spread(open, alpha);
  for (let i = 0; i < open.length; i++) open[i] = alpha.data[i] === 0 ? BACKGROUND : open[i] ? 0 : FOREGROUND;
  return open;
}

/** Gives the box's soft pixels the mean foreground and background (RGB, RGB) of the samples near them, and lists them. */
function startColours({ width, height, data: pixels }: RgbaImage, pure: Uint8Array, box: Box, colours: Float32Array) {
  const level = { width, height, pixels };
  const sides = [new ColourSamples(), new ColourSamples()];
  const means = new Float32Array(6);
  const soft: number[] = [];
  for (const cell of tilesOf(box, CELL)) {
    let sampled = false;
    for (let y = cell.y; y < cell.y + cell.height; y++) {
      for (let x = cell.x; x < cell.x + cell.width; x++) {
        const i = (box.y + y) * width + box.x + x;
        if (pure[i]) continue;
        if (!sampled) {
          gatherSamples(level, pure, box.x + x, box.y + y, sides[0], sides[1]);
          for (let c = 0; c < 6; c++) {
            const { count, colours, weights } = sides[c < 3 ? 0 : 1];
            means[c] = count === 0 ? pixels[4 * i + (c % 3)] : 0;
            for (let k = 0; k < count; k++) means[c] += weights[k] * colours[3 * k + (c % 3)];
          }
          sampled = true;
        }
        colours.set(means, 6 * (y * box.width + x));
        soft.push(y * box.width + x);
      }
    }
  }
  return Int32Array.from(soft);
}

/** One Gauss–Seidel sweep. A pure neighbour tells of its own side only. */
function relax(
  image: RgbaImage,
  { data: alpha }: Matte,
  pure: Uint8Array,
  box: Box,
  soft: Int32Array,
  colours: Float32Array,
): void {
  const { width, data: pixels } = image;
  const sums = new Float64Array(6);
  for (let n = 0; n < soft.length; n++) {
    const k = soft[n];
    const x = k % box.width;
    const y = (k - x) / box.width;
    const i = (box.y + y) * width + box.x + x;
    let fore = 1;
    let back = 1;
    for (let c = 0; c < 6; c++) sums[c] = colours[6 * k + c];
    for (let side = 0; side < 4; side++) {
      const dx = side === 0 ? -1 : side === 1 ? 1 : 0;
      const dy = side === 2 ? -1 : side === 3 ? 1 : 0;
      if (x + dx < 0 || y + dy < 0 || x + dx >= box.width || y + dy >= box.height) continue;
      const j = i + dy * width + dx;
      const from = 6 * (k + dy * box.width + dx);
      const weight = 1 + Math.abs(alpha[i] - alpha[j]) / 255;
      if (alpha[j] > 0) {
        fore += weight;
        for (let c = 0; c < 3; c++) sums[c] += weight * (pure[j] ? pixels[4 * j + c] : colours[from + c]);
      }
      if (pure[j] !== FOREGROUND) {
        back += weight;
        for (let c = 0; c < 3; c++)
          sums[3 + c] += weight * (alpha[j] === 0 ? pixels[4 * j + c] : colours[from + 3 + c]);
      }
    }
    // An error in alpha would leave a fringe, so alpha gives way first, along the line between the two colours.
    let a = alpha[i] / 255;
    let along = 0;
    let length = CONTRAST * CONTRAST;
    for (let c = 0; c < 3; c++) {
      const b = sums[3 + c] / back;
      const apart = sums[c] / fore - b;
      along += (pixels[4 * i + c] - b - a * apart) * apart;
      length += apart * apart;
    }
    a = clamp(a + along / length, a / 2, 1);
    // What is still unexplained is shared out by how freely each side may vary.
    const foreGives = a / (STIFFNESS.fore * fore);
    const backGives = (1 - a) / (STIFFNESS.back * back);
    const scale = 1 / (1 + a * foreGives + (1 - a) * backGives);
    for (let c = 0; c < 3; c++) {
      const f = sums[c] / fore;
      const b = sums[3 + c] / back;
      const rest = (pixels[4 * i + c] - a * f - (1 - a) * b) * scale;
      colours[6 * k + c] = f + foreGives * rest;
      colours[6 * k + 3 + c] = b + backGives * rest;
    }
  }
}

/**
 * Against flicker: a pixel that looks the same in the frames before and after takes the median of the three alphas.
 * So one frame's mask, such as a reference among tracked ones, cannot make the edge pop.
 */
import { type Box, clamp, type Point, widenBox } from '../base/geometry.ts';
import type { Matte, RgbaImage } from '../masks/types.ts';
import { tilesOf } from './level.ts';

/** The same part of a frame, and of its alpha. */
export interface Matted {
  image: RgbaImage;
  alpha: Matte;
}

/** Motion is found for squares of this side, from the square and a margin around it. */
const BLOCK = 12;
const MARGIN = 6;
const SEARCH_STEPS = [8, 4, 2, 1];
/** Summed over red, green and blue: a pixel that differs by this counts in full, and by twice this not at all. */
const ALIKE = 20;
const STILL: Point = { x: 0, y: 0 };

export function steadyAlpha(now: Matted, before: Matted, after: Matted): Matte {
  const { width, height, data: alpha } = now.alpha;
  const changes = new Int16Array(alpha.length);
  const [earlier, later] = [new Neighbour(now, before), new Neighbour(now, after)];
  for (const block of tilesOf(now.alpha, BLOCK)) {
    const window = widenBox(block, MARGIN, now.alpha);
    if (isFlat(now.alpha, window)) continue;
    earlier.align(window);
    later.align(window);
    for (let y = Math.max(1, block.y); y < Math.min(height - 1, block.y + block.height); y++) {
      for (let x = Math.max(1, block.x); x < Math.min(width - 1, block.x + block.width); x++) {
        const own = alpha[y * width + x];
        const first = earlier.alphaFor(x, y, own);
        if (first === own) continue;
        const second = later.alphaFor(x, y, own);
        changes[y * width + x] = clamp(own, Math.min(first, second), Math.max(first, second)) - own;
      }
    }
  }
  return { width, height, data: applySmoothly(now.alpha, changes) };
}

/** Neighbouring pixels may have been matched differently, which would leave speckles. */
function applySmoothly({ width, data: alpha }: Matte, changes: Int16Array): Uint8Array {
  const data = alpha.slice();
  const across = (i: number) => changes[i - 1] + 2 * changes[i] + changes[i + 1];
  for (let i = width + 1; i < alpha.length - width - 1; i++) {
    const sum = across(i - width) + 2 * across(i) + across(i + width);
    // A pixel that is pure, and that the other frames agree with, stays so.
    const isSettled = changes[i] === 0 && (alpha[i] === 0 || alpha[i] === 255);
    if (sum !== 0 && !isSettled) data[i] = clamp(Math.round(alpha[i] + sum / 16), 0, 255);
  }
  return data;
}

function isFlat({ width, data }: Matte, box: Box): boolean {
  const value = data[box.y * width + box.x];
  for (let y = box.y; y < box.y + box.height; y++) {
    for (let i = y * width + box.x, end = i + box.width; i < end; i++) if (data[i] !== value) return false;
  }
  return true;
}

/** Another frame, seen through the motion of one block. The object and what is behind it each have their own. */
class Neighbour {
  readonly #now: Matted;
  readonly #other: Matted;
  readonly #drift: Point;
  #motions = [STILL, STILL];

  constructor(now: Matted, other: Matted) {
    this.#now = now;
    this.#other = other;
    const [from, to] = [centroidOf(now.alpha), centroidOf(other.alpha)];
    this.#drift = { x: Math.round(to.x - from.x) || 0, y: Math.round(to.y - from.y) || 0 };
  }

  align(window: Box): void {
    this.#motions = this.#motions.map((last, side) => this.#search(window, side === 1, [last, STILL, this.#drift]));
  }

  /** The other frame's alpha where the pixel went, drawn back to `own` as far as the two look different. */
  alphaFor(x: number, y: number, own: number): number {
    const { width, height, data: here } = this.#now.image;
    const there = this.#other.image.data;
    let least = Infinity;
    let unlike = Infinity;
    let found = own;
    for (const motion of this.#motions) {
      const column = x + motion.x;
      const row = y + motion.y;
      if (column < 1 || row < 1 || column >= width - 1 || row >= height - 1) continue;
      const i = 4 * (y * width + x);
      const j = 4 * (row * width + column);
      let sum = 4 * difference(here, i, there, j);
      sum += difference(here, i - 4, there, j - 4) + difference(here, i + 4, there, j + 4);
      sum += difference(here, i - 4 * width, there, j - 4 * width);
      sum += difference(here, i + 4 * width, there, j + 4 * width);
      // On plain ground both motions match, and then the one that changes less is believed.
      const theirs = this.#other.alpha.data[j / 4];
      const cost = sum + (4 * ALIKE * Math.abs(theirs - own)) / 255;
      if (cost >= least) continue;
      least = cost;
      unlike = sum;
      found = theirs;
    }
    return Math.round(own + (found - own) * clamp(2 - unlike / (8 * ALIKE), 0, 1));
  }

  #search(window: Box, ofObject: boolean, starts: Point[]): Point {
    let best = STILL;
    let least = Infinity;
    const attempt = (motion: Point): void => {
      const cost = this.#cost(window, ofObject, motion, least);
      if (cost < least) [best, least] = [motion, cost];
    };
    starts.forEach(attempt);
    for (const step of SEARCH_STEPS) {
      const { x, y } = best;
      for (let k = 0; k < 9; k++) {
        if (k !== 4) attempt({ x: x + step * ((k % 3) - 1), y: y + step * (Math.floor(k / 3) - 1) });
      }
    }
    return best;
  }

  /** How badly a motion fits, over every other pixel of one side of the edge. It gives up on passing `limit`. */
  #cost(window: Box, ofObject: boolean, motion: Point, limit: number): number {
    const { width, height, data: here } = this.#now.image;
    const alpha = this.#now.alpha.data;
    const there = this.#other.image.data;
    let cost = 0;
    for (let y = window.y; y < window.y + window.height && cost < limit; y += 2) {
      const row = clamp(y + motion.y, 0, height - 1) * width;
      for (let x = window.x; x < window.x + window.width; x += 2) {
        const weight = ofObject ? alpha[y * width + x] : 255 - alpha[y * width + x];
        if (weight === 0) continue;
        cost += weight * difference(here, 4 * (y * width + x), there, 4 * (row + clamp(x + motion.x, 0, width - 1)));
      }
    }
    return cost;
  }
}

function difference(a: Uint8ClampedArray, i: number, b: Uint8ClampedArray, j: number): number {
  return Math.abs(a[i] - b[j]) + Math.abs(a[i + 1] - b[j + 1]) + Math.abs(a[i + 2] - b[j + 2]);
}

function centroidOf({ width, height, data }: Matte): Point {
  let [total, sumX, sumY] = [0, 0, 0];
  for (let y = 0; y < height; y += 2) {
    for (let x = 0; x < width; x += 2) {
      const weight = data[y * width + x];
      total += weight;
      sumX += weight * x;
      sumY += weight * y;
    }
  }
  return { x: sumX / total, y: sumY / total };
}

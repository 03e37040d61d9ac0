/** The pyramid that alpha is estimated on, from coarse to fine. */
import type { Box, Size } from '../base/geometry.ts';
import { DEPTH_UNIT } from './depth.ts';

export interface Level extends Size {
  /** RGBA. */
  pixels: Uint8ClampedArray;
  /** See depth.ts. */
  depth: Int8Array;
  /** On the finest level: not 0 where the hair brush was used. */
  hair?: Uint8Array;
}

/** What is believed of a level before it is solved. */
export interface Guess {
  alpha: Uint8Array;
  /** BACKGROUND or FOREGROUND where a pixel's colour can serve as a sample of that, else 0. */
  pure: Uint8Array;
  /** 1 where alpha is to be solved for. */
  unknown: Uint8Array;
  /** Whether it comes from the mask alone. */
  isFirst: boolean;
}

export const BACKGROUND = 1;
export const FOREGROUND = 2;
const MIXED = BACKGROUND | FOREGROUND;

/** In soft widths from the mask's edge: how far alpha can differ from the mask. */
export const BAND = { inside: 1.8, outside: 3.5 };
/** In soft widths: past this the first guess takes colours as pure, and within that every level is solved. */
const SURE = 0.9;
const EDGE = 0.15;
/** Alpha this near to 0 or 255 counts as pure. */
const NEARLY = 8;

export function halve({ width: fineWidth, height: fineHeight, pixels: finePixels, depth: fineDepth }: Level): Level {
  const [width, height] = [(fineWidth + 1) >> 1, (fineHeight + 1) >> 1];
  const pixels = new Uint8ClampedArray(4 * width * height);
  const depth = new Int8Array(width * height);
  for (let y = 0, i = 0; y < height; y++) {
    const down = 2 * y + 1 < fineHeight ? fineWidth : 0;
    for (let x = 0; x < width; x++, i++) {
      const a = 2 * (y * fineWidth + x);
      const b = 2 * x + 1 < fineWidth ? a + 1 : a;
      const c = a + down;
      const d = b + down;
      depth[i] = (fineDepth[a] + fineDepth[b] + fineDepth[c] + fineDepth[d]) / 4;
      for (let k = 0; k < 3; k++) {
        const sum = finePixels[4 * a + k] + finePixels[4 * b + k] + finePixels[4 * c + k] + finePixels[4 * d + k];
        pixels[4 * i + k] = (sum + 2) >> 2;
      }
    }
  }
  return { width, height, pixels, depth };
}

function inBand(depth: number): boolean {
  return depth < BAND.inside * DEPTH_UNIT && depth > -BAND.outside * DEPTH_UNIT;
}

export function firstGuess({ depth }: Level): Guess {
  const [alpha, pure, unknown] = [0, 1, 2].map(() => new Uint8Array(depth.length));
  for (let i = 0; i < depth.length; i++) {
    alpha[i] = depth[i] > 0 ? 255 : 0;
    pure[i] = depth[i] >= SURE * DEPTH_UNIT ? FOREGROUND : depth[i] <= -SURE * DEPTH_UNIT ? BACKGROUND : 0;
    unknown[i] = inBand(depth[i]) ? 1 : 0;
  }
  return { alpha, pure, unknown, isFirst: true };
}

/** From the alpha of the level of half the size. Only what lies near its soft pixels stays unknown. */
export function nextGuess({ width, height, depth }: Level, solved: Size & { data: Uint8Array }): Guess {
  const kinds = new Uint8Array(solved.data.length);
  for (let i = 0; i < kinds.length; i++) {
    const value = solved.data[i];
    kinds[i] = value <= NEARLY ? BACKGROUND : value >= 255 - NEARLY ? FOREGROUND : MIXED;
  }
  const near = spread(kinds, solved);
  const [alpha, pure, unknown] = [0, 1, 2].map(() => new Uint8Array(depth.length));
  for (let y = 0, i = 0; y < height; y++) {
    const row = (y >> 1) * solved.width;
    for (let x = 0; x < width; x++, i++) {
      const from = row + (x >> 1);
      if (!inBand(depth[i])) {
        alpha[i] = depth[i] > 0 ? 255 : 0;
        pure[i] = depth[i] > 0 ? FOREGROUND : BACKGROUND;
        continue;
      }
      // A coarse level cannot see a speck, a slit or a thin limb, so the mask's own word on those is heard again.
      const isDisputed = depth[i] > 0 && near[from] === BACKGROUND;
      const open = near[from] === MIXED || isDisputed || Math.abs(depth[i]) < EDGE * DEPTH_UNIT;
      unknown[i] = open ? 1 : 0;
      alpha[i] = open ? solved.data[from] : near[from] === FOREGROUND ? 255 : 0;
      pure[i] = near[from] === MIXED || isDisputed ? 0 : near[from];
    }
  }
  return { alpha, pure, unknown, isFirst: false };
}

/** Each pixel gets the bits of its eight neighbours too. */
export function spread(bits: Uint8Array, { width, height }: Size): Uint8Array {
  const rows = bits.slice();
  for (let y = 0; y < height; y++) {
    for (let i = y * width + 1, end = i + width - 1; i < end; i++) {
      rows[i] |= bits[i - 1];
      rows[i - 1] |= bits[i];
    }
  }
  const result = rows.slice();
  for (let i = width; i < rows.length; i++) {
    result[i] |= rows[i - width];
    result[i - width] |= rows[i];
  }
  return result;
}

/** Squares that cover a picture, cut off at its border. */
export function* tilesOf({ width, height }: Size, side: number): Generator<Box> {
  for (let y = 0; y < height; y += side) {
    for (let x = 0; x < width; x += side) {
      yield { x, y, width: Math.min(side, width - x), height: Math.min(side, height - y) };
    }
  }
}

/** True alpha from a hard mask and its frame. Each level of a pyramid narrows what the next has to solve. */
import { type Box, clamp, widenBox } from '../base/geometry.ts';
import type { Matte, RgbaImage } from '../masks/types.ts';
import { depthOf } from './depth.ts';
import { tidy } from './doubt.ts';
import { weighEvidence } from './evidence.ts';
import { solveAlpha } from './laplacian.ts';
import { BAND, firstGuess, type Guess, halve, type Level, nextGuess, tilesOf } from './level.ts';
import { widthsIn } from './soft-widths.ts';

/** The solver's memory is that of one tile. Evidence holds each pixel in place, so a thin overlap hides the seams. */
const TILE = 192;
const OVERLAP = 8;
/** The pyramid begins where a typical band is at most this many pixels wide. */
const COARSEST_WIDTH = 4.5;
/** Alpha this near to 0 or 1 is taken for noise. */
const NOISE = { coarse: 0.06, finest: 0.03 };

/** `widths` is from `softWidths`. */
export function estimateAlpha({ width, height, data: pixels }: RgbaImage, widths: Matte): Matte {
  const used = widthsIn(widths);
  const narrowest = Math.min(...used);
  if (narrowest === Infinity) return { width, height, data: new Uint8Array(width * height) };
  const levels: Level[] = [{ width, height, pixels, ...depthOf(widths) }];
  for (let left = Math.sqrt(narrowest * Math.max(...used)); left > COARSEST_WIDTH; left /= 2)
    levels.unshift(halve(levels[0]));
  const tidyRadius = clamp(Math.round(narrowest / 4), 1, OVERLAP / 2);
  let alpha: Matte | undefined;
  for (const level of levels) {
    const guess = alpha ? nextGuess(level, alpha) : firstGuess(level);
    alpha = solveLevel(level, guess, level === levels.at(-1) ? tidyRadius : 0);
  }
  return alpha!;
}

/** How far around the mask `estimateAlpha` needs the frame, in pixels: the band, and some background beyond it. */
export function alphaReachOf(widths: Matte): number {
  return Math.ceil((BAND.outside + 1) * Math.max(...widthsIn(widths)));
}

/** Only the finest level has a `tidyRadius`. */
function solveLevel(level: Level, guess: Guess, tidyRadius: number): Matte {
  const { width, height } = level;
  const data = guess.alpha.slice();
  const noise = tidyRadius ? NOISE.finest : NOISE.coarse;
  for (const tile of tilesOf(level, TILE)) {
    if (!hasAny(guess.unknown, width, tile)) continue;
    const box = widenBox(tile, OVERLAP, level);
    const evidence = weighEvidence(level, guess, box);
    const solved = solveAlpha(level, guess, box, evidence);
    if (tidyRadius) tidy(solved, evidence.doubt, level, box, tidyRadius);
    for (let y = tile.y; y < tile.y + tile.height; y++) {
      for (let x = tile.x, k = (y - box.y) * box.width + x - box.x; x < tile.x + tile.width; x++, k++) {
        data[y * width + x] = 255 * clamp((solved[k] - noise) / (1 - 2 * noise), 0, 1) + 0.5;
      }
    }
  }
  return { width, height, data };
}

function hasAny(flags: Uint8Array, stride: number, { x, y, width, height }: Box): boolean {
  for (let row = y; row < y + height; row++) {
    if (flags.subarray(row * stride + x, row * stride + x + width).includes(1)) return true;
  }
  return false;
}

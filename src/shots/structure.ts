/** Compares the detail of two frames by block matching, so that neither light nor motion counts as change. */
import type { Box, Point } from '../base/geometry.ts';
import type { Signature } from './signature.ts';
import { THUMBNAIL } from './thumbnail.ts';

/** The side of a block, in pixels. Blocks are matched one by one, so that things may move apart, turn and grow. */
const BLOCK = 8;
/** How far the whole picture is looked for, and then each block from there, in pixels. */
const PAN = { x: 28, y: 14 };
const DRIFT = 2;
/** From these correlations on, the picture or a block has not moved, and is not looked for. */
const STAYS = { picture: 0.6, block: 0.9 };
/** The share of the picture, or of a block, that must still be in view once it has moved. */
const IN_VIEW = { picture: 0.45, block: 0.6 };
/** The mean square of detail from which a block counts in full. Plain blocks match anything plain, and prove nothing. */
const DETAILED = 0.1;
/** At least this share of the blocks is counted, so that a small thing on a plain ground cannot make a cut. */
const LEAST_COUNTED = 0.6;
const STILL: Point = { x: 0, y: 0 };

/** What unrelated pictures lose, as blocks match by chance. A block that a pan takes out of view counts as much. */
export const UNRELATED = 0.65;

interface StructureChange {
  /** The share of the detail that is not found again. */
  lost: number;
  /** The share of the picture that has no detail in either frame. */
  plain: number;
}

interface Pair {
  a: Float32Array;
  b: Float32Array;
  area: Box;
}

export function structureChange(a: Signature, b: Signature, area: Box): StructureChange {
  const pair = { a: a.detail, b: b.detail, area };
  const pan = panOf(pair);
  const still = changeAround(pair, STILL);
  const panned = pan === STILL ? still : changeAround(pair, pan);
  return { lost: Math.min(still.lost, panned.lost), plain: still.plain };
}

function panOf(pair: Pair): Point {
  const { area } = pair;
  let pan = STILL;
  let best = correlation(pair, area, 0, 0, 1, 1);
  if (best >= STAYS.picture) return pan;
  for (let y = -PAN.y; y <= PAN.y; y += 2) {
    for (let x = -PAN.x; x <= PAN.x; x += 2) {
      // A small overlap correlates by chance more easily.
      const overlap = Math.max(0, 1 - Math.abs(x) / area.width) * Math.max(0, 1 - Math.abs(y) / area.height);
      const match = correlation(pair, area, x, y, IN_VIEW.picture, 2) * Math.sqrt(overlap);
      if (!(match > best)) continue;
      best = match;
      pan = { x, y };
    }
  }
  return pan;
}

function changeAround(pair: Pair, pan: Point): StructureChange {
  let lost = 0;
  let detailed = 0;
  let blocks = 0;
  for (const block of blocksOf(pair.area)) {
    let match = correlation(pair, block, pan.x, pan.y, IN_VIEW.block, 1);
    const isInView = !Number.isNaN(match);
    if (!isInView) match = 1 - UNRELATED;
    for (let y = -DRIFT; y <= DRIFT && isInView && match < STAYS.block; y++) {
      for (let x = -DRIFT; x <= DRIFT; x++) {
        match = Math.max(match, correlation(pair, block, pan.x + x, pan.y + y, IN_VIEW.block, 1) || 0);
      }
    }
    const weight = Math.min(1, Math.max(energyOf(pair.a, block), energyOf(pair.b, block)) / DETAILED);
    lost += weight * (1 - match);
    detailed += weight;
    blocks++;
  }
  return { lost: lost / Math.max(detailed, LEAST_COUNTED * blocks), plain: 1 - detailed / blocks };
}

function blocksOf({ x, y, width, height }: Box): Box[] {
  const columns = Math.round(width / BLOCK);
  const rows = Math.round(height / BLOCK);
  return Array.from({ length: columns * rows }, (_, index) => ({
    x: x + Math.floor(((index % columns) * width) / columns),
    y: y + Math.floor((Math.floor(index / columns) * height) / rows),
    width: Math.floor(width / columns),
    height: Math.floor(height / rows),
  }));
}

function energyOf(detail: Float32Array, { x, y, width, height }: Box): number {
  let sum = 0;
  for (let row = y; row < y + height; row++) {
    for (let i = row * THUMBNAIL.width + x, end = i + width; i < end; i++) sum += detail[i] * detail[i];
  }
  return sum / (width * height);
}

/**
 * Compares `part` of the first picture with the same part of the second, moved by (dx, dy), on every `step`th row and
 * column. 1 for equal detail, and NaN if less than the share `inView` of the part is left in the area.
 */
function correlation({ a, b, area }: Pair, part: Box, dx: number, dy: number, inView: number, step: number): number {
  const left = Math.max(part.x, area.x - dx);
  const top = Math.max(part.y, area.y - dy);
  const width = Math.min(part.x + part.width, area.x + area.width - dx) - left;
  const height = Math.min(part.y + part.height, area.y + area.height - dy) - top;
  if (width <= 0 || width * height < inView * part.width * part.height) return NaN;
  const shift = dy * THUMBNAIL.width + dx;
  let product = 0;
  let energy = 0;
  for (let row = top; row < top + height; row += step) {
    for (let i = row * THUMBNAIL.width + left, end = i + width; i < end; i += step) {
      const one = a[i];
      const other = b[i + shift];
      product += one * other;
      energy += one * one + other * other;
    }
  }
  return energy > 0 ? (2 * product) / energy : 1;
}

/** What a click or a scribble does to a proposed mask. All planes are probabilities on one crop. */
import { type Point, sideOf } from '../../base/geometry.ts';
import { distanceTransform } from '../../masks/morphology.ts';
import type { Matte, Plane } from '../../masks/types.ts';
import { bodyAt, connectedTo, maskWhere, pixelsUnder } from './regions.ts';

/** As shares of the crop's side. */
const NUDGE_REACH = 0.03;
const STRAND_THINNESS = 0.01;
/** How far past the threshold a nudge takes the pixel under it, in log-odds. */
const NUDGE_MARGIN = 1.5;
/** As multiples of a mark's distance from the old outline: the deepest change it may make, else how far it reaches. */
const TOUCH_UP_DEPTH = 4;
const TOUCH_UP_REACH = 3;
const MOST_OF_A_PIECE = 0.6;

export interface Mark {
  /** The points that it covers. */
  trace: Point[];
  positive: boolean;
  threshold: number;
}

function logOdds(probability: number): number {
  const bounded = Math.min(1 - 1e-4, Math.max(1e-4, probability));
  return Math.log(bounded / (1 - bounded));
}

const agrees = (plane: Plane, index: number, { positive, threshold }: Mark): boolean =>
  plane.data[index] > threshold === positive;

/** Most of a scribble is enough: people stray over the outline. */
export function obeys(plane: Plane, mark: Mark): boolean {
  return pixelsUnder(mark.trace, plane).filter((index) => agrees(plane, index, mark)).length > mark.trace.length / 2;
}

/** Shifts the log-odds around a mark until it is obeyed. The new outline still follows what the network saw. */
export function insist(proposed: Plane, mark: Mark): Plane {
  if (obeys(proposed, mark)) return proposed;
  const { width, height } = proposed;
  const plane = { width, height, data: proposed.data.slice() };
  const reach = NUDGE_REACH * sideOf(plane);
  const span = Math.ceil(3 * reach);
  for (const centre of pixelsUnder(mark.trace, plane)) {
    if (agrees(plane, centre, mark)) continue;
    const shift = logOdds(mark.threshold) + (mark.positive ? 1 : -1) * NUDGE_MARGIN - logOdds(plane.data[centre]);
    const [column, row] = [centre % width, Math.floor(centre / width)];
    for (let y = Math.max(0, row - span); y <= Math.min(height - 1, row + span); y++) {
      for (let x = Math.max(0, column - span); x <= Math.min(width - 1, column + span); x++) {
        const share = Math.exp(-((x - column) ** 2 + (y - row) ** 2) / (2 * reach ** 2));
        plane.data[y * width + x] = 1 / (1 + Math.exp(-logOdds(plane.data[y * width + x]) - share * shift));
      }
    }
  }
  return plane;
}

/** The part of the changes that a mark asks for. `side` is the side of the old outline that its seeds are on. */
function meantBy(seeds: number[], changes: Matte, side: Matte): Matte {
  const body = bodyAt(changes, seeds, Math.max(1, STRAND_THINNESS * sideOf(side)));
  const depths = distanceTransform(side).data;
  const markDepth = seeds.reduce((deepest, seed) => Math.max(deepest, depths[seed]), 0);
  // A mark right at the outline is a touch-up, even if the network would rather give up a whole limb.
  if (!distanceTransform(body).data.some((depth) => depth > TOUCH_UP_DEPTH * markDepth)) return body;
  const marked = new Set(seeds);
  const away = distanceTransform(maskWhere(side, (index) => !marked.has(index))).data;
  return maskWhere(side, (index) => body.data[index] > 0 && away[index] <= TOUCH_UP_REACH * markDepth);
}

/** The separate piece of the mask under a negative mark, if most of it is being taken away and the mask has more. */
function strayPiece(previous: Plane, taken: Matte, seeds: number[], { positive, threshold }: Mark): Matte | undefined {
  if (positive || seeds.length === 0) return undefined;
  const mask = maskWhere(previous, (index) => previous.data[index] > threshold);
  const piece = connectedTo(mask, seeds);
  const [all, own, gone] = [mask, piece, taken].map(({ data }) => data.reduce((area, set) => area + set, 0));
  return own < all && gone > MOST_OF_A_PIECE * own ? piece : undefined;
}

/**
 * Takes from `proposed` only the change that goes the mark's way and lies under it, much as FocalClick's progressive
 * merge does (Chen et al., 2022). A mark on what was right already points at no one error, and takes them all.
 */
export function mergeLocally(previous: Plane, proposed: Plane, mark: Mark): Plane {
  const changes = maskWhere(previous, (index) => agrees(proposed, index, mark) && !agrees(previous, index, mark));
  const seeds = pixelsUnder(mark.trace, previous).filter((index) => !agrees(previous, index, mark));
  const taken =
    seeds.length > 0
      ? meantBy(
          seeds,
          changes,
          maskWhere(previous, (index) => !agrees(previous, index, mark)),
        )
      : changes;
  const stray = strayPiece(previous, taken, seeds, mark);
  if (stray) return { ...previous, data: previous.data.map((old, index) => (stray.data[index] ? 0 : old)) };
  return { ...previous, data: previous.data.map((old, index) => (taken.data[index] ? proposed.data[index] : old)) };
}

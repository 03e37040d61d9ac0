/** When a look-alike comes close, SAM offers the other thing, or both as one mask, and often not the object alone. */
import { type Box, boxIoU, widenBox } from '../../base/geometry.ts';
import { fillRegion, regionsOf } from '../../masks/regions.ts';
import type { Plane } from '../../masks/types.ts';
import { objectBounds } from '../interaction/zoom-in.ts';

/** Each of the two things has at least this share of their mask. */
const LEAST_SHARE = 0.25;
/** SAM is torn if another candidate's box has less than this IoU with the piece's. */
const ELSEWHERE = 0.15;
const CLEARED = -4;
/** In logits, around a piece: its soft edge. */
const MARGIN = 2;

/** The large pieces of a mask that another of the `candidates` leaves out, each as a mask of its own. */
export function disputedPieces(logits: Plane, candidates: Plane[]): Plane[] {
  const regions = regionsOf(logits, true);
  const total = regions.reduce((sum, { area }) => sum + area, 0);
  const large = regions.filter(({ area }) => area >= LEAST_SHARE * total);
  if (large.length < 2) return [];
  const offered = candidates.flatMap((one) => objectBounds(one, 0) ?? []);
  return large.flatMap((piece) => {
    const alone = { ...logits, data: logits.data.slice() };
    for (const other of regions) if (other !== piece) fillRegion(alone.data, other, CLEARED);
    const bounds = objectBounds(alone, 0)!;
    return offered.some((box) => boxIoU(box, bounds) < ELSEWHERE)
      ? within(alone, widenBox(bounds, MARGIN, logits))
      : [];
  });
}

/** The other thing's soft edge goes too, or the mask would seem unstable. */
function within(logits: Plane, { x, y, width, height }: Box): Plane {
  const data = new Float32Array(logits.data.length).fill(CLEARED);
  for (let row = y; row < y + height; row++) {
    const start = row * logits.width + x;
    data.set(logits.data.subarray(start, start + width), start);
  }
  return { ...logits, data };
}

/** What a first prompt means for the masks that are already on its frame. */
import { overlapOf, type Point } from '../../base/geometry.ts';
import type { Prompt } from '../../engine/contract.ts';
import { areaOf, covers, sharedArea, without } from '../../masks/cropped.ts';
import type { CroppedMask, Masks, ObjectId } from '../../masks/types.ts';

/**
 * A click is at a mask's edge within this share of √area, or so many pixels. A missing limb is nearer than that, and
 * the middle of a neighbour of the same size is farther.
 */
const EDGE_REACH = { ofSide: 0.3, pixels: 8 };
/** An overlap below this share of a new shape is only two outlines that touch. */
const GRAZE = 0.03;
/** A shape with this share of itself on another object is meant to lie there. */
const MOSTLY = 0.6;

/** Whether a prompt says "it is here, not there": any box, or a click or scribble that lands away from the mask. */
export function pointsElsewhere(prompt: Prompt, mask: CroppedMask): boolean {
  if (prompt.kind === 'box') return true;
  const reach = Math.max(EDGE_REACH.pixels, EDGE_REACH.ofSide * Math.sqrt(areaOf(mask)));
  const points = prompt.kind === 'click' ? [prompt.at] : prompt.points;
  return prompt.positive && !points.some((point) => isWithin(reach, point, mask));
}

function isWithin(reach: number, { x, y }: Point, mask: CroppedMask): boolean {
  const side = 2 * Math.ceil(reach) + 2;
  const near = overlapOf(mask.box, { x: Math.floor(x - reach), y: Math.floor(y - reach), width: side, height: side });
  if (!near) return false;
  for (let row = near.y; row < near.y + near.height; row++) {
    for (let column = near.x; column < near.x + near.width; column++) {
      if (covers(mask, column, row) && Math.hypot(column + 0.5 - x, row + 0.5 - y) <= reach) return true;
    }
  }
  return false;
}

/**
 * Keeps a new object's shape off its neighbours, but not off one that the prompt itself lies on.
 * → what is left, and the neighbours that it more than grazed.
 */
export function spareNeighbours(
  shape: CroppedMask,
  prompt: Prompt,
  others: Masks,
): { mask?: CroppedMask; withheld: ObjectId[] } {
  const area = areaOf(shape);
  const result = { mask: shape as CroppedMask | undefined, withheld: [] as ObjectId[] };
  for (const [id, other] of others) {
    const shared = sharedArea(shape, other);
    const isMeant = prompt.kind === 'click' ? covers(other, prompt.at.x, prompt.at.y) : shared >= MOSTLY * area;
    if (shared === 0 || isMeant) continue;
    result.mask = without(result.mask, other);
    if (shared > GRAZE * area) result.withheld.push(id);
  }
  return result;
}

/** The smallest of the larger masks that a shape lies mostly in. */
export function holderOf(shape: CroppedMask, others: Masks): ObjectId | undefined {
  const area = areaOf(shape);
  const holders = [...others].filter(([, other]) => sharedArea(shape, other) >= MOSTLY * area && areaOf(other) > area);
  return holders.sort(([, a], [, b]) => areaOf(a) - areaOf(b))[0]?.[0];
}

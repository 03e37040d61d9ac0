/** The rule between an object that is tracked and those whose masks are already stored, which the engine cannot see. */
import { overlapOf } from '../../base/geometry.ts';
import { areaOf, sharedArea } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { type Lane, needsWork, standingOf } from './lane.ts';

/** As in SAM's loop, two masks that each have this share in the other are of one thing. */
const SAME_THING = 0.6;

/** The neighbour that a mask has landed on, if its own mask there is up to date. */
export async function landedOn(
  masks: MaskStore,
  frame: number,
  mask: CroppedMask,
  neighbours: Lane[],
): Promise<ObjectId | undefined> {
  for (const lane of neighbours) {
    const entry = lane.entry(frame);
    if (!entry?.area || !overlapOf(mask.box, entry.box ?? mask.box) || needsWork(standingOf(lane, frame))) continue;
    if (sharedArea(mask, await masks.maskAt(lane.id, entry)) > SAME_THING * Math.max(areaOf(mask), entry.area))
      return lane.id;
  }
  return undefined;
}

/** The rule between an object that is tracked and those whose masks are already stored, which the engine cannot see. */
import { overlapOf } from '../../base/geometry.ts';
import { areaOf, sharedArea } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { MaskEntry } from '../../workspace/records.ts';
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
    if (!needsWork(standingOf(lane, frame)) && (await isSameThing(masks, mask, lane.id, lane.entry(frame))))
      return lane.id;
  }
  return undefined;
}

/** Whether a mask is of the same thing as an object's stored one. */
export async function isSameThing(
  masks: MaskStore,
  mask: CroppedMask | undefined,
  id: ObjectId,
  entry: MaskEntry | undefined,
): Promise<boolean> {
  if (!mask || !entry?.area || !overlapOf(mask.box, entry.box ?? mask.box)) return false;
  return sharedArea(mask, await masks.maskAt(id, entry)) > SAME_THING * Math.max(areaOf(mask), entry.area);
}

import { type Box, centreOf, pointDistance, sideOf } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { findObject } from '../editing/objects.ts';
import { areKin } from '../editing/stacking.ts';

/** A frame of time counts as this share of the object's side, so that a track which has just ended here is near too. */
const SIDES_A_FRAME = 0.5;

/** Its own parts and parents, and objects with no mask, come last. */
export async function nearestObjects(masks: MaskStore, id: ObjectId, frame: number): Promise<ObjectId[]> {
  const { project } = masks.store;
  findObject(project, id);
  masks.checkFrame(frame);
  const own = await nearestMask(masks, id, frame);
  async function distanceTo(other: ObjectId): Promise<number> {
    const theirs = own && !areKin(project, id, other) && (await nearestMask(masks, other, own.frame));
    if (!theirs) return Number.MAX_VALUE;
    const [from, to] = [own.box, theirs.box].map(centreOf);
    const wait = Math.abs(theirs.frame - own.frame) * SIDES_A_FRAME * sideOf(own.box);
    return pointDistance(from, to) + wait;
  }
  const others = project.objects.filter((other) => other.id !== id);
  const found = await Promise.all(others.map(async ({ id }) => ({ id, distance: await distanceTo(id) })));
  return found.sort((a, b) => a.distance - b.distance).map(({ id }) => id);
}

/** The object's mask that is nearest in time. */
async function nearestMask(
  masks: MaskStore,
  id: ObjectId,
  to: number,
): Promise<{ frame: number; box: Box } | undefined> {
  const { store } = masks;
  for (let distance = 0; distance < store.project.frameCount; distance++) {
    const frame = [to - distance, to + distance].find((at) => store.entry(at, id)?.area);
    if (frame === undefined) continue;
    const entry = store.entry(frame, id)!;
    return { frame, box: entry.box ?? (await masks.maskAt(id, entry))!.box };
  }
  return undefined;
}

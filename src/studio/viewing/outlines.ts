/** What the stage asks of the masks in a part of a frame: their edges, and whose they are. */
import { type Box, clipBox, overlapOf } from '../../base/geometry.ts';
import { outlinePath } from '../../formats/polygons/rings.ts';
import { uncrop } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { OutlinePath } from '../contract.ts';
import type { MaskStore } from '../editing/mask-store.ts';

/** A mask is traced once for as long as the store keeps it decoded. */
const paths = new WeakMap<CroppedMask, string>();

/** The outlines of the visible objects near a part of a frame, from the bottom up. */
export async function outlinesIn(
  masks: MaskStore,
  frame: number,
  part: Box,
  only?: ObjectId[],
): Promise<OutlinePath[]> {
  return (await shownIn(masks, frame, part, only)).map(([object, mask]) => {
    if (!paths.has(mask)) paths.set(mask, outlinePath(mask));
    return { object, path: paths.get(mask)! };
  });
}

/** The visible objects with pixels in a part of a frame, from the top down. */
export async function objectsIn(masks: MaskStore, frame: number, part: Box): Promise<ObjectId[]> {
  const near = await shownIn(masks, frame, part);
  return near.flatMap(([id, mask]) => (uncrop(mask, clipBox(part, mask.box)).data.includes(255) ? id : [])).reverse();
}

async function shownIn(
  masks: MaskStore,
  frame: number,
  part: Box,
  only?: ObjectId[],
): Promise<[ObjectId, CroppedMask][]> {
  const shown = masks.store.project.objects.filter(({ id, hidden }) => !hidden && (only?.includes(id) ?? true));
  const ids = shown.map(({ id }) => id);
  return [...(await masks.read(frame, ids)).masks].filter(([, { box }]) => overlapOf(box, part));
}

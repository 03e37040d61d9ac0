import { overlapOf, widenBox } from '../../base/geometry.ts';
import { cropMask, pictureOf, uncrop, without } from '../../masks/cropped.ts';
import { applyEdges, fillHoles, removeSpecks, smooth } from '../../masks/morphology.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import { idsOf } from '../../workspace/records.ts';
import type { Reshaping } from '../mending/contract.ts';
import type { MaskStore } from './mask-store.ts';
import { areKin } from './stacking.ts';

/** An object's mask with another outline. It gains no pixel of another object, unless one is a part of the other. */
export async function withOutline(
  masks: MaskStore,
  frame: number,
  id: ObjectId,
  mask: CroppedMask,
  how: Reshaping,
): Promise<CroppedMask | undefined> {
  const { project } = masks.store;
  let result: CroppedMask | undefined;
  if ('pixels' in how) {
    const box = widenBox(mask.box, how.pixels + 1, project);
    const matte = uncrop(mask, box);
    const grow = how.kind === 'grow' ? how.pixels : -how.pixels;
    result = cropMask(how.kind === 'smooth' ? smooth(matte, how.pixels) : applyEdges(matte, { grow, feather: 0 }), box);
  } else {
    result = cropMask((how.kind === 'fill-holes' ? fillHoles : removeSpecks)(pictureOf(mask)), mask.box);
  }

  const gained = without(result, mask);
  if (!gained) return result;
  const { entries } = masks.store.frame(frame);
  for (const other of idsOf(entries)) {
    const { area, box = gained.box } = entries[other];
    if (other === id || area === 0 || !overlapOf(gained.box, box) || areKin(project, id, other)) continue;
    result = without(result, without(await masks.maskAt(other, entries[other]), mask));
  }
  return result;
}

import { InputError } from '../../base/errors.ts';
import type { ObjectId } from '../../masks/types.ts';
import { toHairStroke } from '../../matting/soft-widths.ts';
import type { Edit } from '../contract.ts';
import type { MaskStore } from './mask-store.ts';
import { findObject } from './objects.ts';

/** Adds a stroke of the hair brush to the object, as one undo step. No mask changes. */
export async function paintHair(masks: MaskStore, frame: number, id: ObjectId, edit: Extract<Edit, { kind: 'hair' }>) {
  await masks.store.change({ name: 'Hair stroke', frame }, async (draft) => {
    const object = findObject(draft.project, id);
    const stroke = toHairStroke(await masks.labels(frame, [id]), id, edit);
    if (!stroke) throw new InputError(`“${object.name}” has no mask on this frame. Mark it before brushing its hair.`);
    draft.changeObject(id, { band: { ...object.band, hair: [...(object.band?.hair ?? []), stroke] } });
  });
}

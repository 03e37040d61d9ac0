import { InputError } from '../../base/errors.ts';
import type { Point } from '../../base/geometry.ts';
import { sameMask } from '../../masks/cropped.ts';
import { moveEdge } from '../../masks/move-edge.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { EditOptions } from '../contract.ts';
import { settle, stateAfterEdit } from './edits.ts';
import type { MaskStore } from './mask-store.ts';
import { checkUnlocked } from './objects.ts';

/** Moves a stretch of an object's outline on one frame, as one undo step. */
export async function applyEdgeMove(
  masks: MaskStore,
  frame: number,
  id: ObjectId,
  loop: Point[],
  { touchUp }: EditOptions = {},
): Promise<void> {
  const { store } = masks;
  masks.checkFrame(frame);
  if (!loop.every(({ x, y }) => Number.isFinite(x + y))) throw new InputError('An outline needs finite coordinates.');
  await store.change({ name: 'Move outline point', frame }, async (draft) => {
    checkUnlocked(draft.project, id);
    const entry = store.entry(frame, id);
    const before = await masks.maskAt(id, entry);
    const { mask } = moveEdge(before, loop, draft.project);
    if (!sameMask(before, mask)) await settle(masks, draft, frame, id, stateAfterEdit(entry, mask, touchUp), mask);
  });
}

import { InputError } from '../../base/errors.ts';
import { type FrameRange, isWithin } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { checkRange } from '../selection.ts';
import { knownShotAt } from '../shots/cuts.ts';
import { asDisputed, isStale } from './mask-states.ts';
import { findObject } from './objects.ts';

/** Only masks are approved. A frame on which the object has none is still to be tracked, or answered. */
export async function setApproval(
  store: ProjectStore,
  id: ObjectId,
  range: FrameRange,
  approved: boolean,
): Promise<void> {
  checkRange(range, store.project.frameCount);
  await store.change({ name: approved ? 'Approve' : 'Withdraw approval' }, (draft) => {
    const { name } = findObject(draft.project, id);
    let found = false;
    for (let frame = range.first; frame <= range.last; frame++) {
      const entry = store.entry(frame, id);
      if (!entry || entry.shot === 'unanswered') continue;
      found = true;
      if (Boolean(entry.approved) !== approved) {
        draft.setEntry(frame, id, { ...entry, approved: approved || undefined });
        if (!approved && isStale(draft.project, id, frame, draft.entry(frame, id)!)) outdateBeyond(draft, frame, id);
      }
    }
    if (approved && !found) throw new InputError(`“${name}” has no mask to approve there. Propagate first.`);
  });
}

/** While it was approved, this stale mask held a correction back, and the masks behind it were tracked from it. */
function outdateBeyond(draft: Draft, frame: number, id: ObjectId): void {
  const shot = knownShotAt(draft.project, frame);
  for (const step of [1, -1]) {
    if (draft.entry(frame + step, id)?.heading === -step) continue;
    for (let next = frame + step; isWithin(shot, next); next += step) {
      const entry = draft.entry(next, id);
      if (entry?.state === 'touched') continue;
      if (entry?.state !== 'predicted' || entry.approved || isStale(draft.project, id, next, entry)) break;
      draft.setEntry(next, id, asDisputed(entry));
    }
  }
}

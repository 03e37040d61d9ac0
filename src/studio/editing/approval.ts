import { InputError } from '../../base/errors.ts';
import { framesIn, isWithin } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { ObjectRange } from '../review/contract.ts';
import { checkRange } from '../selection.ts';
import { knownShotAt } from '../shots/cuts.ts';
import { asDisputed, isStale } from './mask-states.ts';
import { findObject } from './objects.ts';

/** Only masks are approved. A frame on which the object has none is still to be tracked, or answered. */
export async function setApproval(store: ProjectStore, ranges: ObjectRange[], approved: boolean): Promise<void> {
  for (const range of ranges) checkRange(range, store.project.frameCount);
  await store.change({ name: approved ? 'Approve' : 'Withdraw approval' }, (draft) => {
    const names = ranges.map(({ object }) => findObject(draft.project, object).name);
    let found = false;
    for (const { object, ...range } of ranges) {
      for (const frame of framesIn(range)) {
        const entry = store.entry(frame, object);
        if (!entry || entry.shot === 'unanswered') continue;
        found = true;
        if (Boolean(entry.approved) === approved) continue;
        const changed = { ...entry, approved: approved || undefined };
        draft.setEntry(frame, object, changed);
        if (!approved && isStale(draft.project, object, frame, changed)) outdateBeyond(draft, frame, object);
      }
    }
    if (approved && !found && names.length > 0) {
      throw new InputError(`“${names[0]}” has no mask to approve there. Propagate first.`);
    }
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

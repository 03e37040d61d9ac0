import { InputError } from '../../base/errors.ts';
import { framesIn } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { releaseRivals } from '../editing/corrections.ts';
import { basisAt, isSettled, showsObject } from '../editing/mask-states.ts';
import { checkUnlocked, findObject } from '../editing/objects.ts';
import { searchedShotAt } from './cuts.ts';

/** A person's word that the object is nowhere in the shots of these frames, as one undo step. A mark there takes it back. */
export async function markAbsentFromShots(store: ProjectStore, id: ObjectId, frames: number[]): Promise<void> {
  const name = frames.length === 1 ? 'Not in this shot' : 'Not in these shots';
  await store.change({ name, frame: frames[0] }, (draft) => {
    checkUnlocked(draft.project, id);
    for (const frame of frames) {
      const shot = framesIn(searchedShotAt(draft.project, frame));
      const marked = shot.find((at) => showsObject(store.entry(at, id)));
      if (marked !== undefined) {
        const { name } = findObject(draft.project, id);
        throw new InputError(`“${name}” is marked on frame ${marked}, in that shot. Clear that mask first.`);
      }
      const { basis } = basisAt(draft.project, id, frame);
      for (const at of shot.filter((at) => !isSettled(store.entry(at, id)))) {
        draft.setEntry(at, id, { state: 'predicted', area: 0, revision: draft.tick, basis, shot: 'absent' });
        releaseRivals(draft, store, at, id);
      }
    }
  });
}

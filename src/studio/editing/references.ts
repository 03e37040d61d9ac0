import { InputError } from '../../base/errors.ts';
import type { ObjectId } from '../../masks/types.ts';
import { type Draft, objectOf } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf } from '../../workspace/records.ts';
import { outdate } from './corrections.ts';
import { isHandedOver, returnToTracker } from './handed-over.ts';
import { asDisputed, asReference, isReference } from './mask-states.ts';
import { checkUnlocked } from './objects.ts';

/** An object that the tracker has lost is passed over: only a person can say that it is absent. */
export async function saveReference(store: ProjectStore, frame: number, objects?: ObjectId[]): Promise<void> {
  await store.change({ name: 'Save reference', frame }, (draft) => {
    const { entries } = store.frame(frame);
    const ids = chosen(draft, store, frame, objects).filter(
      (id) => entries[id].area > 0 || entries[id].state !== 'predicted',
    );
    if (ids.length === 0) {
      throw new InputError(`Frame ${frame} has no mask to make a reference of. Mark the object, or mark it absent.`);
    }
    for (const id of ids.filter((id) => !isReference(entries[id]))) {
      draft.setEntry(frame, id, asReference(entries[id]));
      if (entries[id].area > 0) returnToTracker(draft, frame, id, entries[id]);
      const isAsTracked = entries[id].state !== 'touched' || isHandedOver(entries[id]);
      outdate(draft, store, frame, id, isAsTracked ? { frame, pixels: 0 } : undefined);
    }
  });
}

export async function removeReference(store: ProjectStore, frame: number, objects?: ObjectId[]): Promise<void> {
  await store.change({ name: 'Remove reference', frame }, (draft) => {
    const { entries } = store.frame(frame);
    for (const id of chosen(draft, store, frame, objects).filter((id) => isReference(entries[id]))) {
      draft.setEntry(frame, id, entries[id].state === 'absent' ? undefined : asDisputed(entries[id]));
      outdate(draft, store, frame, id);
    }
  });
}

/** Of `objects`, or of all that are not locked, those with a mask on the frame. */
function chosen({ project }: Draft, store: ProjectStore, frame: number, objects: ObjectId[] | undefined): ObjectId[] {
  for (const id of objects ?? []) checkUnlocked(project, id);
  return idsOf(store.frame(frame).entries).filter((id) => objects?.includes(id) ?? !objectOf(project, id)?.locked);
}

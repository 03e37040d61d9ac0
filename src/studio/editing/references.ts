import { InputError } from '../../base/errors.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { type FrameRecord, idsOf } from '../../workspace/records.ts';
import { ALWAYS_STALE, asReference, isReference } from './mask-states.ts';

export async function saveReference(store: ProjectStore, frame: number, objects?: ObjectId[]): Promise<void> {
  await store.change({ name: 'Save reference', frame }, (draft) => {
    const record = store.frame(frame);
    const present = chosen(record, objects);
    if (present.length === 0)
      throw new InputError(`Frame ${frame} has no mask to make a reference of. Mark one first.`);
    const ids = present.filter((id) => !isReference(record.entries[id]));
    promote(draft, record, ids);
    for (const id of ids) draft.outdate(id);
  });
}

export async function removeReference(store: ProjectStore, frame: number, objects?: ObjectId[]): Promise<void> {
  await store.change({ name: 'Remove reference', frame }, (draft) => {
    const record = store.frame(frame);
    const entries = { ...record.entries };
    for (const id of chosen(record, objects).filter((id) => isReference(entries[id]))) {
      if (entries[id].state === 'absent') delete entries[id];
      else entries[id] = { ...entries[id], state: 'predicted', basis: ALWAYS_STALE };
      draft.outdate(id);
      draft.setEntries(frame, entries);
    }
  });
}

/** Makes these objects' masks references, which settles a suggestion of the frame. */
export function promote(draft: Draft, { frame, entries }: FrameRecord, ids: ObjectId[]): void {
  if (ids.length === 0) return;
  draft.setEntries(frame, { ...entries, ...Object.fromEntries(ids.map((id) => [id, asReference(entries[id])])) });
  draft.project.suggestions = draft.project.suggestions.filter((suggested) => suggested !== frame);
}

function chosen({ entries }: FrameRecord, objects: ObjectId[] | undefined): ObjectId[] {
  return idsOf(entries).filter((id) => objects?.includes(id) ?? true);
}

import { LIMITS } from '../../base/limits.ts';
import type { FoundObject } from '../../formats/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { StudioObject } from '../../studio/contract.ts';

export const LEAVE_OUT = 0;

export interface Destination {
  id: ObjectId;
  label: string;
  disabled?: boolean;
}

/** The id that each found object gets if it becomes a new one: its own where that is free. None once ids run out. */
export function freshIds(found: readonly FoundObject[], existing: readonly StudioObject[]): Map<ObjectId, ObjectId> {
  const inProject = new Set(existing.map(({ id }) => id));
  const inFiles = new Set(found.map(({ id }) => id));
  const fresh = new Map<ObjectId, ObjectId>();
  let free = 1;
  for (const { id } of found) {
    while (inProject.has(free) || inFiles.has(free)) free++;
    if (!inProject.has(id)) fresh.set(id, id);
    else if (free <= LIMITS.objects) fresh.set(id, free++);
  }
  return fresh;
}

/** Ids are kept, so that a second mask of an object joins it; but a locked object takes nothing. */
export function defaultMapping(
  found: readonly FoundObject[],
  existing: readonly StudioObject[],
): Record<ObjectId, ObjectId> {
  const fresh = freshIds(found, existing);
  const locked = new Set(existing.filter((object) => object.locked).map(({ id }) => id));
  return Object.fromEntries(found.map(({ id }) => [id, locked.has(id) ? (fresh.get(id) ?? LEAVE_OUT) : id]));
}

/** Where one found object can go: to a new object, one of the project's, another found one's, or nowhere. */
export function destinationsOf(
  own: FoundObject,
  found: readonly FoundObject[],
  existing: readonly StudioObject[],
  fresh: Map<ObjectId, ObjectId>,
): ObjectId[] {
  const asNew = ({ id }: FoundObject): ObjectId[] => (fresh.has(id) ? [fresh.get(id)!] : []);
  const others = found.filter((other) => other !== own);
  return [...asNew(own), ...existing.map(({ id }) => id), ...others.flatMap(asNew), LEAVE_OUT];
}

/** One of `destinationsOf`, in words. */
export function describeDestination(
  id: ObjectId,
  own: FoundObject,
  existing: Map<ObjectId, StudioObject>,
  fresh: Map<ObjectId, ObjectId>,
): Destination {
  if (id === LEAVE_OUT) return { id, label: 'Leave out' };
  const object = existing.get(id);
  if (object) return { id, label: object.locked ? `${object.name} (locked)` : object.name, disabled: object.locked };
  return { id, label: id === fresh.get(own.id) ? `New object ${id}` : `Merge into new object ${id}` };
}

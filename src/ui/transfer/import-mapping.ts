import type { FoundObject } from '../../formats/contract.ts';
import { groupBy } from '../../formats/files/names.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { StudioObject } from '../../studio/contract.ts';
import { freshIds, LEAVE_OUT, matchObjects } from '../../studio/editing/import-targets.ts';

type Mapping = Record<ObjectId, ObjectId>;

export interface MappingTarget {
  id: ObjectId;
  label: string;
  disabled?: boolean;
}

/** A locked object takes nothing, so its match becomes a new one. */
export function defaultMapping(found: readonly FoundObject[], existing: readonly StudioObject[]): Mapping {
  const fresh = freshIds(found, existing);
  const matches = matchObjects(found, existing);
  const locked = new Set(existing.filter((object) => object.locked).map(({ id }) => id));
  return Object.fromEntries(
    found.map(({ id }) => [id, locked.has(matches[id]) ? (fresh.get(id) ?? LEAVE_OUT) : matches[id]]),
  );
}

/** The person's choices, after the files were read in another way. That may number the same colours differently. */
export function carriedMapping(
  earlier: { found: readonly FoundObject[]; mapping: Mapping },
  found: readonly FoundObject[],
  existing: readonly StudioObject[],
): Mapping {
  const byColour = groupBy(found, ({ sourceColour }) => String(sourceColour));
  const successorOf = ({ id, sourceColour }: FoundObject): ObjectId | undefined => {
    const alike = byColour.get(String(sourceColour)) ?? [];
    return (alike.length === 1 ? alike[0] : alike.find((other) => other.id === id))?.id;
  };
  const wasFresh = freshIds(earlier.found, existing);
  const fresh = freshIds(found, existing);
  const newObjects = new Map(earlier.found.map((object) => [wasFresh.get(object.id), successorOf(object)]));
  const wasDefault = defaultMapping(earlier.found, existing);
  const mapping = defaultMapping(found, existing);
  const isChosen = earlier.found.some(({ id }) => earlier.mapping[id] !== wasDefault[id]);
  for (const object of isChosen ? earlier.found : []) {
    const id = successorOf(object);
    const target = earlier.mapping[object.id];
    if (id) mapping[id] = newObjects.has(target) ? (fresh.get(newObjects.get(target) ?? id) ?? LEAVE_OUT) : target;
  }
  return mapping;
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
): MappingTarget {
  if (id === LEAVE_OUT) return { id, label: 'Leave out' };
  const object = existing.get(id);
  if (object) return { id, label: object.locked ? `${object.name} (locked)` : object.name, disabled: object.locked };
  return { id, label: id === fresh.get(own.id) ? `New object ${id}` : `Merge into new object ${id}` };
}

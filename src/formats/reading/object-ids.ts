import { InputError } from '../../base/errors.ts';
import { LIMITS } from '../../base/limits.ts';
import type { ObjectId } from '../../masks/types.ts';

export function isObjectId(value: unknown): value is ObjectId {
  return typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= LIMITS.objects;
}

export const RENUMBERED_NOTE = `Tracks were renumbered, as ids run from 1 to ${LIMITS.objects} and each is one object's.`;

/** `kind` says which objects a lower `limit` is for. */
export function checkObjectCount(name: string, count: number, limit: number = LIMITS.objects, kind = ''): void {
  if (count > limit)
    throw new InputError(`${name} seems to hold ${count} objects. The limit is ${limit}${kind && ` ${kind}`}.`);
}

/** Grants each wish that is a valid id and not yet taken. The others get the lowest free ids. `name` is for messages. */
export function assignIds(name: string, wishes: readonly (number | undefined)[]): ObjectId[] {
  checkObjectCount(name, wishes.length);
  const taken = new Set<ObjectId>();
  const granted = wishes.map((wish) => (isObjectId(wish) && !taken.has(wish) && taken.add(wish) ? wish : undefined));
  let next = 0;
  return granted.map((id) => {
    if (id !== undefined) return id;
    do next++;
    while (taken.has(next));
    return next;
  });
}

/** Which of the project's objects an imported one is. */
import { LIMITS } from '../../base/limits.ts';
import { groupBy } from '../../formats/files/names.ts';
import type { ObjectId, ObjectInfo } from '../../masks/types.ts';

/** The target in a mapping that leaves an object of the files out. */
export const LEAVE_OUT = 0;

type Named = Pick<ObjectInfo, 'id' | 'name' | 'category'>;

/** The id that each found object gets if it becomes a new one: its own where that is free. None once ids run out. */
export function freshIds(found: readonly Named[], existing: readonly Named[]): Map<ObjectId, ObjectId> {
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

/**
 * A found object joins the one with its name, or else the one with its id, unless their names and classes say that
 * they are different things.
 */
export function matchObjects(found: readonly Named[], existing: readonly Named[]): Record<ObjectId, ObjectId> {
  const fresh = freshIds(found, existing);
  const byId = new Map(existing.map((object) => [object.id, object]));
  const [inFiles, inProject] = [found, existing].map((objects) => groupBy(objects, ownName));
  const namesakes = new Map<ObjectId, ObjectId>();
  for (const [name, [object, ...others]] of inFiles) {
    const [match, ...rivals] = inProject.get(name) ?? [];
    if (name && match && others.length + rivals.length === 0 && !differ(object, match)) {
      namesakes.set(object.id, match.id);
    }
  }
  const taken = new Set(namesakes.values());
  const targetOf = (object: Named): ObjectId => {
    const holder = byId.get(object.id);
    return holder && !taken.has(holder.id) && !differ(object, holder) ? holder.id : (fresh.get(object.id) ?? LEAVE_OUT);
  };
  return Object.fromEntries(found.map((object) => [object.id, namesakes.get(object.id) ?? targetOf(object)]));
}

const folded = (text = ''): string => text.trim().toLowerCase();

/** Empty for a name that nobody gave. */
const ownName = ({ name }: Named): string => folded(name).replace(/^object \d+$/, '');

function differ(a: Named, b: Named): boolean {
  if (a.category && b.category) return folded(a.category) !== folded(b.category);
  const [ofA, ofB] = [a, b].map((one) => [folded(one.category), ownName(one).replace(/ \d+$/, '')].filter(Boolean));
  return ofA.length > 0 && ofB.length > 0 && !ofA.some((word) => ofB.includes(word));
}

/** Which mask lies over which, where a view or a format has one object for each pixel. */
import type { ObjectId } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import { idsOf, type MaskEntries, type ProjectRecord } from '../../workspace/records.ts';

/** The rank of a locked object, above every revision. */
const LOCKED = 2 ** 52;

type Objects = Pick<ProjectRecord, 'objects'>;

/** The objects that this one is a part of, the nearest first. */
export function ancestorsOf(project: Objects, id: ObjectId): ObjectId[] {
  const chain = [id];
  for (let parent = objectOf(project, id)?.parent; parent; parent = objectOf(project, parent)?.parent) {
    if (chain.includes(parent)) break;
    chain.push(parent);
  }
  return chain.slice(1);
}

/** Whether one is a part of the other. */
export function areKin(project: Objects, a: ObjectId, b: ObjectId): boolean {
  return ancestorsOf(project, a).includes(b) || ancestorsOf(project, b).includes(a);
}

/**
 * The objects that have pixels, from the bottom up: tracked masks, approved ones, a person's own with the newest last,
 * and locked objects. Among equals the smaller lies on top, so that both show. A part lies over its parent.
 */
export function stackingOrder(project: Objects, entries: MaskEntries): ObjectId[] {
  const heightOf = (id: ObjectId): number => {
    const { state, approved, revision } = entries[id];
    const own = state === 'predicted' ? Number(approved ?? false) : 2 + revision;
    return objectOf(project, id)?.locked ? LOCKED + own : own;
  };
  const present = idsOf(entries).filter((id) => entries[id].area > 0);
  const placed = present.map((id) => {
    const ancestors = ancestorsOf(project, id).filter((other) => entries[other]?.area > 0);
    const family = [id, ...ancestors];
    return { id, height: Math.max(...family.map(heightOf)), depth: ancestors.length, area: entries[id].area };
  });
  return placed.sort((a, b) => a.height - b.height || a.depth - b.depth || b.area - a.area).map(({ id }) => id);
}

import type { ObjectId } from '../../masks/types.ts';

export interface Kinship {
  /** What its parts call it in the file. */
  knownAs?: string;
  /** The `knownAs` of the track that it is a part of. */
  parent?: string;
}

/** The parent of each part. A link is ignored if it names no track or several, or lies on a cycle. */
export function resolveParents(tracks: Map<ObjectId, Kinship>): Map<ObjectId, ObjectId> {
  const idOf = new Map<string, ObjectId | undefined>();
  for (const [id, { knownAs }] of tracks) if (knownAs) idOf.set(knownAs, idOf.has(knownAs) ? undefined : id);
  const parentOf = new Map<ObjectId, ObjectId>();
  for (const [id, { parent = '' }] of tracks) if (idOf.get(parent)) parentOf.set(id, idOf.get(parent)!);

  const seen = new Set<ObjectId>();
  for (const id of tracks.keys()) {
    const path: ObjectId[] = [];
    let next: ObjectId | undefined = id;
    for (; next && !seen.has(next); next = parentOf.get(next)) {
      seen.add(next);
      path.push(next);
    }
    if (next && path.includes(next)) for (const member of path.slice(path.indexOf(next))) parentOf.delete(member);
  }
  return parentOf;
}

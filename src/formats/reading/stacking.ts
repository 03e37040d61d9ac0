/** Which of the imported masks of a frame lies over which. */
import type { Size } from '../../base/geometry.ts';
import { areaOf, flatten } from '../../masks/cropped.ts';
import { idsIn } from '../../masks/label-map.ts';
import type { Masks, ObjectId } from '../../masks/types.ts';

export interface Stacking {
  /** It has no cycle. */
  parentOf?: Map<ObjectId, ObjectId>;
  /** Where the file says which is in front: the higher. */
  layerOf?: Map<ObjectId, number>;
}

/** From the back to the front: a part over its parent; else by layer, unless that hides one; else the smaller on top. */
export function stack(masks: Masks, size: Size, { parentOf, layerOf }: Stacking = {}): Masks {
  const bySize = [...masks]
    .map(([id, mask]) => ({ id, area: areaOf(mask), layer: layerOf?.get(id) ?? 0 }))
    .sort((a, b) => b.area - a.area);
  function inOrder(order: { id: ObjectId }[]): Masks {
    const stacked: Masks = new Map();
    for (const { id } of order) {
      const family: ObjectId[] = [];
      for (let next: ObjectId | undefined = id; next && !stacked.has(next); next = parentOf?.get(next))
        family.push(next);
      for (const member of family.reverse()) if (masks.has(member)) stacked.set(member, masks.get(member)!);
    }
    return stacked;
  }
  if (bySize.every(({ layer }) => layer === bySize[0].layer)) return inOrder(bySize);
  const layered = inOrder(bySize.toSorted((a, b) => a.layer - b.layer));
  return idsIn(flatten(layered, size)).length === masks.size ? layered : inOrder(bySize);
}

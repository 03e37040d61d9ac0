/** Which shapes of a CVAT file are one object. */
import type { Size } from '../../base/geometry.ts';
import { groupBy } from '../files/names.ts';
import { childrenOf, type XmlElement } from '../files/xml.ts';
import { className } from '../tracks/classes.ts';
import { areLasting } from '../tracks/link.ts';
import type { Segment } from '../tracks/segments.ts';
import { ATTRIBUTES } from './write.ts';

/** A shape's element, and what its parent says of it. */
export interface Placed {
  element: XmlElement;
  frame: number;
  size: Size;
  label: string;
  /** Its track, which may hold attributes for all its shapes. */
  parent?: XmlElement;
  place: string;
  isLast?: boolean;
}

/**
 * The shapes of one label in a group, or else in a track, are one instance. CVAT gives a shape that is in no track a
 * track of its own, and each new group the next number, so only ids that last over frames name an object.
 */
export function objectsOf(shapes: Placed[]): Pick<Segment, 'track' | 'instance'>[] {
  const owners = shapes.map((shape) => ({ frame: shape.frame, isInTrack: Boolean(shape.parent), ...ownerOf(shape) }));
  const groupsLast = areLasting(owners.filter(({ isInTrack, isGroup }) => isGroup && !isInTrack));
  // Our own files name every object, and have no track 0.
  const mayBeOurs = !shapes.some(({ parent }) => parent?.attributes.id === '0');
  const spans = new Map(
    [...groupBy(owners, ({ id }) => id)].map(([id, own]) => [id, own.some(({ frame }) => frame !== own[0].frame)]),
  );
  return shapes.map(({ element, label, parent }, i) => {
    const { id, number, isGroup } = owners[i];
    const name = attributeOf(element, ATTRIBUTES.name);
    const lasts = parent ? spans.get(id) : !isGroup || groupsLast;
    const isLoose = number === undefined || !(lasts || (name !== undefined && mayBeOurs));
    const track = {
      key: isLoose ? JSON.stringify([label, name]) : id,
      isLoose,
      number,
      name,
      category: label && label !== className(name ?? '') ? label : undefined,
      knownAs: attributeOf(element, ATTRIBUTES.id),
      parent: attributeOf(element, ATTRIBUTES.parent),
    };
    return { track, instance: number === undefined ? undefined : id };
  });
}

function attributeOf(shape: XmlElement, name: string): string | undefined {
  return childrenOf(shape, 'attribute').find(({ attributes }) => attributes.name === name)?.text || undefined;
}

/** `number` is undefined for a shape that is in no group and no track. */
function ownerOf({ element, label, parent }: Placed): { id: string; number?: number; isGroup: boolean } {
  const track = parent ? (parent.attributes.id ?? '') : attributeOf(element, 'track_id');
  const { group_id: group = '0' } = (parent ?? element).attributes;
  const isGroup = Number(group) !== 0 && (parent !== undefined || track === undefined);
  const given = track ?? (isGroup ? group : undefined);
  const id = `${isGroup ? `group ${group}` : `track ${track}`} ${label}`;
  return { id, number: given === undefined ? undefined : Number(given), isGroup };
}

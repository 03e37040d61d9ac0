/** The problems between two objects, within one shot. Frames count from the shot's first. */
import { boxIoU, type FrameRange } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Problem } from './contract.ts';
import { type ShotEntries, isShown, isVouchedFor, masksBefore, type ShownEntry, surpriseOf } from './entries.ts';

/** Two have swapped if each is so many diagonals off its own path, and so many times nearer to the other's. */
const SWAP = { diagonals: 0.2, timesNearer: 2.5 };
/** Two cross from when their boxes have the first IoU until they are under the second. */
const CROSSING = { from: 0.35, until: 0.1 };
/** The tracker does not take one thing for another whose area differs by more than this factor. */
const ALIKE = 3;

type Tracks = ReadonlyMap<ObjectId, ShotEntries>;
type Pair = Required<Problem>;

interface Placed {
  id: ObjectId;
  mask: ShownEntry;
}

/** Each is given once, for the object with the lower id. */
export function pairEvents(tracks: Tracks, length: number, areKin: (a: ObjectId, b: ObjectId) => boolean): Pair[] {
  const events: Pair[] = [];
  const swapped = new Map<string, Pair>();
  const crossing = new Map<string, Pair>();
  const begin = (a: ObjectId, b: ObjectId, range: FrameRange, reason: Pair['reason']): Pair =>
    events[events.push({ object: Math.min(a, b), other: Math.max(a, b), ...range, reason }) - 1];

  for (let at = 0; at < length; at++) {
    const placed: Placed[] = [];
    for (const [id, entries] of tracks) if (isShown(entries[at])) placed.push({ id, mask: entries[at] as ShownEntry });
    for (const [a, b] of swapsOn(tracks, placed, at)) {
      const open = swapped.get(keyOf(a, b));
      // A second swap puts the first right.
      if (open) open.last = at - 1;
      if (!swapped.delete(keyOf(a, b)))
        swapped.set(keyOf(a, b), begin(a, b, { first: at, last: length - 1 }, 'swapped'));
    }
    for (const [a, b] of neighbours(placed)) {
      const open = crossing.get(keyOf(a.id, b.id));
      const iou = boxIoU(a.mask.box, b.mask.box);
      if (open?.last === at - 1 && iou >= CROSSING.until) open.last = at;
      else if (iou >= CROSSING.from && areAlike(a.mask, b.mask) && !areKin(a.id, b.id)) {
        crossing.set(keyOf(a.id, b.id), begin(a.id, b.id, { first: at, last: at }, 'crossed'));
      }
    }
  }
  // Two that overlap from their first masks on, such as a rider and a horse, were marked so.
  const met = ({ object, other, first }: Pair): boolean =>
    [object, other].every((id) => tracks.get(id)!.findIndex(isShown) < first);
  const isChecked = ({ object, other, first }: Pair): boolean =>
    [object, other].every((id) => isVouchedFor(tracks.get(id)!, first));
  return events.filter((event) => met(event) && !isChecked(event));
}

const keyOf = (a: ObjectId, b: ObjectId): string => `${Math.min(a, b)} ${Math.max(a, b)}`;

const areAlike = (a: ShownEntry, b: ShownEntry): boolean => a.area < ALIKE * b.area && b.area < ALIKE * a.area;

function* swapsOn(tracks: Tracks, placed: Placed[], at: number): Generator<[ObjectId, ObjectId]> {
  const astray = placed.flatMap(({ id, mask }) => {
    const recent = masksBefore(tracks.get(id)!, at, 2);
    const own = recent.length > 0 ? surpriseOf(mask.box, recent) : 0;
    return own > SWAP.diagonals ? { id, mask, recent, own } : [];
  });
  type Astray = (typeof astray)[number];
  // The other's path must explain its size too, or two who are jolted alike would seem to swap.
  const follows = (one: Astray, other: Astray): boolean =>
    SWAP.timesNearer * surpriseOf(one.mask.box, other.recent) < Math.min(one.own, 1) &&
    areAlike(one.mask, other.recent[0]);
  for (const [index, a] of astray.entries()) {
    for (const b of astray.slice(index + 1)) if (follows(a, b) && follows(b, a)) yield [a.id, b.id];
  }
}

/** The pairs whose boxes share columns. */
function* neighbours(placed: Placed[]): Generator<[Placed, Placed]> {
  const byLeft = placed.toSorted((a, b) => a.mask.box.x - b.mask.box.x);
  for (const [index, a] of byLeft.entries()) {
    const right = a.mask.box.x + a.mask.box.width;
    for (let next = index + 1; byLeft[next]?.mask.box.x < right; next++) yield [a, byLeft[next]];
  }
}

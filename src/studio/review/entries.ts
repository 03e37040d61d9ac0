/** One object's stored entries as the rules for problems see them. */
import { type Box, centreOf, type Point, type Size } from '../../base/geometry.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import { isHandedOver } from '../editing/handed-over.ts';
import { isSettled } from '../editing/mask-states.ts';

/** An object's entries over one shot, from the shot's first frame. */
export type ShotEntries = readonly (MaskEntry | undefined)[];
export type ShownEntry = MaskEntry & { box: Box };

/** A box this near the picture's edge, as a share of its own size, is entering or leaving. */
const EDGE = 0.1;

export const isShown = (entry: MaskEntry | undefined): entry is ShownEntry => entry?.box !== undefined;

export const diagonalOf = ({ width, height }: Size): number => Math.hypot(width, height);

/** Whether it came with a neighbour, from an import or an edit of a range, and so was not looked at by itself. */
export function cameInBulk(entries: ShotEntries, at: number): boolean {
  const revision = entries[at]?.revision;
  return revision !== undefined && (entries[at - 1]?.revision === revision || entries[at + 1]?.revision === revision);
}

/** Whether a person has approved it, or made it on that very frame. */
export function isVouchedFor(entries: ShotEntries, at: number): boolean {
  const entry = entries[at];
  // A tracked mask that was only moved or reshaped along with others still has its quality.
  const isUnseen =
    entry?.detected || isHandedOver(entry) || (entry?.state === 'touched' && entry.quality !== undefined);
  return entry?.approved === true || (isSettled(entry) && !isUnseen && !cameInBulk(entries, at));
}

/** Up to `most` masks on the frames just before this one, newest first. */
export function masksBefore(entries: ShotEntries, at: number, most: number): ShownEntry[] {
  const masks: ShownEntry[] = [];
  while (masks.length < most) {
    const entry = entries[at - 1 - masks.length];
    if (!isShown(entry)) break;
    masks.push(entry);
  }
  return masks;
}

export function isAtEdge({ x, y, width, height }: Box, picture: Size): boolean {
  const across = Math.min(x, picture.width - x - width) / width;
  const down = Math.min(y, picture.height - y - height) / height;
  return Math.min(across, down) < EDGE;
}

/** How far a box is from where these masks were heading, or from where they stopped, in the last one's diagonals. */
export function surpriseOf(box: Box, [last, earlier = last]: ShownEntry[]): number {
  const [to, from, before] = [box, last.box, earlier.box].map(centreOf);
  const ahead = { x: 2 * from.x - before.x, y: 2 * from.y - before.y };
  const distanceTo = ({ x, y }: Point): number => Math.hypot(to.x - x, to.y - y);
  return Math.min(distanceTo(from), distanceTo(ahead)) / diagonalOf(last.box);
}

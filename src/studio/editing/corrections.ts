/** What follows, for an object's other frames and for other objects, when one of its masks changes. */
import { type Box, boxInRaster, framesIn, overlapOf, unionOf } from '../../base/geometry.ts';
import { areaOf, difference } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { type Correction, idsOf } from '../../workspace/records.ts';
import { knownShotAt } from '../shots/cuts.ts';
import { asDisputed, basisAt, isSettled } from './mask-states.ts';

/** With more corrected frames than this, few stale masks would be kept, and all are tracked again. */
const MOST_CORRECTIONS = 32;
/** A mask has left its place once its new box holds less than this share of its old one. */
const STAYS = 0.25;
/** A mask has given a rival's pixels back once it shrinks by these shares of its own area and of the rival's. */
const SHED = { own: 0.03, rivals: 0.125 };

export function correctionOf(frame: number, before?: CroppedMask, after?: CroppedMask): Correction {
  const changed = difference(before, after);
  if (!changed) return { frame, pixels: 0 };
  const around = unionOf([before, after].flatMap((mask) => mask?.box ?? []));
  return { frame, place: boxInRaster(changed.box, around, { width: 1, height: 1 }), pixels: areaOf(changed) };
}

/** Makes the object's predictions in this frame's shot stale. Without a `correction` to judge them by, none of them can be kept. */
export function outdate(draft: Draft, store: ProjectStore, frame: number, id: ObjectId, correction?: Correction): void {
  const shot = { ...knownShotAt(draft.project, frame), basis: draft.tick };
  const { basis, corrections } = basisAt(draft.project, id, frame);
  const isTracked = basis !== draft.tick && framesIn(shot).some((at) => store.entry(at, id)?.basis === basis);
  const known = isTracked ? { earlier: basis, list: [] } : corrections;
  if (!known || !correction || known.list.length >= MOST_CORRECTIONS) return draft.setBasis(id, shot);
  const same = known.list.find((other) => other.frame === frame);
  const list = [...known.list.filter((other) => other !== same), same ? merged(same, correction) : correction];
  draft.setBasis(id, { ...shot, corrections: { earlier: known.earlier, list } });
}

function merged(a: Correction, b: Correction): Correction {
  if (!a.place || !b.place) return a.place ? a : b;
  return { frame: a.frame, place: unionOf([a.place, b.place]), pixels: Math.min(a.pixels, b.pixels) };
}

/**
 * Objects that are tracked together compete for pixels. When the winner leaves that place or shrinks, the loser's mask has a
 * hole that nothing explains, and so it must be tracked again. Call it once the object's new entry is in the draft.
 */
export function releaseRivals(draft: Draft, store: ProjectStore, frame: number, id: ObjectId): void {
  const [before, after] = [store.entry(frame, id), draft.entry(frame, id)];
  const shed = !before?.box || hasLeft(before.box, after?.box) ? Infinity : before.area - after!.area;
  if (before && shed < SHED.own * before.area) return;
  const { entries } = store.frame(frame);
  for (const other of idsOf(entries)) if (shed >= SHED.rivals * entries[other].area) dispute(draft, frame, other, id);
}

/** Has a prediction tracked again if it lost pixels to this rival. */
export function dispute(draft: Draft, frame: number, id: ObjectId, rival: ObjectId): void {
  const entry = draft.entry(frame, id);
  if (!entry?.rivals?.includes(rival) || isSettled(entry) || entry.revision === draft.tick) return;
  draft.setEntry(frame, id, { ...asDisputed(entry), rivals: undefined });
}

function hasLeft(before: Box, after: Box | undefined): boolean {
  const shared = after && overlapOf(before, after);
  return !shared || shared.width * shared.height < STAYS * before.width * before.height;
}

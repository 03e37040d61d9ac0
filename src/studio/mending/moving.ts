/** Gives one object's masks to another, and keeps true what their entries say. */
import { type FrameRange, framesIn, isWithin } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { shotsIn } from '../../shots/shots.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf, type MaskEntry } from '../../workspace/records.ts';
import { asHandedOver } from '../editing/handed-over.ts';
import { asDisputed, asReference, basisAt, isStale, showsObject } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { cutsOf, knownShotAt } from '../shots/cuts.ts';

export interface Move {
  giver: ObjectId;
  receiver: ObjectId;
  /** The frames whose predictions go with all the references that they rest on, and so stay predictions. */
  selfContained: ReadonlySet<number>;
}

/** A range in pieces, each with its whole shot. */
export function partsByShot(store: ProjectStore, range: FrameRange): { part: FrameRange; shot: FrameRange }[] {
  return shotsIn(range, cutsOf(store.project)).map((part) => ({ part, shot: knownShotAt(store.project, part.first) }));
}

/** The move of all that an object has in a range to another object. */
export function moveOf(store: ProjectStore, giver: ObjectId, receiver: ObjectId, range: FrameRange): Move {
  const frames = partsByShot(store, range).flatMap(({ part, shot }) => {
    const references = framesIn(part).filter((frame) => showsObject(store.entry(frame, giver)));
    const first = part.first === shot.first ? part.first : (references[0] ?? Infinity);
    const last = part.last === shot.last ? part.last : (references.at(-1) ?? -Infinity);
    return framesIn({ first, last });
  });
  return { giver, receiver, selfContained: new Set(frames) };
}

/** It reads the store, so two moves in one draft can exchange two masks. */
export async function moveMask(masks: MaskStore, draft: Draft, frame: number, move: Move): Promise<void> {
  const { giver, receiver } = move;
  const entry = received(masks.store, draft, frame, move);
  if (!entry?.area) {
    if (entry ?? draft.entry(frame, receiver)) draft.setEntry(frame, receiver, entry);
    return;
  }
  // Stored pixels belong to one entry, whose undo step deletes them, so they are written anew.
  const own = await masks.read(frame, [giver]);
  await masks.write(draft, frame, receiver, entry, own.masks.get(giver), own.soft.get(giver));
}

function received(store: ProjectStore, draft: Draft, frame: number, move: Move): MaskEntry | undefined {
  const entry = store.entry(frame, move.giver);
  if (entry?.state !== 'predicted') return entry;
  // A frame on which the tracker lost the object must not come to read as a person's word that it is absent.
  if (move.selfContained.has(frame) || (entry.area === 0 && !entry.shot)) {
    const heading = move.selfContained.has(frame) ? entry.heading : undefined;
    const wasStale = isStale(store.project, move.giver, frame, { ...entry, approved: undefined });
    const { basis } = basisAt(draft.project, move.receiver, frame);
    return wasStale ? asDisputed(entry) : { ...entry, basis, heading };
  }
  return entry.shot === 'unanswered' ? undefined : asHandedOver(draft, entry);
}

/** The pixels that a mask lost to a rival now belong to the object that `renamed` gives for that rival. */
export function renameRivals(draft: Draft, store: ProjectStore, frame: number, renamed: Record<ObjectId, ObjectId>) {
  for (const id of new Set([...idsOf(store.frame(frame).entries), ...Object.values(renamed)])) {
    const entry = draft.entry(frame, id);
    if (!entry?.rivals?.some((rival) => rival in renamed)) continue;
    const rivals = [...new Set(entry.rivals.map((rival) => renamed[rival] ?? rival))].filter((rival) => rival !== id);
    draft.setEntry(frame, id, { ...entry, rivals: rivals.length > 0 ? rivals : undefined });
  }
}

/** Once an object's masks in a range have been replaced, references and all, sees to its others in those shots. */
export function followReferences(draft: Draft, store: ProjectStore, id: ObjectId, range: FrameRange): void {
  for (const { part, shot } of partsByShot(store, range)) {
    const hasLost = framesIn(part).some((frame) => showsObject(store.entry(frame, id)));
    if (hasLost || framesIn(part).some((frame) => showsObject(draft.entry(frame, id)))) {
      anchor(draft, id, shot, part.first, -1);
      anchor(draft, id, shot, part.last, 1);
    }
    const isMarked = framesIn(shot).some((frame) => showsObject(draft.entry(frame, id)));
    for (const frame of isMarked || hasLost ? framesIn(shot) : []) {
      const entry = draft.entry(frame, id);
      const isOutdated = isMarked ? entry?.shot : entry?.state === 'predicted' && !isWithin(part, frame);
      if (isOutdated) draft.setEntry(frame, id, asDisputed(entry!));
    }
  }
}

/**
 * The masks beyond an end of the range stay with the object, though the reference that they were tracked from has
 * gone, or another has come between. The nearest of them becomes one, so that they stay up to date.
 */
function anchor(draft: Draft, id: ObjectId, shot: FrameRange, end: number, step: 1 | -1): void {
  for (let frame = end + step; isWithin(shot, frame); frame += step) {
    const entry = draft.entry(frame, id);
    if (!entry?.area) continue;
    // A pass that was going towards the range came from a reference on this side.
    if (showsObject(entry) || entry.heading === -step) return;
    if (entry.state === 'predicted') return draft.setEntry(frame, id, asReference(entry));
  }
}

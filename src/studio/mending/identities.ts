/** Mends that say which object a mask belongs to. */
import { cutAttributes, exchangeAttributes, joinAttributes } from '../../base/attributes.ts';
import { InputError } from '../../base/errors.ts';
import { type FrameRange, framesIn } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { joined } from '../../masks/cropped.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { MaskEntry, ObjectRecord, ProjectRecord } from '../../workspace/records.ts';
import { asHandedOver, isHandedOver } from '../editing/handed-over.ts';
import { asDisputed, asReference, isSettled, showsObject } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { checkUnlocked, createObject, findObject, freeId, offshootOf } from '../editing/objects.ts';
import { ancestorsOf } from '../editing/stacking.ts';
import { checkRange } from '../selection.ts';
import { unfinishedIn } from '../tracking/unfinished.ts';
import { followReferences, type Move, moveMask, moveOf, partsByShot, renameRivals } from './moving.ts';
import { closeSeams, framesWithProgress } from './steps.ts';

export async function swap(job: Job, masks: MaskStore, a: ObjectId, b: ObjectId, range: FrameRange): Promise<number> {
  const { store } = masks;
  checkRange(range, store.project.frameCount);
  let changed = 0;
  await store.change({ name: 'Swap objects', frame: range.first }, async (draft) => {
    const pair = pairOf(draft.project, a, b, 'swapped');
    const moves = [moveOf(store, a, b, range), moveOf(store, b, a, range)];
    for await (const frame of framesWithProgress(job, 'Swapping', range)) {
      const entries = [store.entry(frame, a), store.entry(frame, b)];
      if (entries.some((entry) => entry?.area)) changed++;
      if (entries[0]?.shot && entries[0].shot === entries[1]?.shot) continue;
      for (const move of moves) await moveMask(masks, draft, frame, move);
      renameRivals(draft, store, frame, { [a]: b, [b]: a });
    }
    if (changed === 0) {
      throw new InputError(`Neither “${pair[0].name}” nor “${pair[1].name}” has a mask to swap on those frames.`);
    }
    const attributes = exchangeAttributes(pair[0].attributes, pair[1].attributes, range);
    for (const [index, { id }] of pair.entries()) {
      draft.changeObject(id, { attributes: attributes[index] });
      followReferences(draft, store, id, range);
      closeSeams(draft, id, range);
    }
  });
  return changed;
}

export async function merge(job: Job, masks: MaskStore, into: ObjectId, from: ObjectId): Promise<number> {
  const { store } = masks;
  const all = { first: 0, last: store.project.frameCount - 1 };
  let changed = 0;
  await store.change({ name: 'Merge objects' }, async (draft) => {
    const [kept, gone] = pairOf(draft.project, into, from, 'merged');
    const shots = partsByShot(store, all).map(({ shot }) => framesIn(shot));
    const isOn = (id: ObjectId, frames: number[]): boolean => frames.some((frame) => store.entry(frame, id)?.area);
    const selfContained = new Set(shots.filter((frames) => isOn(from, frames) && !isOn(into, frames)).flat());
    const move = { giver: from, receiver: into, selfContained };
    for await (const frame of framesWithProgress(job, 'Merging', all)) {
      const entry = store.entry(frame, from);
      if (entry?.area) changed++;
      await mergeMask(masks, draft, frame, move);
      if (entry) draft.setEntry(frame, from, undefined);
      renameRivals(draft, store, frame, { [from]: into });
    }
    // A mask that lacks the other only because that had yet to be tracked there is not up to date.
    const owed = unfinishedIn(store.project, store.frames(), all).find(({ object }) => object === from);
    for (const frame of owed && !owed.obstacle ? [...owed.untracked, ...owed.stale] : []) {
      const entry = draft.entry(frame, into);
      if (entry?.state === 'predicted') draft.setEntry(frame, into, asDisputed(entry));
    }
    followReferences(draft, store, into, all);
    closeSeams(draft, into, all);

    const above = [into, ...ancestorsOf(store.project, into)];
    for (const { id, parent } of store.project.objects) {
      if (parent === from) draft.changeObject(id, { parent: above.includes(id) ? gone.parent : into });
    }
    draft.changeObject(into, { attributes: joinAttributes(kept.attributes, gone.attributes) });
    draft.setObject(from, undefined);
  });
  return changed;
}

async function mergeMask(masks: MaskStore, draft: Draft, frame: number, move: Move): Promise<void> {
  const { giver, receiver } = move;
  const own = masks.store.entry(frame, receiver);
  const given = masks.store.entry(frame, giver);
  if (!own?.area) {
    // That one of the two is absent says nothing where the other is lost, or has yet to be tracked.
    const isOpen = given ? given.state === 'predicted' && !given.shot && (!own || isSettled(own)) : isHandedOver(own);
    if (given?.area || isOpen || move.selfContained.has(frame)) await moveMask(masks, draft, frame, move);
  } else if (given?.area) {
    const mask = joined(await masks.maskAt(receiver, own), await masks.maskAt(giver, given));
    await masks.write(draft, frame, receiver, unionOf(draft, own, given), mask);
  }
}

/** The union is a reference or a touch-up if either mask was, and approved if both were. */
function unionOf(draft: Draft, own: MaskEntry, given: MaskEntry): MaskEntry {
  const both = [own, given];
  const drawn = both.find(showsObject) ?? both.find((entry) => entry.state === 'touched' && !isHandedOver(entry));
  const union = { area: 0, revision: own.revision, approved: own.approved && given.approved };
  return drawn ? { ...union, state: drawn.state } : asHandedOver(draft, { ...union, state: 'predicted' });
}

export async function split(job: Job, masks: MaskStore, id: ObjectId, frame: number): Promise<ObjectId> {
  const { store } = masks;
  masks.checkFrame(frame);
  const onward = { first: frame, last: store.project.frameCount - 1 };
  let added = 0;
  await store.change({ name: 'Split object', frame }, async (draft) => {
    checkUnlocked(draft.project, id);
    const object = findObject(draft.project, id);
    const earlier = framesIn({ first: 0, last: frame - 1 });
    const hasMask = (at: number): boolean => Boolean(store.entry(at, id)?.area);
    if (!earlier.some(hasMask) || !framesIn(onward).some(hasMask)) {
      throw new InputError(`To be split at frame ${frame}, “${object.name}” needs masks before it, and from it on.`);
    }
    added = freeId(draft.project);
    const attributes = cutAttributes(object.attributes, frame);
    createObject(draft, offshootOf(draft.project, object, added));
    draft.changeObject(added, { parent: object.parent, band: object.band, attributes: attributes[1] });
    draft.changeObject(id, { attributes: attributes[0] });

    // Each is absent where the other has the masks, so that no run takes it back to them.
    const absent = asHandedOver(draft, { state: 'predicted', area: 0, revision: draft.tick });
    for (const at of earlier) draft.setEntry(at, added, absent);
    const move = moveOf(store, id, added, onward);
    for await (const at of framesWithProgress(job, 'Splitting', onward)) {
      await moveMask(masks, draft, at, move);
      draft.setEntry(at, id, absent);
      renameRivals(draft, store, at, { [id]: added });
    }
    keepTrackable(draft, store, move, frame);
    for (const one of [id, added]) {
      followReferences(draft, store, one, onward);
      closeSeams(draft, one, onward);
    }
  });
  return added;
}

/** If the shot's references all stay with the old object, the new one's first mask becomes one. */
function keepTrackable(draft: Draft, store: ProjectStore, { giver, receiver }: Move, frame: number): void {
  const [{ part, shot }] = partsByShot(store, { first: frame, last: store.project.frameCount - 1 });
  const references = framesIn(shot).filter((at) => showsObject(store.entry(at, giver)));
  const first = framesIn(part).find((at) => draft.entry(at, receiver)?.area);
  if (first === undefined || references.length === 0 || references.at(-1)! >= frame) return;
  draft.setEntry(first, receiver, asReference(draft.entry(first, receiver)!));
}

function pairOf(project: ProjectRecord, a: ObjectId, b: ObjectId, verb: string): ObjectRecord[] {
  for (const id of [a, b]) checkUnlocked(project, id);
  if (a === b) throw new InputError(`“${findObject(project, a).name}” cannot be ${verb} with itself.`);
  return [findObject(project, a), findObject(project, b)];
}

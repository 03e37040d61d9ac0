/** Ends the tracks of found objects, joins those of one thing, and drops those that fail their trial. */
import { framesIn } from '../../base/geometry.ts';
import { isForsaken, passesTrial, TRACK_PATIENCE, unconfirmedIn } from '../../detect/life-cycle.ts';
import type { ObjectId } from '../../masks/types.ts';
import { type Draft, objectOf } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { basisAt, isSettled } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { moveMask, renameRivals } from '../mending/moving.ts';
import { isSure } from '../tracking/lane.ts';
import { isSameThing } from '../tracking/neighbours.ts';
import type { Heading } from '../tracking/plan.ts';
import { RUN_STEP } from '../tracking/predictions.ts';
import { explainersOn } from './detection.ts';
import type { ShotTracks } from './shot-tracks.ts';

/** Decides which of the tracks that have just reached this frame end here. */
export async function endTracks(masks: MaskStore, tracks: ShotTracks, frame: number, step: Heading): Promise<void> {
  const { store } = masks;
  for (const id of tracks.endingOn(frame, step)) {
    await store.change(RUN_STEP, async (draft) => {
      // A person may have deleted it meanwhile.
      const ending = store.entry(frame, id) && (await endingOf(masks, tracks, id, frame, step));
      if (!ending) return;
      const cleared = framesIn({ first: Math.min(ending.frame, frame), last: Math.max(ending.frame, frame) });
      if (cleared.some((at) => isSettled(store.entry(at, id)))) return;
      for (const at of cleared) draft.setEntry(at, id, undefined);
      // An empty mask at which no pass is under way.
      const { basis } = basisAt(draft.project, id, frame);
      draft.setEntry(ending.frame, id, { state: 'predicted', area: 0, revision: draft.tick, basis });
      if (step < 0 && ending.owner !== undefined) {
        await joinIfOne(masks, draft, tracks, { earlier: ending.owner, later: id, frame: ending.frame });
      }
    });
  }
}

/** Where its track is to end, if anywhere up to this frame, and the object that it has landed on. */
async function endingOf(
  masks: MaskStore,
  tracks: ShotTracks,
  id: ObjectId,
  frame: number,
  step: Heading,
): Promise<{ frame: number; owner?: ObjectId } | undefined> {
  const { store } = masks;
  const exit = tracks.exitBefore(id, frame, step);
  if (exit !== undefined) return { frame: exit };
  const last = tracks.shownFrom(id, frame, -step as Heading).next().value;
  if (last?.frame !== frame) {
    const patience = step > 0 ? TRACK_PATIENCE.hidden : TRACK_PATIENCE.hiddenBefore;
    return !last || tracks.secondsBetween(last.frame, frame) > patience ? { frame } : undefined;
  }
  const owner = await ownerOf(masks, id, frame);
  if (owner === undefined) {
    const recent = tracks.looks.filter((look) => tracks.secondsBetween(look, frame) <= TRACK_PATIENCE.unconfirmed);
    const isOver = isForsaken(tracks.checksOf(id, recent), tracks.checksOf(id), isSure(store.entry(frame, id)!));
    return isOver ? { frame } : undefined;
  }
  const hasLanded = async (at: number): Promise<boolean> =>
    !isSettled(store.entry(at, id)) &&
    isSameThing(masks, await masks.maskAt(id, store.entry(at, id)), owner, store.entry(at, owner));
  let first = frame;
  while (await hasLanded(first - step)) first -= step;
  return { frame: first, owner };
}

/** The other object whose thing it has landed on. */
async function ownerOf(masks: MaskStore, id: ObjectId, frame: number): Promise<ObjectId | undefined> {
  const { store } = masks;
  const mask = await masks.maskAt(id, store.entry(frame, id));
  for (const { id: other } of await explainersOn(masks, frame)) {
    if (other !== id && (await isSameThing(masks, mask, other, store.entry(frame, other)))) return other;
  }
  return undefined;
}

/** A track that was followed back onto the last masks of another is the same thing, come back. */
async function joinIfOne(
  masks: MaskStore,
  draft: Draft,
  tracks: ShotTracks,
  { earlier, later, frame }: { earlier: ObjectId; later: ObjectId; frame: number },
): Promise<void> {
  const { store } = masks;
  const sameClass = objectOf(draft.project, earlier)!.category === objectOf(draft.project, later)!.category;
  if (!tracks.on(frame).includes(earlier) || !sameClass || tracks.hasOwnWork(later)) return;
  const [lastSeen] = [...tracks.shownFrom(earlier, frame, 1)].slice(-1);
  const [cameBack] = tracks.shownFrom(later, frame + 1, 1);
  const frames: number[] = [];
  for (let at = lastSeen.frame + 1; store.entry(at, later); at++) frames.push(at);
  if (cameBack.frame <= lastSeen.frame || frames.some((at) => isSettled(store.entry(at, earlier)))) return;
  const move = { giver: later, receiver: earlier, selfContained: new Set(frames) };
  for (const at of frames) {
    await moveMask(masks, draft, at, move);
    renameRivals(draft, store, at, { [later]: earlier });
  }
  drop(draft, store, later);
}

function drop(draft: Draft, store: ProjectStore, id: ObjectId): void {
  store.each(id, (_, frame) => draft.setEntry(frame, id, undefined));
  draft.setObject(id, undefined);
}

/** Drops or flags the tracks that the detector did not confirm, once a shot has been gone through both ways. */
export async function concludeTracks(store: ProjectStore, tracks: ShotTracks): Promise<void> {
  await store.change(RUN_STEP, (draft) => {
    const { looks } = tracks;
    for (const id of new Set(looks.flatMap((frame) => tracks.on(frame)))) {
      if (tracks.hasOwnWork(id)) continue;
      const checks = tracks.checksOf(id);
      const unconfirmed = unconfirmedIn(checks, looks.length);
      // One that was found under another trim may be only partly in this one.
      const isNew = !store.some(id, ({ revision }) => revision < draft.project.run!.since);
      if (isNew && !passesTrial(checks, looks.length)) drop(draft, store, id);
      else if (isNew && unconfirmed.length > 0) draft.changeObject(id, { found: { unconfirmed } });
    }
  });
}

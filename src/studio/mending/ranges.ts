/** Mends of one object over a range. What they make is a touch-up: it stays on its frame, and is no reference. */
import { InputError } from '../../base/errors.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { sameMask } from '../../masks/cropped.ts';
import { morphing } from '../../masks/morphing.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import { isCutBetween } from '../../shots/shots.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import { correctionOf, outdate, releaseRivals } from '../editing/corrections.ts';
import { clearMask } from '../editing/edits.ts';
import { isHandedOver } from '../editing/handed-over.ts';
import { isStale, teaches } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { checkUnlocked, findObject } from '../editing/objects.ts';
import { withOutline } from '../editing/reshaping.ts';
import { checkRange } from '../selection.ts';
import { cutsOf } from '../shots/cuts.ts';
import { MOST_RESHAPING, type Reshaping } from './contract.ts';
import { closeSeams, framesWithProgress } from './steps.ts';

const RESHAPINGS: Record<Reshaping['kind'], string> = {
  smooth: 'Smooth',
  grow: 'Grow',
  shrink: 'Shrink',
  'fill-holes': 'Fill holes',
  'remove-specks': 'Remove specks',
};

export function markAbsent(job: Job, masks: MaskStore, id: ObjectId, range: FrameRange): Promise<number> {
  return mendRange(masks, 'Mark absent', id, range, async (draft) => {
    for await (const frame of framesWithProgress(job, 'Marking absent', range)) {
      const entry = masks.store.entry(frame, id);
      if (entry?.state !== 'absent') await replace(masks, draft, frame, id, undefined, entry?.approved);
    }
  });
}

export function clear(job: Job, masks: MaskStore, id: ObjectId, range: FrameRange): Promise<number> {
  return mendRange(masks, 'Clear masks', id, range, async (draft) => {
    for await (const frame of framesWithProgress(job, 'Clearing', range)) clearMask(masks.store, draft, frame, id);
  });
}

/** A mask that would come out the same, or empty, is left as it is. */
export function reshape(job: Job, masks: MaskStore, id: ObjectId, range: FrameRange, how: Reshaping): Promise<number> {
  const { store } = masks;
  checkReshaping(how);
  return mendRange(masks, RESHAPINGS[how.kind], id, range, async (draft) => {
    for await (const frame of framesWithProgress(job, 'Mending', range)) {
      const entry = store.entry(frame, id);
      const before = await masks.maskAt(id, entry);
      const after = before && (await withOutline(masks, frame, id, before, how));
      if (!entry || !after || sameMask(before, after)) continue;
      await masks.write(draft, frame, id, afterReshaping(store, frame, id, range.first < range.last), after);
      releaseRivals(draft, store, frame, id);
      if (teaches(entry)) outdate(draft, store, frame, id, correctionOf(frame, before, after));
    }
  });
}

/** A reference stays one. Tracked masks that are reshaped together are no surer for it, and no less stale. */
function afterReshaping(store: ProjectStore, frame: number, id: ObjectId, isInBulk: boolean): Omit<MaskEntry, 'area'> {
  const entry = store.entry(frame, id)!;
  // The revision tells which masks came in one import, and so which frames that import left out on purpose.
  const { state, approved, revision, basis, quality } = entry;
  const isUnseen = isInBulk && (state === 'predicted' || isHandedOver(entry) || quality !== undefined);
  if (!isUnseen) return { state: teaches(entry) ? state : 'touched', approved, revision };
  if (isStale(store.project, id, frame, entry) || isHandedOver(entry))
    return { state, approved, revision, basis, quality };
  return { state: 'touched', approved, revision, quality: quality ?? 1 };
}

export function copyMask(job: Job, masks: MaskStore, id: ObjectId, source: number, range: FrameRange): Promise<number> {
  masks.checkFrame(source);
  return mendRange(masks, 'Copy mask', id, range, async (draft) => {
    const mask = await neededMask(masks, source, id, 'to copy');
    for await (const frame of framesWithProgress(job, 'Copying', range)) {
      const entry = masks.store.entry(frame, id);
      const isAlike = teaches(entry) && sameMask(await masks.maskAt(id, entry), mask);
      if (frame !== source && !isAlike) await replace(masks, draft, frame, id, mask);
    }
  });
}

export function interpolate(job: Job, masks: MaskStore, id: ObjectId, range: FrameRange): Promise<number> {
  return mendRange(masks, 'Interpolate', id, range, async (draft) => {
    const { first, last } = range;
    if (last - first < 2) throw new InputError(`There is no frame between ${first} and ${last} to interpolate.`);
    if (isCutBetween(first, last, cutsOf(draft.project))) {
      throw new InputError(`There is a cut between frames ${first} and ${last}. Interpolate within one shot.`);
    }
    const maskAt = morphing(
      await neededMask(masks, first, id, 'to interpolate from'),
      await neededMask(masks, last, id, 'to interpolate to'),
    );
    for await (const frame of framesWithProgress(job, 'Interpolating', { first: first + 1, last: last - 1 })) {
      await replace(masks, draft, frame, id, maskAt((frame - first) / (last - first)));
    }
  });
}

/** → the number of frames on which `mend` changed the object. */
async function mendRange(
  { store }: MaskStore,
  name: string,
  id: ObjectId,
  range: FrameRange,
  mend: (draft: Draft) => Promise<void>,
): Promise<number> {
  checkRange(range, store.project.frameCount);
  let changed = 0;
  await store.change({ name, frame: range.first }, async (draft) => {
    checkUnlocked(draft.project, id);
    await mend(draft);
    changed = draft.frames.size;
    if (changed > 0) closeSeams(draft, id, range);
  });
  return changed;
}

/** A reference that is replaced is one no longer, so what was tracked from it becomes stale. */
async function replace(
  masks: MaskStore,
  draft: Draft,
  frame: number,
  id: ObjectId,
  mask: CroppedMask | undefined,
  approved?: true,
): Promise<void> {
  const { store } = masks;
  const entry = store.entry(frame, id);
  const isTouchUp = entry?.state === 'touched' && !isHandedOver(entry);
  if (isTouchUp && sameMask(await masks.maskAt(id, entry), mask)) return;
  await masks.write(draft, frame, id, { state: 'touched', approved }, mask);
  releaseRivals(draft, store, frame, id);
  if (teaches(entry)) outdate(draft, store, frame, id);
}

async function neededMask(masks: MaskStore, frame: number, id: ObjectId, purpose: string): Promise<CroppedMask> {
  const mask = await masks.maskAt(id, masks.store.entry(frame, id));
  if (mask) return mask;
  throw new InputError(`“${findObject(masks.store.project, id).name}” has no mask on frame ${frame} ${purpose}.`);
}

function checkReshaping(how: Reshaping): void {
  if (!('pixels' in how) || (Number.isInteger(how.pixels) && how.pixels >= 1 && how.pixels <= MOST_RESHAPING)) return;
  throw new InputError(`Give a whole number of pixels from 1 to ${MOST_RESHAPING}, not ${how.pixels}.`);
}

/** A person adds or removes cuts. Only the masks that this can change must be tracked again. */
import { InputError } from '../../base/errors.ts';
import { type FrameRange, framesIn } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf } from '../../workspace/records.ts';
import { asDisputed, basisAt, isStale, showsObject } from '../editing/mask-states.ts';
import { cutsOf, knownShotAt } from './cuts.ts';

export function checkCut(frame: number, frameCount: number): void {
  if (Number.isInteger(frame) && frame >= 1 && frame < frameCount) return;
  if (frameCount === 1) throw new InputError('A single picture has no place for a cut.');
  throw new InputError(
    `There can be no cut at frame ${frame}. A cut goes by the first frame of the new shot, from 1 to ${frameCount - 1}.`,
  );
}

/** One undo step. Frames that are already as wanted are passed over. */
export async function setCuts(store: ProjectStore, frames: number[], areCuts: boolean): Promise<void> {
  const name = `${areCuts ? 'Add' : 'Remove'} ${frames.length === 1 ? 'cut' : 'cuts'}`;
  await store.change({ name, frame: frames[0] }, (draft) => {
    for (const cut of frames) {
      if (cutsOf(draft.project).includes(cut) === areCuts) continue;
      const before = { first: knownShotAt(draft.project, cut - 1).first, last: cut - 1 };
      const after = { first: cut, last: knownShotAt(draft.project, cut).last };
      draft.editCuts({ [cut]: areCuts });
      for (const { id } of draft.project.objects) disputeBeside(draft, id, framesIn(before).reverse(), framesIn(after));
      // A deleted object's bases stay, and its id may be used again.
      if (!areCuts) for (const id of idsOf(draft.project.shotBases!)) shareBasis(draft, id, before, after);
    }
  });
}

/** A track from a reference on one side reaches as far as the first reference on the other. Both lists go away from the cut. */
function disputeBeside(draft: Draft, id: ObjectId, before: number[], after: number[]): void {
  const sides = [before, after];
  const nearest = sides.map((frames) => frames.findIndex((frame) => showsObject(draft.entry(frame, id))));
  for (const [side, frames] of sides.entries()) {
    if (nearest[1 - side] < 0) continue;
    for (const frame of nearest[side] < 0 ? frames : frames.slice(0, nearest[side])) {
      const entry = draft.entry(frame, id);
      if (entry?.state === 'predicted') draft.setEntry(frame, id, asDisputed(entry));
    }
  }
}

/** A shot has one basis, so the later part takes the earlier one's. Its masks stay as up to date as they were. */
function shareBasis(draft: Draft, id: ObjectId, before: FrameRange, after: FrameRange): void {
  const kept = basisAt(draft.project, id, before.last);
  // One import gives two shots the same basis, but each its own corrections.
  if (JSON.stringify(kept) === JSON.stringify(basisAt(draft.project, id, after.first))) return;
  for (const frame of framesIn(after)) {
    const entry = draft.entry(frame, id);
    if (entry?.state !== 'predicted') continue;
    const wasStale = isStale(draft.project, id, frame, { ...entry, approved: undefined });
    draft.setEntry(frame, id, wasStale ? asDisputed(entry) : { ...entry, basis: kept.basis });
  }
  draft.setBasis(id, { first: before.first, last: after.last, ...kept });
}

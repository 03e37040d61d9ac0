/**
 * A swap, merge or split gives tracked masks to another object. That object's references would not bring the tracker
 * to them, so they are kept as touch-ups, until a person puts a reference among them.
 */
import { framesIn } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import { knownShotAt } from '../shots/cuts.ts';
import { ALWAYS_STALE, basisAt } from './mask-states.ts';

/** Its basis, which no other touch-up has, names the mend. */
export function asHandedOver(draft: Draft, entry: MaskEntry): MaskEntry {
  return { ...entry, state: 'touched', basis: draft.tick, heading: undefined, provisional: undefined, shot: undefined };
}

export function isHandedOver(entry: MaskEntry | undefined): boolean {
  return entry?.state === 'touched' && entry.basis !== undefined;
}

/**
 * Call it when a reference has replaced `entry`, before `outdate`. The masks of the same mend that follow it become
 * predictions again, so that the correction reaches them. Those before it stay, since they hold the place where the
 * tracker went wrong, unless they go back to the start of the shot.
 */
export function returnToTracker(draft: Draft, frame: number, id: ObjectId, entry: MaskEntry | undefined): void {
  if (!isHandedOver(entry)) return;
  const { first, last } = knownShotAt(draft.project, frame);
  const current = basisAt(draft.project, id, frame).basis;
  // An import of several references has moved the basis on already.
  const basis = current === draft.tick ? ALWAYS_STALE : current;
  const isOfMend = (at: number): boolean => {
    const other = draft.entry(at, id);
    return isHandedOver(other) && other!.basis === entry!.basis;
  };
  const before = framesIn({ first, last: frame - 1 });
  for (const at of [...(before.every(isOfMend) ? before : []), ...framesIn({ first: frame + 1, last })]) {
    if (isOfMend(at)) draft.setEntry(at, id, { ...draft.entry(at, id)!, state: 'predicted', basis });
  }
}

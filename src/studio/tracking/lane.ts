/** One object's masks over one shot, as the planner sees them: entries, and no pixels. */
import { type Box, type FrameRange, isWithin, overlapOf, sideOf } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { shotsIn } from '../../shots/shots.ts';
import type { Corrections, MaskEntry, Tick } from '../../workspace/records.ts';
import { isHandedOver } from '../editing/handed-over.ts';
import { DOUBTFUL_BELOW } from '../review/contract.ts';

/** From one frame to the next, a mask has jumped if it is farther from its last box than this share of its side. */
const JUMP = 0.5;
/** A mask has gained or dropped a part if its area changes by this factor. */
const SURGE = 1.15;

export interface Lane {
  id: ObjectId;
  /** Objects of one level compete for pixels. A part is on another level than its parent. */
  level: number;
  /** Its references, its entries and its passes all lie within it. */
  shot: FrameRange;
  /** These three are as the run found them. What a person changes meanwhile waits for the next. */
  references: ReadonlyMap<number, MaskEntry>;
  basis: Tick;
  corrections?: Corrections;
  /** The frames that the object is to be tracked on. */
  range: FrameRange;
  /** Predictions of an earlier revision count as missing: they were made with other settings, or are not wanted. */
  redoneBefore(frame: number): Tick;
  /** When the run began. */
  since: Tick;
  entry(frame: number): MaskEntry | undefined;
}

/** One lane for each of its shots. */
export function splitAt(lane: Lane, cuts: readonly number[]): Lane[] {
  return shotsIn(lane.shot, cuts).map((shot) => ({
    ...lane,
    shot,
    references: new Map([...lane.references].filter(([frame]) => isWithin(shot, frame))),
    range: { first: Math.max(lane.range.first, shot.first), last: Math.min(lane.range.last, shot.last) },
    entry: (frame) => (isWithin(shot, frame) ? lane.entry(frame) : undefined),
  }));
}

/** Only a reference in its own shot says which thing the object is. */
export function isMarked({ references }: Lane): boolean {
  return [...references.values()].some(({ area }) => area > 0);
}

/**
 * - `reference`, `approved` and `current` masks stay, and a pass can start from them. A current one was made from
 *   today's references, or was found to agree with one that was. One that a mend handed over stands as approved.
 * - A `passed` mask, such as a touch-up, stays too, and passes go over it.
 * - A `checkable` mask is stale, and may be kept if tracking again agrees with it.
 * - A `due` frame must be tracked.
 */
type Standing = 'reference' | 'approved' | 'current' | 'passed' | 'checkable' | 'due';

export function standingOf(lane: Lane, frame: number): Standing {
  if (lane.references.has(frame)) return 'reference';
  const entry = lane.entry(frame);
  if (entry?.approved || (isHandedOver(entry) && entry!.area > 0)) return 'approved';
  if (entry && entry.state !== 'predicted') return 'passed';
  if (!entry || entry.revision < lane.redoneBefore(frame)) return 'due';
  if (entry.provisional && entry.revision < lane.since) return 'due';
  if (entry.shot && isMarked(lane)) return 'due';
  if (entry.basis === lane.basis) return 'current';
  // Where the stored track breaks, the frames on one side say nothing of those on the other.
  const breaks = [frame - 1, frame + 1].some((beside) => isBreak(entry, lane.entry(beside)));
  return precedesCorrections(lane, frame) && isSure(entry) && !breaks ? 'checkable' : 'due';
}

function isBreak(entry: MaskEntry, beside: MaskEntry | undefined): boolean {
  if (!beside?.area) return false;
  const isOneTrack = beside.basis === entry.basis;
  const surges = Math.max(entry.area / beside.area, beside.area / entry.area) > SURGE;
  return jumps(beside.box, entry.box) || (isOneTrack && surges);
}

export function needsWork(standing: Standing): boolean {
  return standing === 'checkable' || standing === 'due';
}

/** Whether nothing but the known corrections has happened since this mask was made. */
export function precedesCorrections(lane: Lane, frame: number): boolean {
  const entry = lane.entry(frame);
  if (entry?.state !== 'predicted' || entry.revision < lane.redoneBefore(frame)) return false;
  return lane.corrections !== undefined && entry.basis === lane.corrections.earlier;
}

/** Only a sure mask vouches for others. Two that are empty or doubtful may agree, and both be wrong. */
export function isSure({ area, quality = 1 }: Pick<MaskEntry, 'area' | 'quality'>): boolean {
  return area > 0 && quality >= DOUBTFUL_BELOW;
}

export function jumps(from: Box | undefined, to: Box | undefined): boolean {
  if (!from || !to) return false;
  const margin = JUMP * sideOf(from);
  const near = {
    x: from.x - margin,
    y: from.y - margin,
    width: from.width + 2 * margin,
    height: from.height + 2 * margin,
  };
  return !overlapOf(near, to);
}

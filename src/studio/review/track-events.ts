/** The problems that show in one object's own track, within one shot. Frames count from the shot's first. */
import { boxIoU, type FrameRange, rangesOf, type Size } from '../../base/geometry.ts';
import type { MaskEntry } from '../../workspace/records.ts';
import { isSettled } from '../editing/mask-states.ts';
import { DOUBTFUL_BELOW, type ProblemReason } from './contract.ts';
import {
  cameInBulk,
  diagonalOf,
  type ShotEntries,
  isAtEdge,
  isShown,
  isVouchedFor,
  masksBefore,
  type ShownEntry,
  surpriseOf,
} from './entries.ts';

export interface TrackEvent extends FrameRange {
  reason: ProblemReason;
}

/** A mask is compared with so many before it. */
const RECENT = 5;
/**
 * A jump is so many diagonals, and so many times the track's usual surprise, which shaky footage raises. A square
 * neighbour is 0.71 away. On the hard clips, lower limits told no more losses, and took running ants for jumps.
 */
const JUMP = { diagonals: 0.65, timesUsual: 3.5 };
/** A change of size is this factor in area beyond every recent mask. Taking in a neighbour doubles it. */
const SIZE_FACTOR = 1.7;
/** A new piece counts if it stretches the box's diagonal by this factor. Otherwise it takes two. */
const STRAY_STRETCH = 1.5;
/** Doubt begins at a mask of less than this quality, and lasts until so many in a row are not doubtful. */
const DOUBT = { quality: 0.55, over: 5 };
/** After a gap of up to so many frames, the loss and the return are one problem. */
const SHORT_GAP = 10;

export function trackEvents(entries: ShotEntries, picture: Size): TrackEvent[] {
  return [...steps(entries, picture), ...gaps(entries, picture), ...doubts(entries), ...unanswered(entries)];
}

/** Whether an imported track runs on over a cut, as those of other tools do. */
export function runsOverCut(before: MaskEntry | undefined, after: MaskEntry | undefined): boolean {
  if (!isShown(before) || !isShown(after) || after.approved) return false;
  return before.revision === after.revision && boxIoU(before.box, after.box) > 0.5;
}

function* steps(entries: ShotEntries, picture: Size): Generator<TrackEvent> {
  for (const [at, mask] of entries.entries()) {
    if (!isShown(mask) || !isShown(entries[at - 1]) || mask.approved) continue;
    const reason = reasonFor(mask, masksBefore(entries, at, RECENT), entries[at + 1], picture);
    // Where a person's mask breaks with the track, it is the track that is in doubt.
    const frame = isVouchedFor(entries, at) ? at - 1 : at;
    if (reason && !isVouchedFor(entries, frame)) yield { first: frame, last: frame, reason };
  }
}

function reasonFor(
  mask: ShownEntry,
  recent: ShownEntry[],
  next: MaskEntry | undefined,
  picture: Size,
): ProblemReason | undefined {
  const most = (measure: (one: ShownEntry) => number): number => Math.max(...recent.map(measure));
  const least = (measure: (one: ShownEntry) => number): number => Math.min(...recent.map(measure));
  const newPieces = (mask.pieces ?? 1) - most(({ pieces = 1 }) => pieces);
  const stretch = diagonalOf(mask.box) / most(({ box }) => diagonalOf(box));
  if (newPieces > 1 || (newPieces > 0 && stretch > STRAY_STRETCH)) return 'fell-to-pieces';

  const surprises = recent.slice(0, -1).map(({ box }, index) => surpriseOf(box, recent.slice(index + 1)));
  const usual = surprises.sort((a, b) => a - b)[(surprises.length - 1) >> 1] ?? 0;
  // A thing that sets off at speed surprises the masks before it, but not those after.
  const surprise = Math.min(
    surpriseOf(mask.box, recent),
    surpriseOf(recent[0].box, isShown(next) ? [mask, next] : [mask]),
  );
  const isJump = surprise > Math.max(JUMP.diagonals, JUMP.timesUsual * usual);
  if (isJump && boxIoU(mask.box, recent[0].box) < 0.25) return 'jumped';

  const hasGrown = mask.area > SIZE_FACTOR * most(({ area }) => area) || stretch > SIZE_FACTOR;
  const hasShrunk = mask.area * SIZE_FACTOR < least(({ area }) => area);
  const isUnexplained = (hasGrown && !isAtEdge(recent[0].box, picture)) || (hasShrunk && !isAtEdge(mask.box, picture));
  return isUnexplained ? 'changed-size' : undefined;
}

function* gaps(entries: ShotEntries, picture: Size): Generator<TrackEvent> {
  for (const gap of rangesOf([...entries.keys()].filter((at) => !isShown(entries[at])))) {
    const [before, after] = [entries[gap.first - 1], entries[gap.last + 1]];
    const inside = entries.slice(gap.first, gap.last + 1);
    if (inside.some((entry) => entry?.shot)) continue;
    // Frames that a run has yet to reach are no gap. Those that an imported track leaves out are one.
    const ends = [gap.first - 1, gap.last + 1].filter((at) => isShown(entries[at]));
    const isLeftOut = ends.every((at) => cameInBulk(entries, at));
    if (ends.length === 0 || (inside.includes(undefined) && !isLeftOut)) continue;

    const isAnswered = (entry: MaskEntry | undefined): boolean =>
      entry
        ? entry.approved === true || (isSettled(entry) && ends.every((at) => entries[at]!.revision !== entry.revision))
        : ends.every((at) => entries[at]!.approved);
    // Before its first mask, an object has only not entered yet, unless a backward pass lost it there.
    const nearest = before ?? after;
    const wasFollowed = before !== undefined || inside.at(-1)?.heading === -1;
    const answered = inside.findIndex(isAnswered);
    const hasLeft = isAtEdge((nearest as ShownEntry).box, picture) && !(before && after && inside.length <= SHORT_GAP);
    const isLost = wasFollowed && !hasLeft && !isAnswered(before ? inside[0] : inside.at(-1));
    if (isLost) yield { ...gap, last: before && answered > 0 ? gap.first + answered - 1 : gap.last, reason: 'lost' };

    const isToldAlready = inside.length <= SHORT_GAP && (isLost || inside.every(isAnswered));
    if (before && after && !isToldAlready && !isVouchedFor(entries, gap.last + 1)) {
      yield { first: gap.last + 1, last: gap.last + 1, reason: 'came-back' };
    }
  }
}

function doubts(entries: ShotEntries): TrackEvent[] {
  const found: TrackEvent[] = [];
  for (const [at, mask] of entries.entries()) {
    if (!isShown(mask) || mask.approved || (mask.quality ?? 1) >= DOUBTFUL_BELOW) continue;
    const open = found.at(-1);
    if (open && at - open.last <= DOUBT.over) open.last = at;
    else if (mask.quality! < DOUBT.quality) found.push({ first: at, last: at, reason: 'doubtful' });
  }
  return found;
}

function unanswered(entries: ShotEntries): TrackEvent[] {
  const frames = [...entries.keys()].filter((at) => entries[at]?.shot === 'unanswered');
  return frames.length > 0 ? [{ first: frames[0], last: frames.at(-1)!, reason: 'new-shot' }] : [];
}

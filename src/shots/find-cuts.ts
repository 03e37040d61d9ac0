/**
 * Finds cuts from thumbnails. A cut is a change of structure that lasts, unlike a flash, and that stands out from the
 * changes around it, unlike a whip pan or footage with few frames a second. The figures in the comments are from the
 * footage that it was tuned on: an edited film, ten hard clips, and altered copies of them.
 */
import type { FrameRange } from '../base/geometry.ts';
import { unevennessOf } from './dissolve.ts';
import type { Signature } from './signature.ts';
import { FrameStretch } from './stretch.ts';

/** Give this many frames on either side of those that are judged. */
export const CONTEXT = 36;

/** A flash, or something that sweeps past the lens, hides the scene for at most this many frames. */
const FLASH = 5;
/** Too near an end to see whether it lasts, a change is a flash if it multiplies the mean luma by this. */
const FLASH_GAIN = 1.8;
/** The scene is looked for again across so many blank frames, as in a fade through black. */
const LONGEST_BLANK = 24;
/** Things move on unseen during a blank, so across one this much of the colours must change too. */
const COLOUR_ACROSS_BLANK = 0.15;
/** Most cuts have about 0.65, and the weakest of the film's about 0.5. */
const LEAST_STRUCTURE = 0.42;
/** Structure and colour together, above what is usual on both sides. A search found fewest errors near this. */
const LEAST_PROMINENCE = 0.37;
/** Half the lengths of the dissolves that are looked for, in frames. */
const DISSOLVES = [3, 6, 12];
/** Structure and colour together, between the ends of a dissolve. The weakest had a little more. */
const LEAST_DISSOLVED = 0.9;

/** The frames in `range` that begin a shot, ascending. Frames are counted from the first of `signatures`. */
export function findCuts(
  signatures: readonly Signature[],
  range: FrameRange = { first: 0, last: signatures.length - 1 },
): number[] {
  const stretch = new FrameStretch(signatures);
  const cuts: number[] = [];
  for (let frame = Math.max(1, range.first); frame <= range.last; frame++) {
    if (isCut(stretch, frame) || isMiddleOfDissolve(stretch, frame)) cuts.push(frame);
  }
  return cuts;
}

function isCut(stretch: FrameStretch, frame: number): boolean {
  if (stretch.signatures[frame].isBlank) return false;
  const before = stretch.shown(frame - 1, -1, LONGEST_BLANK).slice(0, FLASH + 1);
  // After so long a blank, nothing says that the scene is the same. One that opens the footage is a fade in.
  if (before.length === 0) return frame > LONGEST_BLANK;
  if (stretch.between(before[0], frame).structure < LEAST_STRUCTURE) return false;

  const after = stretch.shown(frame, 1, FLASH + 1);
  if (isFlashAtEnd(stretch, before, after) || isFlashAtEnd(stretch, after, before)) return false;
  const across = before.flatMap((from, i) => after.slice(0, FLASH + 1 - i).map((to) => stretch.between(from, to)));
  const structure = Math.min(...across.map((one) => one.structure));
  const colour = Math.min(...across.map((one) => one.colour));
  if (structure < LEAST_STRUCTURE || (before[0] < frame - 1 && colour < COLOUR_ACROSS_BLANK)) return false;

  const sides = [stretch.usualChange(before[0], -1), stretch.usualChange(frame, 1)].filter(
    (side) => side !== undefined,
  );
  const usual = sides.reduce((sum, side) => sum + side.structure + side.colour, 0) / sides.length;
  return sides.length > 0 && structure + colour - usual >= LEAST_PROMINENCE;
}

/** Whether the footage ends within the frames of one side, and they are far brighter than the other. */
function isFlashAtEnd({ signatures }: FrameStretch, side: number[], other: number[]): boolean {
  const isAtEnd = side.length < FLASH && (side.includes(0) || side.includes(signatures.length - 1));
  return isAtEnd && signatures[side[0]].mean > FLASH_GAIN * signatures[other[0]].mean;
}

/** Whether this is the most even blend of a dissolve. */
function isMiddleOfDissolve(stretch: FrameStretch, frame: number): boolean {
  const own = unevennessAt(stretch, frame);
  if (own === undefined) return false;
  const reach = Math.max(...DISSOLVES);
  return stretch.shown(frame - reach, 1, 2 * reach + 1).every((other) => {
    const rival = unevennessAt(stretch, other) ?? Infinity;
    return (rival > own || (rival === own && other >= frame)) && !isCut(stretch, other);
  });
}

function unevennessAt(stretch: FrameStretch, frame: number): number | undefined {
  const { signatures } = stretch;
  for (const half of DISSOLVES.filter((half) => frame >= half && frame + half < signatures.length)) {
    const unevenness = unevennessOf(signatures[frame - half], signatures[frame], signatures[frame + half]);
    if (unevenness === undefined) continue;
    // A fade is a blend too, with a blank.
    if (signatures.slice(Math.max(0, frame - 2 * half), frame + 2 * half + 1).some(({ isBlank }) => isBlank)) continue;
    const { structure, colour } = stretch.between(frame - half, frame + half);
    if (structure >= LEAST_STRUCTURE && structure + colour >= LEAST_DISSOLVED) return unevenness;
  }
  return undefined;
}

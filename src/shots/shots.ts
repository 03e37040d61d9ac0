/** A shot is the frames between two cuts. A cut goes by the first frame of the shot after it. Lists of cuts ascend. */
import type { FrameRange } from '../base/geometry.ts';

/** `range`, divided at the cuts. */
export function shotsIn(range: FrameRange, cuts: readonly number[]): FrameRange[] {
  const firsts = [range.first, ...cuts.filter((cut) => cut > range.first && cut <= range.last)];
  return firsts.map((first, index) => ({ first, last: (firsts[index + 1] ?? range.last + 1) - 1 }));
}

export function shotAt(frame: number, cuts: readonly number[], frameCount: number): FrameRange {
  return {
    first: cuts.findLast((cut) => cut <= frame) ?? 0,
    last: (cuts.find((cut) => cut > frame) ?? frameCount) - 1,
  };
}

export function isCutBetween(one: number, other: number, cuts: readonly number[]): boolean {
  return cuts.some((cut) => cut > Math.min(one, other) && cut <= Math.max(one, other));
}

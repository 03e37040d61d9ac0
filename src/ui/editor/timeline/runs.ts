/** Neighbouring frames that a lane draws alike. `end` is not included. */
export interface LaneRun {
  start: number;
  end: number;
  marks: number;
}

/**
 * The runs of a lane between two positions. Where several frames share a pixel they are drawn as one, with the marks of
 * all, so that no reference is lost at any zoom.
 */
export function runsOf(lane: ArrayLike<number>, from: number, to: number, framesPerPixel: number): LaneRun[] {
  const step = Math.max(1, Math.floor(framesPerPixel));
  const runs: LaneRun[] = [];
  for (let start = Math.floor(from / step) * step; start < Math.min(to, lane.length); start += step) {
    const end = Math.min(start + step, lane.length);
    let marks = 0;
    for (let frame = start; frame < end; frame++) marks |= lane[frame];
    const previous = runs.at(-1);
    if (previous?.end === start && previous.marks === marks) previous.end = end;
    else if (marks !== 0) runs.push({ start, end, marks });
  }
  return runs;
}

/** The frames between two numbers on the ruler: 1, 2 or 5 times a power of ten. */
export function rulerStep(leastFrames: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, leastFrames)));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= leastFrames)!;
}

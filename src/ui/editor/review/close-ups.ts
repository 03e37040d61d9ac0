/** What close-ups show. */
import {
  type Box,
  boxAround,
  centreOf,
  type FrameRange,
  isWithin,
  type Size,
  slideInto,
} from '../../../base/geometry.ts';
import type { Problem } from '../../../studio/review/contract.ts';

/** A close-up is so many times its object, and shows at least so many source pixels across. */
const SURROUNDINGS = { times: 1.6, least: 48 };

/** A part of the picture around a box, with this ratio of width to height where the picture allows it. */
export function closeUpAround(box: Box, aspect: number, picture: Size): Box {
  const width = Math.max(SURROUNDINGS.least, SURROUNDINGS.times * Math.max(box.width, box.height * aspect));
  return slideInto(boxAround(centreOf(box), { width, height: width / aspect }), picture);
}

/** One close-up, which stands for a stretch of frames. */
export interface Cell extends FrameRange {
  /** Where its worst problem begins, or else its middle. */
  frame: number;
  problem?: Problem;
}

/** At most `most` cells that cover a range. `problems` are one object's, worst first. */
export function cellsOf({ first, last }: FrameRange, most: number, problems: Problem[]): Cell[] {
  const length = last - first + 1;
  const count = Math.min(most, length);
  const startOf = (index: number): number => first + Math.floor((index * length) / count);
  return Array.from({ length: count }, (_, index) => {
    const stretch = { first: startOf(index), last: startOf(index + 1) - 1 };
    const middle = Math.floor((stretch.first + stretch.last) / 2);
    const begun = problems.find((problem) => isWithin(stretch, problem.first));
    return {
      ...stretch,
      frame: begun?.first ?? middle,
      problem: begun ?? problems.find((one) => isWithin(one, middle)),
    };
  });
}

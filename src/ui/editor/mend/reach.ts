/** Which frames a mend takes, from an object's masks as the page knows them. */
import { type FrameRange, framesIn } from '../../../base/geometry.ts';

/**
 * The two frames of a shot to interpolate between: the nearest with masks at or beyond the ends of the chosen range.
 * With no range, those around the gap at or beside this frame, or else this frame's neighbours.
 */
export function interpolationEnds(
  hasMask: (frame: number) => boolean,
  shot: FrameRange,
  frame: number,
  range?: FrameRange,
): FrameRange | undefined {
  function around(inner: FrameRange): FrameRange | undefined {
    const first = framesIn({ first: shot.first, last: inner.first }).findLast(hasMask);
    const last = framesIn({ first: inner.last, last: shot.last }).find(hasMask);
    return first !== undefined && last !== undefined && last - first > 1 ? { first, last } : undefined;
  }
  if (range) return around(range);
  return (
    around({ first: frame - 1, last: frame }) ??
    around({ first: frame, last: frame + 1 }) ??
    around({ first: frame - 1, last: frame + 1 })
  );
}

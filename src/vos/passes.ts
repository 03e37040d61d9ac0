/** Which frames a propagation visits, in which order, and with which objects. */
import { clamp, type FrameRange } from '../base/geometry.ts';
import type { ObjectId } from '../masks/types.ts';

export interface Course {
  direction: 'forward' | 'backward' | 'full';
  start: number;
  range: FrameRange;
  lateObjects: 'enter' | 'search';
}

/** One run over neighbouring frames. `from` may be after `to`. */
export interface Pass {
  from: number;
  to: number;
  /** The frames on which each object is tracked. */
  spans: Map<ObjectId, FrameRange>;
}

export function framesOf({ from, to }: Pass): number[] {
  return Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => from + Math.sign(to - from) * step);
}

export function objectsAt({ spans }: Pass, frame: number): ObjectId[] {
  return [...spans].filter(([, { first, last }]) => first <= frame && frame <= last).map(([id]) => id);
}

export function nearest(frames: number[], to: number): number {
  return frames.reduce((best, frame) => (Math.abs(frame - to) < Math.abs(best - to) ? frame : best));
}

function passOver(spans: [ObjectId, FrameRange][], forward: boolean): Pass[] {
  const real = spans.filter(([, { first, last }]) => first <= last);
  if (real.length === 0) return [];
  const [first, last] = [
    Math.min(...real.map(([, span]) => span.first)),
    Math.max(...real.map(([, span]) => span.last)),
  ];
  return [{ from: forward ? first : last, to: forward ? last : first, spans: new Map(real) }];
}

/**
 * `marked` has, for each object, the ascending frames of the references in which it has pixels. A full propagation
 * takes each object outwards from its first reference in the range, where its mask is known.
 */
export function planPasses({ direction, start, range, lateObjects }: Course, marked: Map<ObjectId, number[]>): Pass[] {
  const earliest = Math.min(...[...marked.values()].map((frames) => frames[0]));
  const forward: [ObjectId, FrameRange][] = [];
  const backward: [ObjectId, FrameRange][] = [];
  for (const [id, frames] of marked) {
    const first = lateObjects === 'enter' && frames[0] > earliest ? Math.max(range.first, frames[0]) : range.first;
    const inRange = frames.find((frame) => range.first <= frame && frame <= range.last);
    const wanted = direction === 'full' ? (inRange ?? nearest(frames, (range.first + range.last) / 2)) : start;
    const anchor = clamp(wanted, range.first, range.last);
    if (direction !== 'backward') forward.push([id, { first: Math.max(first, anchor), last: range.last }]);
    if (direction === 'backward' || (direction === 'full' && anchor > first))
      backward.push([id, { first, last: anchor }]);
  }
  return [...passOver(forward, true), ...passOver(backward, false)];
}

/** For each object, the frames that these passes cover between them. */
export function spansOf(passes: Pass[]): Map<ObjectId, FrameRange> {
  const spans = new Map<ObjectId, FrameRange>();
  for (const [id, span] of passes.flatMap((pass) => [...pass.spans])) {
    const { first, last } = spans.get(id) ?? span;
    spans.set(id, { first: Math.min(first, span.first), last: Math.max(last, span.last) });
  }
  return spans;
}

/**
 * A pass from one frame, in which each object stays within its span and stops before its next `settled` frame. It
 * also leaves alone the `visited` frames that are nearer to that one.
 */
export function passOutwards(
  from: number,
  step: 1 | -1,
  objects: ObjectId[],
  spans: Map<ObjectId, FrameRange>,
  settled: (id: ObjectId) => number[],
  visited: ReadonlySet<number>,
): Pass | undefined {
  const reaches = objects.flatMap((id): [ObjectId, FrameRange][] => {
    const span = spans.get(id);
    if (!span || from < span.first || from > span.last) return [];
    const next = Math.min(
      ...settled(id)
        .map((frame) => step * (frame - from))
        .filter((distance) => distance > 0),
    );
    const most = Math.min(next - 1, step > 0 ? span.last - from : from - span.first);
    let reach = Math.min(most, Math.floor(next / 2));
    while (reach < most && !visited.has(from + step * (reach + 1))) reach++;
    const [first, last] = step > 0 ? [from, from + reach] : [from - reach, from];
    return reach > 0 ? [[id, { first, last }]] : [];
  });
  return passOver(reaches, step > 0)[0];
}

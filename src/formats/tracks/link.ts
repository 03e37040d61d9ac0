/** Makes tracks of shapes that have a class but no lasting id. */
import { centreOf, type Point, unionOf } from '../../base/geometry.ts';
import { groupBy } from '../files/names.ts';
import { checkObjectCount } from '../reading/object-ids.ts';
import { boundsOfOutline } from './outlines.ts';
import type { Segment } from './segments.ts';

/** Each is compared with each on the frame before. */
const MOST_LOOSE = 1000;

/**
 * Each loose instance goes to the track of its class that was last seen nearest, so a class has as many objects as it
 * has instances on its fullest frame. They come after the other segments, whose ids have the better claim.
 */
export function linkLoose<FrameShape extends Segment>(
  path: string,
  all: FrameShape[],
): { segments: FrameShape[]; notes: string[] } {
  const linked = new Map<FrameShape, FrameShape>();
  let guessed = false;
  const loose = all.filter(({ track }) => track.isLoose);
  for (const [key, ofClass] of groupBy(loose, ({ track }) => track.key)) {
    const lastSeen: Point[] = [];
    const frames = [...groupBy(ofClass, ({ frame }) => frame)].sort(([a], [b]) => a - b);
    for (const [, shapes] of frames) {
      const instances = [...groupBy(shapes, (shape) => shape.instance ?? shape).values()];
      checkObjectCount(path, instances.length, MOST_LOOSE, 'of one class on a frame, for shapes with no track id');
      const middles = instances.map(middleOf);
      const trackOf = nearestPairs(middles, lastSeen);
      instances.forEach((parts, i) => {
        const place = trackOf.get(i) ?? lastSeen.length;
        lastSeen[place] = middles[i];
        for (const part of parts) linked.set(part, { ...part, track: { ...part.track, key: `${key}#${place}` } });
      });
    }
    guessed ||= lastSeen.length > 1 && frames.length > 1;
  }
  return {
    segments: [...all.filter(({ track }) => !track.isLoose), ...loose.map((shape) => linked.get(shape)!)],
    notes: guessed ? ['Shapes with no track id were linked from frame to frame by class and position.'] : [],
  };
}

/** Whether numbers name objects over time, and not instances on one frame: one is on two labelled frames in a row. */
export function areLasting(shapes: { frame: number; id: string }[]): boolean {
  const frames = [...groupBy(shapes, ({ frame }) => frame)].sort(([a], [b]) => a - b);
  const ids = frames.map(([, own]) => new Set(own.map(({ id }) => id)));
  return ids.some((own, i) => i > 0 && [...own].some((id) => ids[i - 1].has(id)));
}

/** In pixels of the picture that the parts were drawn on. */
function middleOf(parts: Segment[]): Point {
  return centreOf(parts.map(({ outline }) => boundsOfOutline(outline)).reduce((a, b) => unionOf([a, b])));
}

/** For places in `from`, places in `to`, each used once, nearest first. */
function nearestPairs(from: Point[], to: Point[]): Map<number, number> {
  const pairs = from.flatMap((a, i) => to.map((b, j) => ({ i, j, distance: Math.hypot(a.x - b.x, a.y - b.y) })));
  const chosen = new Map<number, number>();
  const used = new Set<number>();
  for (const { i, j } of pairs.sort((a, b) => a.distance - b.distance)) {
    if (chosen.has(i) || used.has(j)) continue;
    chosen.set(i, j);
    used.add(j);
  }
  return chosen;
}

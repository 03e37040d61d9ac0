/** Makes tracks of shapes that have a class but no id. */
import type { Point } from '../../base/geometry.ts';
import { groupBy } from '../files/names.ts';
import { checkObjectCount } from '../reading/object-ids.ts';
import type { Segment } from './import-tracks.ts';
import { middleOf } from './outlines.ts';

/** Each is compared with each on the frame before. */
const MOST_LOOSE = 1000;

/**
 * Segments whose track has no `number` are `loose`: their key names only a class. Each goes to the track of its class
 * that was last seen nearest, so a class has as many objects as it has shapes on its fullest frame.
 */
export function linkLoose(path: string, segments: Segment[]): { segments: Segment[]; notes: string[] } {
  const linked = new Map<Segment, Segment>();
  let guessed = false;
  const loose = segments.filter(({ track }) => track.number === undefined);
  for (const [key, ofClass] of groupBy(loose, ({ track }) => track.key)) {
    const lastSeen: Point[] = [];
    const frames = [...groupBy(ofClass, ({ frame }) => frame)].sort(([a], [b]) => a - b);
    for (const [, shapes] of frames) {
      checkObjectCount(path, shapes.length, MOST_LOOSE, 'of one class on a frame, for shapes with no track id');
      const middles = shapes.map(({ outline }) => middleOf(outline));
      const trackOf = nearestPairs(middles, lastSeen);
      shapes.forEach((shape, i) => {
        const place = trackOf.get(i) ?? lastSeen.length;
        lastSeen[place] = middles[i];
        linked.set(shape, { ...shape, track: { ...shape.track, key: `${key}#${place}` } });
      });
    }
    guessed ||= lastSeen.length > 1 && frames.length > 1;
  }
  return {
    segments: segments.map((segment) => linked.get(segment) ?? segment),
    notes: guessed ? ['Shapes with no track id were linked from frame to frame by class and position.'] : [],
  };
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

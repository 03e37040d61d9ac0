import { clamp, type Point } from '../../base/geometry.ts';

/** Keeps rounding from saving a vertex that lies on the line. */
const ON_THE_LINE = 1e-6;

/**
 * Douglas–Peucker on a closed ring. Returns the places that stay, ascending: the first, the `fixed` ones, and enough
 * others that no vertex is farther than `tolerance` from the result. A ring that has area keeps three at least.
 */
export function simplify(ring: readonly Point[], fixed: readonly number[], tolerance: number): number[] {
  const at = (place: number): Point => ring[place % ring.length];
  const kept = new Set([0, ...fixed]);
  const ends = [...kept, ring.length].sort((a, b) => a - b);
  const spans = ends.slice(1).map((end, i) => [ends[i], end]);
  for (let span = spans.shift(); span; span = kept.size < 4 ? spans.shift() : spans.pop()) {
    const [from, to] = span;
    let farthest = { place: from, distance: (kept.size < 4 ? 0 : tolerance) + ON_THE_LINE };
    for (let place = from + 1; place < to; place++) {
      const distance = distanceToSegment(ring[place], at(from), at(to));
      if (distance > farthest.distance) farthest = { place, distance };
    }
    if (farthest.place === from) continue;
    kept.add(farthest.place);
    spans.push([from, farthest.place], [farthest.place, to]);
  }
  return [...kept].sort((a, b) => a - b);
}

function distanceToSegment({ x, y }: Point, a: Point, b: Point): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = clamp(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.sqrt((x - a.x - along * dx) ** 2 + (y - a.y - along * dy) ** 2);
}

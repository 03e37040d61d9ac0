/** For formats in which an object is one polygon: its parts, joined by lines of no width. */
import type { Point } from '../../base/geometry.ts';
import type { Part } from './trace.ts';

/** How many vertices of each side are tried for the shortest join. */
const TRIED_VERTICES = 256;

/**
 * `budget` is how many pixels may come out wrong, for readers that draw the joins. A part that is too far to join
 * within it is left out if it is small enough, and else stays a polygon of its own. `parts` has the largest first.
 */
export function joinParts(parts: readonly Part[], budget = Infinity): Point[][] {
  const polygons: Point[][] = [];
  for (const { points, area } of parts) {
    const nearest = polygons.slice(0, TRIED_VERTICES).map((polygon) => nearestVertices(polygon, points));
    const best = nearest.reduce((least, { gap }, i) => (gap < nearest[least].gap ? i : least), 0);
    if (nearest.length > 0 && nearest[best].gap <= budget) {
      const { from, to, gap } = nearest[best];
      const polygon = polygons[best];
      polygons[best] = polygon
        .slice(0, from + 1)
        .concat(points.slice(to), points.slice(0, to + 1), polygon.slice(from));
      budget -= gap;
    } else if (nearest.length > 0 && area <= budget) budget -= area;
    else polygons.push(points);
  }
  return polygons;
}

/** `gap` counts the pixels of a line between them. */
function nearestVertices(a: Point[], b: Point[]): { from: number; to: number; gap: number } {
  let best = { from: 0, to: 0, gap: Infinity };
  for (let from = 0; from < a.length; from += Math.ceil(a.length / TRIED_VERTICES)) {
    for (let to = 0; to < b.length; to += Math.ceil(b.length / TRIED_VERTICES)) {
      const gap = Math.max(Math.abs(a[from].x - b[to].x), Math.abs(a[from].y - b[to].y)) - 1;
      if (gap < best.gap) best = { from, to, gap };
    }
  }
  return best;
}

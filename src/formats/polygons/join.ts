/** For formats in which an object is one polygon: its parts, joined by lines of no width. */
import type { Point } from '../../base/geometry.ts';
import type { TracedPart } from './trace.ts';

/** How many vertices of each side are tried for the shortest join. */
const TRIED_VERTICES = 256;

export interface Vertex extends Point {
  /** The line that leads to it runs between two parts. */
  endsJoin?: boolean;
}

/** `parts` has the largest first. Each of the others is joined where it is nearest, there and back. */
export function joinParts([first, ...others]: readonly TracedPart[]): Vertex[] {
  return others.reduce((polygon: Vertex[], { points }) => {
    const { from, to } = nearestVertices(polygon, points);
    const [there, back] = [points[to], polygon[from]].map((point) => ({ ...point, endsJoin: true }));
    return polygon
      .slice(0, from + 1)
      .concat(there, points.slice(to + 1), points.slice(0, to + 1), back, polygon.slice(from + 1));
  }, first.points);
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

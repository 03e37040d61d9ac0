/** Hard-edged drawing, in place. A pixel is painted if its centre is inside the shape. */
import { type Point, pointDistance } from '../base/geometry.ts';
import type { LabelMap } from './types.ts';

type StrokePoint = Point & { pressure?: number };

/** Half a pixel's diagonal: the thinnest brush that always covers the pixel under it. */
const SMALLEST_RADIUS = 0.71;

/** A round brush along `points`. `radius` is at pressure 1. */
export function paintStroke(target: LabelMap, points: readonly StrokePoint[], radius: number, value = 255): void {
  const radiusAt = ({ pressure = 1 }: StrokePoint): number => Math.max(SMALLEST_RADIUS, radius * pressure);
  points.forEach((to, i) => {
    const from = points[Math.max(0, i - 1)];
    const [fromRadius, toRadius] = [radiusAt(from), radiusAt(to)];
    paintDisc(target, to, toRadius, value);
    const length = pointDistance(from, to);
    if (length === 0) return;
    const normal = { x: (from.y - to.y) / length, y: (to.x - from.x) / length };
    const beside = ({ x, y }: Point, by: number): Point => ({ x: x + normal.x * by, y: y + normal.y * by });
    const band = [beside(from, fromRadius), beside(to, toRadius), beside(to, -toRadius), beside(from, -fromRadius)];
    paintPolygon(target, band, value);
  });
}

/** Closes the outline and fills it by the even-odd rule. */
export function paintPolygon(target: LabelMap, points: readonly Point[], value = 255): void {
  const crossings = new Map<number, number[]>();
  points.forEach((point, i) => {
    const next = points[(i + 1) % points.length];
    // Always downwards, so that an edge that is walked both ways cancels exactly.
    const [from, to] = point.y < next.y ? [point, next] : [next, point];
    const [first, end] = covered(from.y, to.y, target.height);
    for (let y = first; y < end; y++) {
      if (!crossings.has(y)) crossings.set(y, []);
      crossings.get(y)!.push(from.x + ((y + 0.5 - from.y) * (to.x - from.x)) / (to.y - from.y));
    }
  });
  for (const [y, row] of crossings) {
    row.sort((a, b) => a - b);
    for (let i = 0; i + 1 < row.length; i += 2) paintSpan(target, y, row[i], row[i + 1], value);
  }
}

function paintDisc(target: LabelMap, centre: Point, radius: number, value: number): void {
  const [first, end] = covered(centre.y - radius, centre.y + radius, target.height);
  for (let y = first; y < end; y++) {
    const half = Math.sqrt(Math.max(0, radius ** 2 - (y + 0.5 - centre.y) ** 2));
    paintSpan(target, y, centre.x - half, centre.x + half, value);
  }
}

function paintSpan({ width, data }: LabelMap, y: number, left: number, right: number, value: number): void {
  const [first, end] = covered(left, right, width);
  if (first < end) data.fill(value, y * width + first, y * width + end);
}

/** The pixels whose centres lie from `low` up to `high`. */
function covered(low: number, high: number, count: number): [first: number, end: number] {
  return [Math.max(0, Math.ceil(low - 0.5)), Math.min(count, Math.ceil(high - 0.5))];
}

/** A mask's outline as points that can be dragged. Between them it keeps every step of the true edge. */
import { clamp, type Point, pointDistance } from '../../../base/geometry.ts';
import { ringsOf } from '../../../formats/polygons/rings.ts';
import { simplify } from '../../../formats/polygons/simplify.ts';
import type { CroppedMask } from '../../../masks/types.ts';

/** In screen pixels: how far the edge may stray from the line between two points, and how far apart they may be. */
const TOLERANCE = 2;
const LONGEST_GAP = 56;
/** In source pixels. Below this, every step of a slanted edge would get a point. */
const LEAST_TOLERANCE = 1;

/** The edge from one point, which is its first, up to the next, which is left out. */
export type EdgeStretch = Point[];
export type Ring = EdgeStretch[];

export interface Handle {
  ring: number;
  index: number;
}

/** `loop` is for `moveEdge`. */
export interface Change {
  rings: Ring[];
  loop: Point[];
}

/** `scale` is in screen pixels for each source pixel. */
export function handlesOf(mask: CroppedMask | undefined, scale: number): Ring[] {
  const gap = Math.max(3, LONGEST_GAP / scale);
  return (mask ? ringsOf(mask) : []).map(inUnitSteps).map((edge) => {
    const corners = [...simplify(edge, [], Math.max(LEAST_TOLERANCE, TOLERANCE / scale)), edge.length];
    return corners.slice(1).flatMap((end, index) => {
      const start = corners[index];
      const parts = Math.ceil((end - start) / gap);
      const place = (part: number): number => start + Math.round((part * (end - start)) / parts);
      return Array.from({ length: parts }, (_, part) => edge.slice(place(part), place(part + 1)));
    });
  });
}

export function allHandles(rings: Ring[]): Handle[] {
  return rings.flatMap((stretches, ring) => stretches.map((_, index) => ({ ring, index })));
}

/** The position of the handle, or of one so many places further round its ring. */
export function placeOf(rings: Ring[], { ring, index }: Handle, further = 0): Point {
  return rings[ring].at((index + further) % rings[ring].length)![0];
}

export function handleNear(rings: Ring[], at: Point, reach: number): Handle | undefined {
  return nearest(allHandles(rings), (handle) => pointDistance(placeOf(rings, handle), at), reach);
}

/** Adds a point where the edge is nearest to `at`, if that is within reach. The edge stays as it is. */
export function withHandleNear(rings: Ring[], at: Point, reach: number): { rings: Ring[]; handle: Handle } | undefined {
  const feet = allHandles(rings).flatMap((handle) => {
    const stretch = rings[handle.ring][handle.index];
    const end = placeOf(rings, handle, 1);
    return stretch.map((from, step) => ({ ...handle, step, foot: footOn(from, stretch[step + 1] ?? end, at) }));
  });
  const found = nearest(feet, ({ foot }) => pointDistance(foot, at), reach);
  if (!found) return undefined;
  const { ring, index, step, foot } = found;
  const stretch = rings[ring][index];
  const split = rings[ring].toSpliced(index, 1, stretch.slice(0, step + 1), [foot, ...stretch.slice(step + 1)]);
  return { rings: rings.with(ring, split), handle: { ring, index: index + 1 } };
}

/** The edge then runs straight from the point to each of its neighbours. */
export function moved(rings: Ring[], handle: Handle, to: Point): Change {
  const { ring, index } = handle;
  const straight = rings[ring].with(index - 1, [placeOf(rings, handle, -1)]).with(index, [to]);
  return { rings: rings.with(ring, straight), loop: [to, ...around(rings, handle).reverse()] };
}

/** The edge then runs straight between its neighbours. A ring that would have no area goes. */
export function removed(rings: Ring[], handle: Handle): Change {
  const { ring, index } = handle;
  if (rings[ring].length <= 3) return { rings: rings.toSpliced(ring, 1), loop: rings[ring].flat().reverse() };
  const straight = rings[ring].with(index - 1, [placeOf(rings, handle, -1)]).toSpliced(index, 1);
  return { rings: rings.with(ring, straight), loop: around(rings, handle).reverse() };
}

/** The edge from the point before to the point after. */
function around(rings: Ring[], handle: Handle): Point[] {
  const stretches = rings[handle.ring];
  return [...stretches.at(handle.index - 1)!, ...stretches[handle.index], placeOf(rings, handle, 1)];
}

function inUnitSteps(ring: Point[]): Point[] {
  return ring.flatMap(({ x, y }, index) => {
    const next = ring[(index + 1) % ring.length];
    const length = pointDistance({ x, y }, next);
    return Array.from({ length }, (_, step) => ({
      x: x + step * Math.sign(next.x - x),
      y: y + step * Math.sign(next.y - y),
    }));
  });
}

/** The point between `a` and `b` that is nearest to another. */
function footOn(a: Point, b: Point, { x, y }: Point): Point {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  const along = clamp(((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return { x: a.x + along * dx, y: a.y + along * dy };
}

function nearest<T>(items: T[], distanceOf: (item: T) => number, reach: number): T | undefined {
  return items.filter((item) => distanceOf(item) <= reach).sort((a, b) => distanceOf(a) - distanceOf(b))[0];
}

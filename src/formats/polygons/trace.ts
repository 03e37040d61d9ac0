/** Masks as polygons. A hole is cut out through a slit of no width, since no polygon format has holes of its own. */
import type { Point } from '../../base/geometry.ts';
import { pictureOf } from '../../masks/cropped.ts';
import { boundsOf } from '../../masks/label-map.ts';
import type { CroppedMask, LabelMap, ObjectId } from '../../masks/types.ts';
import { simplify } from './simplify.ts';

/**
 * Where vertices lie. `corners` suits readers that fill the pixels whose centres are inside, as pycocotools does.
 * `pixels` gives the indices of the outermost pixels, for those that draw the outline too, as OpenCV and Pillow do.
 */
export type Grid = 'corners' | 'pixels';

/** One connected part of an object. */
export interface TracedPart {
  points: Point[];
  /** In pixels, before simplifying. */
  area: number;
}

interface Ring {
  /** One for each pixel edge that it passes. */
  points: Point[];
  /** Negative around a hole. */
  area: number;
  /** By the place in `points` at which their slit starts. */
  holes: Map<number, Ring[]>;
}

/** The four ways along a pixel's edges, clockwise from its left one: the step, and the corner that it starts at. */
const STEPS = [
  { dx: 0, dy: -1, x: 0, y: 1 },
  { dx: 1, dy: 0, x: 0, y: 0 },
  { dx: 0, dy: 1, x: 1, y: 0 },
  { dx: -1, dy: 0, x: 1, y: 1 },
];
const [LEFT_EDGE, RIGHT_EDGE] = [0, 2];

/** `traceParts` of one mask, in the frame's coordinates. */
export function traceMask(mask: CroppedMask, grid: Grid, tolerance = 0): TracedPart[] {
  const inFrame = ({ x, y }: Point): Point => ({ x: x + mask.box.x, y: y + mask.box.y });
  const parts = traceParts(pictureOf(mask), 255, grid, tolerance);
  return parts.map(({ points, area }) => ({ points: points.map(inFrame), area }));
}

/** Largest first. With a `tolerance` of 0 they fill to exactly the object's pixels. */
export function traceParts(labels: LabelMap, id: ObjectId, grid: Grid, tolerance = 0): TracedPart[] {
  const bounds = boundsOf(labels, id);
  if (!bounds) return [];
  const { width, height, data } = labels;
  const has = (x: number, y: number): boolean =>
    x >= 0 && y >= 0 && x < width && y < height && data[y * width + x] === id;
  const leftEdges = new Map<number, { ring: Ring; place: number }>();
  const rightEdges = new Set<number>();

  function follow(startX: number, startY: number, startEdge: number): Ring {
    const ring: Ring = { points: [], area: 0, holes: new Map() };
    let [x, y, edge] = [startX, startY, startEdge];
    do {
      const step = STEPS[edge];
      if (edge === LEFT_EDGE) leftEdges.set(y * width + x, { ring, place: ring.points.length });
      if (edge === RIGHT_EDGE) rightEdges.add(y * width + x);
      ring.points.push(grid === 'corners' ? { x: x + step.x, y: y + step.y } : { x, y });
      ring.area += (x + step.x) * step.dy;
      const outwards = STEPS[(edge + 3) % 4];
      const [aheadX, aheadY] = [x + step.dx, y + step.dy];
      if (has(aheadX + outwards.dx, aheadY + outwards.dy)) {
        [x, y, edge] = [aheadX + outwards.dx, aheadY + outwards.dy, (edge + 3) % 4];
      } else if (has(aheadX, aheadY)) [x, y] = [aheadX, aheadY];
      else edge = (edge + 1) % 4;
    } while (x !== startX || y !== startY || edge !== startEdge);
    return ring;
  }

  const outer: Ring[] = [];
  for (let y = bounds.y; y < bounds.y + bounds.height; y++) {
    for (let x = bounds.x; x < bounds.x + bounds.width; x++) {
      if (data[y * width + x] !== id) continue;
      const start = y * width + x;
      if (!leftEdges.has(start)) outer.push(follow(x, y, LEFT_EDGE));
      while (has(x + 1, y)) x++;
      if (rightEdges.has(y * width + x)) continue;
      // The run ends at a new hole, so the slit lies along the run, inside the object.
      const { ring, place } = leftEdges.get(start)!;
      ring.holes.set(place, [...(ring.holes.get(place) ?? []), follow(x, y, RIGHT_EDGE)]);
    }
  }
  return outer.map((ring) => flatten(ring, tolerance)).sort((a, b) => b.area - a.area);
}

/** Without recursion, as a noisy mask can chain thousands of holes. */
function flatten(outer: Ring, tolerance: number): TracedPart {
  const points: Point[] = [];
  let area = 0;
  const pending: (Ring | Point)[] = [outer];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if ('holes' in next) {
      area += next.area;
      const { points: own, holes } = next;
      pending.push(own[0]);
      for (const place of simplify(own, [...holes.keys()], tolerance).reverse()) {
        for (const hole of holes.get(place) ?? []) pending.push(own[place], hole);
        pending.push(own[place]);
      }
    } else if (next.x !== points.at(-1)?.x || next.y !== points.at(-1)?.y) points.push(next);
  }
  if (points.length > 1) points.pop();
  // The walk may have started part of the way along a side.
  if (points.length > 3 && isBetween(points[points.length - 1], points[0], points[1])) points.shift();
  // Readers pass over a polygon of fewer than three vertices, which a speck or a thin line would be.
  while (points.length < 3) points.push(points[0]);
  return { points, area };
}

function isBetween(a: Point, { x, y }: Point, b: Point): boolean {
  return (x - a.x) * (b.y - y) === (y - a.y) * (b.x - x) && (x - a.x) * (b.x - x) + (y - a.y) * (b.y - y) > 0;
}

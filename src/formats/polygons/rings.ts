import type { Point } from '../../base/geometry.ts';
import type { CroppedMask } from '../../masks/types.ts';
import { traceMask } from './trace.ts';

/** A mask's edge as closed rings along the sides of its pixels: clockwise around a part, anticlockwise around a hole. */
export function ringsOf(mask: CroppedMask): Point[][] {
  return traceMask(mask, 'corners').flatMap(({ points }) => withoutSlits(points));
}

/** The rings as the data of an SVG path, in the frame's pixels. */
export function outlinePath(mask: CroppedMask): string {
  return ringsOf(mask)
    .map((ring) => `M${ring.map(({ x, y }) => `${x} ${y}`).join(' ')}Z`)
    .join('');
}

/** Joins the sides of a closed walk up again without its slits, which alone are slanted. */
function withoutSlits(walk: Point[]): Point[][] {
  const keyOf = ({ x, y }: Point): number => y * 2 ** 20 + x;
  const exits = new Map<number, Point[]>();
  for (const [place, from] of walk.entries()) {
    const to = walk[(place + 1) % walk.length];
    if (from.x === to.x || from.y === to.y) exits.set(keyOf(from), [...(exits.get(keyOf(from)) ?? []), to]);
  }
  return walk.flatMap((start) => {
    const ring = [start];
    const onwards = (): Point | undefined => exits.get(keyOf(ring.at(-1)!))?.shift();
    for (let next = onwards(); next; next = onwards()) ring.push(next);
    return ring.length > 1 ? [ring.slice(0, -1)] : [];
  });
}

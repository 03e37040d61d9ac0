/** Which tokens of a window are encoded, and which of those each object's heads read. */
import {
  type Box,
  boxAround,
  boxInRaster,
  centreOf,
  clipBox,
  contains,
  sameBox,
  sideOf,
  type Size,
  slideInto,
  unionOf,
  wholeBox,
} from '../../base/geometry.ts';
import { type SamGraphs, TOKEN } from '../../networks/sam/contract.ts';
import type { Expectation, Group } from './windows.ts';

/** The sides that an area can have short of the whole, as shares of the window's. */
const AREA_SIDES = [0.36, 0.43, 0.57, 0.72, 0.86];
const LEAST_MARGIN_TOKENS = 3;
/** So much of the margin will do, where that spares the step to the whole window. */
const TIGHT = 0.75;
/** An area may lie so many tokens off its object's centre, which lets it stay in a part that is known. */
const PLAY = 0.5;

export interface View {
  /** In source pixels. */
  window: Box;
  /** The tokens that are encoded. */
  part: Box;
}

export interface Framed {
  view: View;
  members: (Expectation & { area: Box })[];
}

export interface Framing {
  graphs: Pick<SamGraphs, 'side' | 'partHolding'>;
  reach: number;
  /** Views that are encoded already. */
  cached?: View[];
  /** The last frame's. One serves again unless it is too large, so that a GPU can encode ahead. */
  last?: View[];
}

/** The tokens near a box, and those of them that must not be left out. */
function areaNear(box: Box | undefined, grid: Size, reach: number): { area: Box; needed: Box } {
  if (!box || reach === Infinity) return { area: wholeBox(grid), needed: wholeBox(grid) };
  const [centre, margin] = [centreOf(box), Math.max(LEAST_MARGIN_TOKENS, reach * sideOf(box))];
  const sides = AREA_SIDES.map((share) => Math.round(share * grid.width));
  const span = (extent: number): number =>
    sides.find((side, index) => side >= extent + 2 * margin * (index === sides.length - 1 ? TIGHT : 1)) ?? grid.width;
  const { x, y, ...size } = boxAround(centre, { width: span(box.width), height: span(box.height) });
  // The encoder's cells are two tokens wide.
  const area = slideInto({ x: 2 * Math.round(x / 2), y: 2 * Math.round(y / 2), ...size }, grid);
  const least = 2 * (TIGHT * margin - PLAY);
  return { area, needed: clipBox(boxAround(centre, { width: box.width + least, height: box.height + least }), area) };
}

function slidInto(area: Box, part: Box): Box {
  const { x, y, ...size } = slideInto({ ...area, x: area.x - part.x, y: area.y - part.y }, part);
  return { x: x + part.x, y: y + part.y, ...size };
}

export function framed({ window, members }: Group, { graphs, reach, cached = [], last = [] }: Framing): Framed {
  const grid = { width: graphs.side / TOKEN, height: graphs.side / TOKEN };
  const near = members.map(({ box, anywhere }) =>
    areaNear(box && !anywhere ? boxInRaster(box, window, grid) : undefined, grid, reach),
  );
  const least = graphs.partHolding(unionOf(near.map(({ area }) => area)));
  const fitting = last.filter(({ part }) => part.width <= least.width && part.height <= least.height);
  const serves = (view: View): boolean =>
    sameBox(view.window, window) && near.every(({ area, needed }) => contains(slidInto(area, view.part), needed));
  const view = [...cached, ...fitting].find(serves) ?? { window, part: least };
  return { view, members: members.map((member, i) => ({ ...member, area: slidInto(near[i].area, view.part) })) };
}

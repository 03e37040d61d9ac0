/** Which tokens of a crop are encoded, and which of those each object's heads read. */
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
import type { Expectation, Group } from './crops.ts';

/** The sides that a ROI can have short of the whole, as shares of the crop's. */
const ROI_SIDES = [0.36, 0.43, 0.57, 0.72, 0.86];
const LEAST_MARGIN_TOKENS = 3;
/** So much of the margin will do, where that spares the step to the whole crop. */
const TIGHT = 0.75;
/** A ROI may lie so many tokens off its object's centre, which lets it stay in a part that is known. */
const PLAY = 0.5;

export interface View {
  /** In source pixels. */
  crop: Box;
  /** The tokens that are encoded. */
  part: Box;
}

export interface Framed {
  view: View;
  members: (Expectation & { roi: Box })[];
}

export interface FramingChoices {
  graphs: Pick<SamGraphs, 'side' | 'partHolding'>;
  /** Views that are encoded already. */
  cached?: View[];
  /** The last frame's. One serves again unless it is too large, so that a GPU can encode ahead. */
  last?: View[];
}

/** The tokens near a box, and those of them that must not be left out. */
function roiNear(box: Box | undefined, grid: Size, reach: number): { roi: Box; needed: Box } {
  if (!box || reach === Infinity) return { roi: wholeBox(grid), needed: wholeBox(grid) };
  const centre = centreOf(box);
  const margin = Math.max(LEAST_MARGIN_TOKENS, reach * sideOf(box));
  const sides = ROI_SIDES.map((share) => Math.round(share * grid.width));
  const span = (extent: number): number =>
    sides.find((side, index) => side >= extent + 2 * margin * (index === sides.length - 1 ? TIGHT : 1)) ?? grid.width;
  const { x, y, ...size } = boxAround(centre, { width: span(box.width), height: span(box.height) });
  // The encoder's cells are two tokens wide.
  const roi = slideInto({ x: 2 * Math.round(x / 2), y: 2 * Math.round(y / 2), ...size }, grid);
  const least = 2 * (TIGHT * margin - PLAY);
  return { roi, needed: clipBox(boxAround(centre, { width: box.width + least, height: box.height + least }), roi) };
}

function slidInto(roi: Box, part: Box): Box {
  const { x, y, ...size } = slideInto({ ...roi, x: roi.x - part.x, y: roi.y - part.y }, part);
  return { x: x + part.x, y: y + part.y, ...size };
}

export function framed({ crop, members }: Group, { graphs, cached = [], last = [] }: FramingChoices): Framed {
  const grid = { width: graphs.side / TOKEN, height: graphs.side / TOKEN };
  const near = members.map(({ box, reach }) => roiNear(box && boxInRaster(box, crop, grid), grid, reach));
  const wanted = members.every(({ needsNoContext }) => needsNoContext)
    ? unionOf(near.map(({ roi }) => roi))
    : wholeBox(grid);
  const least = graphs.partHolding(wanted);
  const fitting = last.filter(({ part }) => part.width <= least.width && part.height <= least.height);
  const serves = (view: View): boolean =>
    sameBox(view.crop, crop) &&
    view.part.width >= least.width &&
    view.part.height >= least.height &&
    near.every(({ roi, needed }) => contains(slidInto(roi, view.part), needed));
  const view = [...cached, ...fitting].find(serves) ?? { crop, part: least };
  return { view, members: members.map((member, i) => ({ ...member, roi: slidInto(near[i].roi, view.part) })) };
}

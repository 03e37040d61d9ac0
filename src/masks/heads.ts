/** Where a person's head is, from the mask alone. It takes the head to be at the top, and errs towards covering more. */
import { type Box, type Size, widenBox } from '../base/geometry.ts';
import { areaOf, cropMask, pictureOf, uncrop } from './cropped.ts';
import { applyEdges } from './morphology.ts';
import { fillRegion, regionsOf } from './regions.ts';
import type { CroppedMask } from './types.ts';

/** A mask no taller than so many of its mean widths may be a head alone, a portrait or someone who lies, and is all hidden. */
const SQUAT = 2;
/** Of a taller mask, the top is hidden to a depth of so many mean widths: a quarter of someone who stands. */
const DEPTH = 1.25;
/** And at least this share of its area, since raised arms come before the head. */
const LEAST_AREA = 0.2;
/** For hair and hats that the mask leaves out: in mean widths, but at most this share of the frame's longer side. */
const MARGIN = { widths: 0.5, most: 1 / 20 };

/** The rows of a head, for a mask of this box and area. */
export function headRows(box: Box, area: number): Box {
  const meanWidth = area / box.height;
  return box.height <= SQUAT * meanWidth ? box : { ...box, height: Math.ceil(DEPTH * meanWidth) };
}

/** If the mask may be of several people, each of its pieces has a head. */
export function headsOf(mask: CroppedMask, frame: Size, mayBeSeveral: boolean): CroppedMask[] {
  if (!mayBeSeveral) return [headOf(mask, frame)];
  return regionsOf(pictureOf(mask), true).map((region) => {
    const data = new Uint8Array(mask.data.length);
    fillRegion(data, region, 255);
    return headOf(cropMask({ ...pictureOf(mask), data }, mask.box)!, frame);
  });
}

function headOf(mask: CroppedMask, frame: Size): CroppedMask {
  const { box, data } = mask;
  const area = areaOf(mask);
  let end = 0;
  for (let covered = 0; covered < LEAST_AREA * area; end++) if (data[end]) covered++;
  const height = Math.max(headRows(box, area).height, Math.ceil(end / box.width));
  const grow = Math.ceil(
    Math.min((MARGIN.widths * area) / box.height, MARGIN.most * Math.max(frame.width, frame.height)),
  );
  const around = widenBox({ ...box, height }, grow, frame);
  // It grows upwards and sideways.
  const place = { ...around, height: box.y + height - around.y };
  return cropMask(applyEdges(uncrop(mask, place), { grow, feather: 0 }), place)!;
}

/** What SAM saw of one object in one window, and what follows from it. */
import {
  type Box,
  boxAround,
  boxInRaster,
  centreOf,
  clipBox,
  mapBox,
  overlapOf,
  sideOf,
  type Size,
  wholeBox,
} from '../../base/geometry.ts';
import { maskProbabilityOf, probabilityOf } from '../../masks/logits.ts';
import { emptyPlane, mapPlane, resizePlane, samplePlane } from '../../masks/resample.ts';
import type { Plane } from '../../masks/types.ts';
import { bestOf, LOGIT, type Proposals } from '../../networks/sam/contract.ts';
import { objectBounds } from '../interaction/zoom-in.ts';
import type { View } from './views.ts';

/** A patch reaches so many logits past the mask, where its soft edge has faded. */
const PATCH_MARGIN = 8;
/** SAM expects too high an IoU of thin masks, which are the unstable ones. */
const STABILITY_POWER = 0.2;
/** A lost object may come back so much larger, or of any size if SAM is so sure of it. */
const [MOST_GROWTH, SURE_PRESENCE] = [2.5, 6.5];

export interface Sighting {
  view: View;
  /** In tokens of the window. */
  area: Box;
  /** The area, in source pixels. */
  seen: Box;
  logits: Plane;
  /** Of the mask, in source pixels. None if the object is not there. */
  box?: Box;
  /** Where a lost object may be, but was seen too poorly. */
  glimpse?: Box;
  quality: number;
  presence: number;
  pointer(): Float32Array;
}

/** The IoU of the mask cut a little higher and a little lower. */
function stabilityOf({ data }: Plane): number {
  let [sure, possible] = [0, 0];
  for (let i = 0; i < data.length; i++) {
    if (data[i] > -2) possible++;
    if (data[i] > 2) sure++;
  }
  return sure / Math.max(1, possible);
}

export function sightingOf(proposals: Proposals, view: View, area: Box, across: number): Sighting {
  const { logits, iou, pointer } = bestOf(proposals.several);
  const { presence } = proposals;
  const seen = mapBox(area, { width: across, height: across }, view.window);
  const bounds = presence > 0 ? objectBounds(logits, 0) : undefined;
  const quality = bounds
    ? iou * stabilityOf(logits) ** STABILITY_POWER * probabilityOf(presence)
    : probabilityOf(-presence);
  return { view, area, seen, logits, box: bounds && mapBox(bounds, logits, seen), quality, presence, pointer };
}

/**
 * Asked for an object that is gone, SAM offers something else, without much confidence. So a lost object is taken
 * back only if its mask is good, and of about the size that it had unless SAM is very sure.
 */
export function refound(sighting: Sighting, usualSide: number, leastQuality: number): Sighting {
  const { box, quality, presence } = sighting;
  if (!box) return sighting;
  const fits = sideOf(box) <= MOST_GROWTH * usualSide;
  if (quality >= leastQuality && (fits || presence > SURE_PRESENCE)) return sighting;
  return { ...sighting, box: undefined, glimpse: fits ? box : undefined, quality: 1 - quality };
}

/** A sighting without the pixels that its rivals claim more strongly, so that objects do not grow into each other. */
export function yielding(sighting: Sighting, all: Iterable<Sighting>): Sighting {
  const { box, seen } = sighting;
  const logits = { ...sighting.logits, data: sighting.logits.data.slice() };
  for (const rival of all) {
    if (rival === sighting || !box || !rival.box || !overlapOf(box, rival.box)) continue;
    const theirs = samplePlane(rival.logits, boxInRaster(seen, rival.seen, rival.logits), logits).data;
    const { x, y, width, height } = clipBox(boxInRaster(rival.box, seen, logits), wholeBox(logits));
    for (let row = y; row < y + height; row++) {
      for (let i = row * logits.width + x, end = i + width; i < end; i++) {
        if (theirs[i] > 0 && theirs[i] > sighting.logits.data[i]) logits.data[i] = Math.min(logits.data[i], -theirs[i]);
      }
    }
  }
  return { ...sighting, logits };
}

/** Probabilities at the working size, as the memory encoder takes them. */
export function maskOf({ logits, box }: Sighting): Plane {
  const size = { width: LOGIT * logits.width, height: LOGIT * logits.height };
  return box ? mapPlane(resizePlane(logits, size), maskProbabilityOf) : emptyPlane(size);
}

/** The logits near the mask, on a canvas that covers the frame. `cell` is the side of one of SAM's, in its pixels. */
export function patchOf(
  { logits, seen, box }: Sighting & { box: Box },
  source: Size,
  canvas: Size,
): { logits: Plane; box: Box; cell: number } {
  const [area, mask] = [seen, box].map((one) => mapBox(one, source, wholeBox(canvas)));
  const [across, down] = [area.width / logits.width, area.height / logits.height];
  const wanted = boxAround(centreOf(mask), {
    width: mask.width + 2 * PATCH_MARGIN * across,
    height: mask.height + 2 * PATCH_MARGIN * down,
  });
  const patch = clipBox(wanted, clipBox(area, wholeBox(canvas)));
  const part = boxInRaster(patch, area, logits);
  return { logits: samplePlane(logits, part, patch), box: patch, cell: Math.sqrt(across * down) };
}

/** Which thing is it? From the mask decoder's candidates to one object's mask in one crop. */
import { type Box, boxAround, centreOf, mapBox, overlapOf, type Size } from '../../base/geometry.ts';
import { probabilityOf } from '../../masks/logits.ts';
import { boundsOfRegion, fillRegion, regionsOf } from '../../masks/regions.ts';
import type { ObjectId, Plane } from '../../masks/types.ts';
import { bestOf, type DecoderOutput, type MaskCandidate } from '../../networks/sam/contract.ts';
import { objectBounds } from '../interaction/zoom-in.ts';
import type { Extent, ObjectState } from './object-state.ts';
import type { View } from './rois.ts';

/** SAM expects too high an IoU of thin masks, which are the unstable ones. */
const STABILITY_POWER = 0.2;
/** A mask in which SAM expects less than this IoU loses the pieces that lie away from the object. Two ants have 0.66. */
const PRUNED_BELOW = 0.85;
const BACKGROUND_LOGIT = -5;

export interface Prediction {
  view: View;
  /** In tokens of the crop. */
  roi: Box;
  /** The ROI, in source pixels. */
  seen: Box;
  logits: Plane;
  /** In source pixels. None if the object is not there. */
  mask?: Extent;
  /** The expected IoU with the true mask, which may be empty. */
  quality: number;
  /** See `ObjectState.continuityOf`. */
  continuity: number;
  objectScore: number;
  /** The objects that it was blanked for. */
  rivals?: ObjectId[];
  pointer(): Float32Array;
}

function countAbove({ data }: Plane, threshold: number): number {
  let count = 0;
  for (let i = 0; i < data.length; i++) if (data[i] > threshold) count++;
  return count;
}

/** The IoU of the mask cut a little higher and a little lower. */
const stabilityOf = (logits: Plane): number => countAbove(logits, 2) / Math.max(1, countAbove(logits, -2));

const areaOf = ({ width, height }: Size): number => width * height;

function shareInside(box: Box, other: Box): number {
  const shared = overlapOf(box, other);
  return shared ? areaOf(shared) / areaOf(box) : 0;
}

function extentOf(logits: Plane, seen: Box): Extent | undefined {
  const bounds = objectBounds(logits, 0);
  return bounds && { box: mapBox(bounds, logits, seen), area: (countAbove(logits, 0) * areaOf(seen)) / areaOf(logits) };
}

/** A look-alike first shows as a second piece. Keeps the likeliest piece, and those that fit in the object with it. */
function pruned(logits: Plane, seen: Box, expected: Box): Plane {
  const pieces = regionsOf(logits, true).map((region) => {
    const box = mapBox(boundsOfRegion(region, logits.width), logits, seen);
    return { region, box, weight: region.area * (shareInside(box, expected) + 0.05) };
  });
  if (pieces.length < 2) return logits;
  const main = pieces.reduce((best, piece) => (piece.weight > best.weight ? piece : best)).box;
  const around = boxAround(centreOf(main), {
    width: 1.1 * Math.max(main.width, expected.width),
    height: 1.1 * Math.max(main.height, expected.height),
  });
  const data = logits.data.slice();
  for (const { region, box } of pieces) {
    if (Math.max(shareInside(box, around), shareInside(box, expected)) < 0.5)
      fillRegion(data, region, BACKGROUND_LOGIT);
  }
  return { ...logits, data };
}

/** Without a state, it takes the candidate that SAM rates highest. */
export function predictionOf(
  { multimask, objectScore }: DecoderOutput,
  { view, roi, seen }: Pick<Prediction, 'view' | 'roi' | 'seen'>,
  state?: ObjectState,
): Prediction {
  const expected = state && state.phase !== 'lost' ? state.expected : undefined;
  const weigh = ({ logits: all, iou, pointer }: MaskCandidate): Prediction & { rank: number } => {
    const logits = expected && iou < PRUNED_BELOW ? pruned(all, seen, expected) : all;
    const mask = objectScore > 0 ? extentOf(logits, seen) : undefined;
    const continuity = mask && state ? state.continuityOf(mask) : 1;
    const quality = mask
      ? iou * stabilityOf(logits) ** STABILITY_POWER * probabilityOf(objectScore)
      : probabilityOf(-objectScore);
    const rank = mask ? iou * continuity : 0;
    return { view, roi, seen, logits, mask, quality, continuity, objectScore, pointer, rank };
  };
  return (expected ? multimask : [bestOf(multimask)]).map(weigh).reduce((a, b) => (b.rank > a.rank ? b : a));
}

export const credibilityOf = ({ quality, continuity }: Prediction): number => quality * continuity;

/** The object is said to be absent, as surely as this mask was poor. */
export function blanked(prediction: Prediction): Prediction {
  return prediction.mask ? { ...prediction, mask: undefined, quality: 1 - prediction.quality } : prediction;
}

/** Which thing is it? From the mask decoder's candidates to one object's mask in one crop. */
import { type Box, boxArea, mapBox } from '../../base/geometry.ts';
import { areaAbove, probabilityOf } from '../../masks/logits.ts';
import type { ObjectId, Plane } from '../../masks/types.ts';
import { bestOf, type DecoderOutput, type MaskCandidate } from '../../networks/sam/contract.ts';
import { objectBounds } from '../interaction/zoom-in.ts';
import { disputedPieces } from './look-alikes.ts';
import type { MaskExtent, ObjectState } from './object-state.ts';
import type { View } from './rois.ts';

/** SAM expects too high an IoU of thin masks, which are the unstable ones. */
const STABILITY_POWER = 0.2;
/** A mask under the first continuity is two things if a piece of it is over the second. Without this, `ants` is lost. */
const TWO_THINGS = { whole: 0.75, piece: 0.85 };

export interface Prediction {
  view: View;
  /** In tokens of the crop. */
  roi: Box;
  /** The ROI, in source pixels. */
  seen: Box;
  logits: Plane;
  /** In source pixels. None if the object is not there. */
  mask?: MaskExtent;
  /** The expected IoU with the true mask, which may be empty. */
  quality: number;
  /** See `ObjectState.continuityOf`. */
  continuity: number;
  objectScore: number;
  /** The objects that it was blanked for. */
  rivals?: ObjectId[];
  pointer(): Float32Array;
}

/** The IoU of the mask cut a little higher and a little lower. */
const stabilityOf = (logits: Plane): number => areaAbove(logits, 2) / Math.max(1, areaAbove(logits, -2));

function extentOf(logits: Plane, seen: Box): MaskExtent | undefined {
  const bounds = objectBounds(logits, 0);
  return (
    bounds && { box: mapBox(bounds, logits, seen), area: (areaAbove(logits, 0) * boxArea(seen)) / boxArea(logits) }
  );
}

/** Without a state, it takes the candidate that SAM rates highest. */
export function predictionOf(
  { multimask, objectScore }: DecoderOutput,
  { view, roi, seen }: Pick<Prediction, 'view' | 'roi' | 'seen'>,
  state?: ObjectState,
): Prediction {
  const weigh = ({ logits, iou, pointer }: MaskCandidate): Prediction & { rank: number } => {
    const mask = objectScore > 0 ? extentOf(logits, seen) : undefined;
    const continuity = mask && state ? state.continuityOf(mask) : 1;
    const quality = mask
      ? iou * stabilityOf(logits) ** STABILITY_POWER * probabilityOf(objectScore)
      : probabilityOf(-objectScore);
    const rank = mask ? iou * continuity : 0;
    return { view, roi, seen, logits, mask, quality, continuity, objectScore, pointer, rank };
  };
  const best = bestOf(multimask);
  if (!state || state.phase === 'lost') return weigh(best);
  const whole = multimask.map(weigh);
  const offered = multimask.map(({ logits }) => logits);
  // Which piece is the object is for its motion to say, so each has SAM's best rating.
  const pieces = multimask
    .filter((_, index) => state.missing === 0 && whole[index].continuity < TWO_THINGS.whole)
    .flatMap((one) => disputedPieces(one.logits, offered).map((logits) => weigh({ ...one, logits, iou: best.iou })))
    .filter(({ mask, continuity }) => continuity > TWO_THINGS.piece && state.isWhole(mask!));
  return [...whole, ...pieces].reduce((a, b) => (b.rank > a.rank ? b : a));
}

export const credibilityOf = ({ quality, continuity }: Prediction): number => quality * continuity;

/** The object is said to be absent, as surely as this mask was poor. */
export function blanked(prediction: Prediction): Prediction {
  return prediction.mask ? { ...prediction, mask: undefined, quality: 1 - prediction.quality } : prediction;
}

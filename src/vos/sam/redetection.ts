/**
 * Whether a mask is taken for its object. Asked for one that is gone, SAM offers something else. So a mask that does
 * not follow on from the last frame's is a re-detection, and has more to prove.
 */
import { sideOf } from '../../base/geometry.ts';
import { probabilityOf } from '../../masks/logits.ts';
import { FOLLOWING, type ObjectState } from './object-state.ts';
import type { Prediction } from './prediction.ts';

/** Any other poor mask is noise below this credibility. */
const NOISE = 0.05;
/** An object may come back so much larger. */
const MOST_GROWTH = 2.5;
/**
 * The least object score: where it vanished, after a long absence, and at an unlikely size or place. In `crowd`, `car` and
 * `pedestrian2`, returns after a long absence had 4.4 and more, and false ones under 2. In `ants`, a far look-alike had 6.
 */
export const LEAST_SCORE = { occluded: 0, lost: 4, unlikely: 6.5 };
/** The least share of its colours that the object has had before. True returns had 0.85 and more. */
const LEAST_FAMILIAR = 0.5;

/**
 * - `taken`: it is the object.
 * - `glimpsed`: it was seen too poorly, and is worth a closer look.
 * - `refused`: there is no mask, or it is of something else.
 */
export type Verdict = 'taken' | 'glimpsed' | 'refused';

export interface Evidence {
  state: ObjectState;
  /** The largest that the object is in its references, or was when last seen. */
  usualSide: number;
  leastQuality: number;
  /** Of the mask's colours. */
  familiarity(): Promise<number>;
}

export async function judge(
  { mask, quality, continuity, objectScore }: Prediction,
  { state, usualSide, leastQuality, familiarity }: Evidence,
): Promise<Verdict> {
  if (!mask) return 'refused';
  const isNear = state.distanceTo(mask.box) < 1;
  if (state.missing === 0 && isNear) {
    return continuity >= FOLLOWING || quality >= leastQuality || quality * continuity >= NOISE ? 'taken' : 'refused';
  }
  const fits = sideOf(mask.box) <= MOST_GROWTH * usualSide;
  const least = LEAST_SCORE[fits && isNear ? (state.phase === 'lost' ? 'lost' : 'occluded') : 'unlikely'];
  // SAM rates every mask of a small object low, so one that is just as the object was needs only a good score.
  const isAsItWas = state.phase === 'occluded' && continuity >= FOLLOWING && objectScore > LEAST_SCORE.lost;
  const isGood = isAsItWas || (quality >= leastQuality && objectScore > least);
  if (!(isGood || fits) || (await familiarity()) < LEAST_FAMILIAR) return 'refused';
  return isGood ? 'taken' : 'glimpsed';
}

/** SAM was trained on unedited shots, and in another one readily takes any thing of the same kind for its object. */
export function asProposal(prediction: Prediction): Prediction {
  const { mask, quality, objectScore } = prediction;
  return mask ? { ...prediction, quality: quality * probabilityOf(objectScore - LEAST_SCORE.unlikely) } : prediction;
}

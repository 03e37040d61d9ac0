/** Tells when tracking again has stopped changing the stored masks. */
import { resizeLabels } from '../masks/label-map.ts';
import { labelsFromLogits } from '../masks/logits.ts';
import type { LabelMap, ObjectId } from '../masks/types.ts';
import type { ObjectPrediction } from './contract.ts';

/** Two runs differ by noise alone in this share of an object's pixels, and so many more for each pixel of its side. */
const NOISE = { ofArea: 0.02, ofSide: 1.5 };
/** Masks are compared at no more than this width. */
const COMPARED_WIDTH = 1024;

/** The predicted objects whose masks are the stored ones, but for noise. */
export function agreeing(predictions: ObjectPrediction[], stored: LabelMap): ObjectId[] {
  const scale = Math.min(1, COMPARED_WIDTH / stored.width);
  const size = { width: Math.round(stored.width * scale), height: Math.ceil(stored.height * scale) };
  const [before, after] = [resizeLabels(stored, size).data, labelsFromLogits(predictions, size).data];
  const [either, differing, predicted] = [new Uint32Array(256), new Uint32Array(256), new Uint8Array(256)];
  for (const id of [0, ...predictions.map((prediction) => prediction.id)]) predicted[id] = 1;
  for (let i = 0; i < before.length; i++) {
    // A prediction cannot take the pixels of an object that is not being tracked.
    if (!predicted[before[i]]) continue;
    either[before[i]]++;
    if (before[i] === after[i]) continue;
    either[after[i]]++;
    differing[before[i]]++;
    differing[after[i]]++;
  }
  const allowed = (area: number): number => NOISE.ofArea * area + NOISE.ofSide * Math.sqrt(area);
  return predictions.map(({ id }) => id).filter((id) => differing[id] <= allowed(either[id]));
}

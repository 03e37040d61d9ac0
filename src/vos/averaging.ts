/** Averages the probabilities that several trackers give on one frame. */
import { type Size, unionOf } from '../base/geometry.ts';
import { eachLogit, placementOf } from '../masks/logits.ts';
import { emptyPlane, resizePlane } from '../masks/resample.ts';
import type { ObjectPrediction } from './contract.ts';

const LARGEST_LOGIT = 30;

const oddsOf = (logit: number): number => Math.exp(Math.min(logit, LARGEST_LOGIT));

/** One over the sum of all odds, which is the background's probability. */
function backgroundOf(predictions: ObjectPrediction[], canvas: Size): Float32Array {
  const total = new Float32Array(canvas.width * canvas.height).fill(1);
  for (const prediction of predictions) eachLogit(prediction, (logit, _, i) => void (total[i] += oddsOf(logit)));
  return total.map((odds) => 1 / odds);
}

/** Each list has the same objects in the same order. Patches share one canvas; whole planes may differ in size. */
export function average(lists: ObjectPrediction[][]): ObjectPrediction[] {
  if (lists.length === 1 || lists[0].length === 0) return lists[0];
  const canvas = lists.map(([first]) => placementOf(first).canvas).reduce((a, b) => (b.width > a.width ? b : a));
  const sized = lists.map((list) =>
    list.map((one) => (one.within ? one : { ...one, logits: resizePlane(one.logits, canvas) })),
  );
  const backgrounds = sized.map((list) => backgroundOf(list, canvas));
  return sized[0].map(({ id, quality, within }, slot) => {
    const own = sized.map((list) => list[slot]);
    const box = unionOf(
      own.map((one) => ({ ...placementOf(one).at, width: one.logits.width, height: one.logits.height })),
    );
    const logits = emptyPlane(box);
    const inBox = (i: number): number =>
      (Math.floor(i / canvas.width) - box.y) * box.width + (i % canvas.width) - box.x;
    own.forEach((one, tracker) =>
      eachLogit(one, (logit, _, i) => void (logits.data[inBox(i)] += oddsOf(logit) * backgrounds[tracker][i])),
    );
    const averaged = { id, quality, logits, within: within && { at: { x: box.x, y: box.y }, canvas } };
    eachLogit(averaged, (sum, at, i) => {
      let background = 0;
      for (const plane of backgrounds) background += plane[i];
      logits.data[at] = Math.log((sum + 1e-20) / background);
    });
    return averaged;
  });
}

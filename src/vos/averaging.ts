/** Averages the probabilities that several trackers give on one frame. */
import { type Size, unionOf } from '../base/geometry.ts';
import { eachLogit, placementOf } from '../masks/logits.ts';
import { emptyPlane, resizePlane } from '../masks/resample.ts';
import type { ObjectPrediction } from './contract.ts';

const LARGEST_LOGIT = 30;

const oddsOf = (logit: number): number => Math.exp(Math.min(logit, LARGEST_LOGIT));

const sees = ({ logits }: ObjectPrediction): boolean => logits.data.some((logit) => logit > 0);

/** One over the sum of all odds, which is the background's probability. */
function backgroundOf(predictions: ObjectPrediction[], canvas: Size): Float32Array {
  const total = new Float32Array(canvas.width * canvas.height).fill(1);
  for (const prediction of predictions) eachLogit(prediction, (logit, _, i) => void (total[i] += oddsOf(logit)));
  return total.map((odds) => 1 / odds);
}

/** The trackers' mean, in which one that has lost an object that another sees counts as 0. */
function qualityOf(own: ObjectPrediction[]): number | undefined {
  if (own[0].quality === undefined) return undefined;
  const seeing = own.filter(sees);
  return (seeing.length > 0 ? seeing : own).reduce((sum, { quality }) => sum + quality!, 0) / own.length;
}

/** Each list has the same objects in the same order. Patches share one canvas; whole planes may differ in size. */
export function averagePredictions(lists: ObjectPrediction[][]): ObjectPrediction[] {
  if (lists[0].length === 0) return lists[0];
  const canvas = lists.map(([first]) => placementOf(first).canvas).reduce((a, b) => (b.width > a.width ? b : a));
  const sized = lists.map((list) =>
    list.map((one) => (one.within ? one : { ...one, logits: resizePlane(one.logits, canvas) })),
  );
  const qualities = sized[0].map((_, slot) => qualityOf(sized.map((list) => list[slot])));
  // A tracker that has lost an object says nothing of its shape, and would halve the others' probabilities to nothing.
  for (const slot of qualities.keys()) {
    const seen = sized.find((list) => sees(list[slot]))?.[slot];
    for (const list of sized) if (seen && !sees(list[slot])) list[slot] = seen;
  }
  const backgrounds = sized.map((list) => backgroundOf(list, canvas));
  return sized[0].map(({ id, within }, slot) => {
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
    const averaged = { id, logits, within: within && { at: { x: box.x, y: box.y }, canvas } };
    eachLogit(averaged, (sum, at, i) => {
      let background = 0;
      for (const plane of backgrounds) background += plane[i];
      logits.data[at] = Math.log((sum + 1e-20) / background);
    });
    return { ...averaged, quality: qualities[slot], rivals: own.find(({ rivals }) => rivals)?.rivals };
  });
}

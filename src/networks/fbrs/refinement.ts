/** Feature backpropagating refinement (Sofiiuk et al., 2020): adjusts F until the mask agrees with the clicks. */
import type { Size } from '../../base/geometry.ts';
import type { Plane } from '../../masks/types.ts';
import { TensorScope, type HostTensor, type Tensor } from '../../runtime/tensor.ts';
import { table } from '../graph/graph.ts';
import { readPlanes, stackPlanes } from '../parts/planes.ts';
import { clickSquares, type PixelClick } from './click-maps.ts';
import { adjustmentOf, type FbrsSessions } from './graphs.ts';
import { minimise, type ValueAndGradient } from './lbfgs.ts';

/** The weights of ‖a‖² and ‖b‖² in the loss. */
const SCALE_PENALTY = 1e-3;
const BIAS_PENALTY = 1e-2;
/** Two successive masks that agree better than this end the search. */
const SETTLED_IOU = 0.99;

/** Lists have one item for the crop, and one for its mirror image if that is used. */
interface Problem {
  session: FbrsSessions['loss'];
  features: Tensor;
  clicks: PixelClick[][];
  /** The size of the network's input. */
  size: Size;
  threshold: number;
}

interface Outcome extends ValueAndGradient {
  /** At the size of the network's input. */
  logits: Plane[];
  /** Whether every pixel of M⁺ and M⁻ is on its side of the threshold. */
  obeysClicks: boolean;
}

/** Bilinear interpolation with aligned corners, as a matrix [to, from]. */
function interpolation(from: number, to: number): HostTensor {
  const step = (from - 1) / Math.max(1, to - 1);
  return table([to, from], (index) => Math.max(0, 1 - Math.abs(Math.floor(index / from) * step - (index % from))));
}

const logitOf = (probability: number): number => Math.log(probability / (1 - probability));

/** The loss and its gradient, as a function of the scales a followed by the biases b. */
export function lossFunction(problem: Problem): (variables: Float64Array) => Promise<Outcome> {
  const { session, features, clicks, size } = problem;
  const [, channels, height, width] = features.shape;
  const [rows, columns] = [interpolation(height, size.height), interpolation(width, size.width)];
  const squares = (sign: boolean): Plane[][] => clicks.map((list) => [clickSquares(list, size, sign)]);
  const [positives, negatives] = [stackPlanes(squares(true)), stackPlanes(squares(false))];
  const penalty = (index: number): number => (index < channels ? SCALE_PENALTY : BIAS_PENALTY);
  const limit = logitOf(problem.threshold);

  return async (variables) => {
    using scope = new TensorScope();
    const adjustment = adjustmentOf(variables);
    const result = scope.own(await session.run({ features, adjustment, rows, columns, positives, negatives }));
    const logits = await readPlanes(result.logits);
    const [loss] = await result.loss.read();
    const gradient = await result.gradient.read();
    return {
      logits,
      value: variables.reduce((sum, value, index) => sum + penalty(index) * value ** 2, loss),
      gradient: variables.map((value, index) => gradient[index] + 2 * penalty(index) * value),
      obeysClicks: logits.every(({ data }, copy) =>
        data.every((logit, index) => !(logit > limit ? negatives : positives).data[copy * data.length + index]),
      ),
    };
  };
}

/** The mean IoU of the copies that have any mask; NaN if none has. */
function agreement(before: Plane[], after: Plane[], limit: number): number {
  const ious = before.flatMap(({ data }, copy) => {
    let [both, either] = [0, 0];
    after[copy].data.forEach((logit, index) => {
      if (logit > limit && data[index] > limit) both++;
      if (logit > limit || data[index] > limit) either++;
    });
    return either > 0 ? [both / either] : [];
  });
  return ious.reduce((sum, iou) => sum + iou, 0) / ious.length;
}

/** Returns the logits with the lowest loss, and the variables from which the next click starts. */
export async function refine(
  problem: Problem,
  start: Float32Array,
  budget: number,
): Promise<{ logits: Plane[]; variables: Float32Array }> {
  const evaluate = lossFunction(problem);
  let best = { value: Infinity, logits: [] as Plane[] };
  let latest: Plane[] = [];
  const objective = async (variables: Float64Array): Promise<ValueAndGradient> => {
    const outcome = await evaluate(variables);
    if (best.logits.length === 0 || outcome.value < best.value) best = outcome;
    const done = outcome.obeysClicks || agreement(latest, outcome.logits, logitOf(problem.threshold)) > SETTLED_IOU;
    // A zero gradient stops the optimiser, once its line search has accepted the point.
    if (done) return { value: outcome.value, gradient: new Float64Array(variables.length) };
    latest = outcome.logits;
    return outcome;
  };
  const variables = await minimise(objective, Float64Array.from(start), budget);
  return { logits: best.logits, variables: Float32Array.from(variables) };
}

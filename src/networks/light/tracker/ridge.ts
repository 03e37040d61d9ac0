/** Ridge regression of a mask on features, with object and background weighted equally. D is C + 1, for a bias. */
import { concat, table, type Value } from '../../graph/graph.ts';
import { flat } from '../layers.ts';

const SQUARINGS = 14;
export const FINE_DAMPING = 0.05;
export const KEY_DAMPING = 0.002;

/** features [C, n], mask and weight of n values → [1, 2, D, D]: Σ x xᵀ on and off the mask. They add up over frames. */
export function moments(features: Value, mask: Value, weight?: Value): Value {
  const size = features.shape[0] + 1;
  const count = features.shape[1];
  const columns = concat([features, features.graph.constant(table([1, count], () => 1))], 0);
  const on = mask.reshape(1, 1, count);
  const sides = concat([on, on.neg().add(1)], 0);
  const weighted = columns.mul(weight ? sides.mul(weight.reshape(count)) : sides);
  return weighted
    .reshape(2 * size, count)
    .matMulTransposed(columns)
    .reshape(1, 2, size, size);
}

/** Moments that favour the object's surroundings. `share` is the mask at one value a patch. */
export function fineMoments(fine: Value, mask: Value, share: Value): Value {
  return moments(flat(fine), mask, share.maxPool(3).resize(fine).add(0.02));
}

function identity(size: number, value = 1): ReturnType<typeof table> {
  return table([size, size], (i) => (i % (size + 1) === 0 ? value : 0));
}

/**
 * [B, 2, D, D] → [B, D]. ONNX has no linear solve. A step of Richardson's iteration is an affine map, so squaring
 * its matrix n times takes 2ⁿ steps in n products; dividing by the trace makes it converge for any input.
 */
export function solve(sums: Value, damping: number): Value {
  const [batch, , size] = sums.shape;
  const [on, off] = sums.div(sums.slice(2, -1).slice(3, -1).add(1)).split(1, [1, 1]);
  const system = on.add(off).add(identity(size, damping));
  const trace = system.mul(identity(size)).sum(2, 3);
  let step = concat([system.neg(), on.sub(off).slice(3, -1)], 3)
    .div(trace)
    .pad([0, 0, 0, 0], [0, 0, 1, 0])
    .add(identity(size + 1));
  for (let squaring = 0; squaring < SQUARINGS; squaring++) step = step.matMul(step);
  return step.slice(3, -1).slice(2, 0, size).reshape(batch, size);
}

/** fits [B, D], features [C, n] → [B, n], about 1 on the object and −1 off it. */
export function score(fits: Value, features: Value): Value {
  const [slopes, bias] = fits.split(1, [features.shape[0], 1]);
  return slopes.matMul(features).add(bias);
}

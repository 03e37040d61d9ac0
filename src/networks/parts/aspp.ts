import { concat, type Value } from '../graph/graph.ts';
import type { Weights } from '../weights/weights.ts';
import { conv } from './layers.ts';

/** A convolution at some index of a sequence, with the normalisation and ReLU that follow it. */
export function convUnit(x: Value, sequence: Weights, index = 0, dilation = 1): Value {
  return conv(x, sequence, `${index}`, { norm: `${index + 1}`, dilation }).relu();
}

/** Where a checkpoint keeps ASPP's parts. */
interface AsppWeights {
  branches: Weights;
  pooling: Weights;
  projection: Weights;
}

/** DeepLabV3's atrous spatial pyramid pooling: a 1×1 branch, one 3×3 branch for each rate, and the picture's mean. */
export function aspp(x: Value, { branches, pooling, projection }: AsppWeights, rates: number[]): Value {
  const local = [1, ...rates].map((rate, index) => convUnit(x, branches.at(index), 0, rate));
  const global = convUnit(x.mean(2, 3), pooling, 1).resize(x, 'nearest');
  return convUnit(concat([...local, global], 1), projection);
}

/** PyTorch's layers, read from named weights. Each checks its tensors' shapes, and names the one that is wrong. */
import { InputError } from '../../base/errors.ts';
import { ANY, concat, type Shape, type Value, type Window } from '../graph/graph.ts';
import type { Weight, Weights } from '../weights/weights.ts';

interface ConvOptions extends Window {
  /** The name of a batch normalisation that follows. It is folded into the kernel. */
  norm?: string;
  /** The number of input channels makes it depthwise. */
  groups?: number;
  /** The number of output channels, where nothing that follows would notice a wrong one. */
  channels?: number;
}

const NORM_EPSILON = 1e-5;

/** A tensor that must have a shape, in which ANY stands for any size. */
export function shaped(weights: Weights, name: string, expected: Shape): Weight {
  const shape = weights.shapeOf(name);
  const fits = (side: number, axis: number): boolean => (side === ANY ? shape[axis] > 0 : side === shape[axis]);
  if (shape.length === expected.length && expected.every(fits)) return weights.get(name);
  const wanted = expected.map((side) => (side === ANY ? 'any' : side)).join(', ');
  throw new InputError(
    `${weights.source} has a misshapen tensor: "${weights.fullName(name)}" is [${shape.join(', ')}], not [${wanted}].`,
  );
}

function biasOf(weights: Weights, name: string, channels: number): Weight | undefined {
  return weights.has(`${name}.bias`) ? shaped(weights, `${name}.bias`, [channels]) : undefined;
}

/** What a batch normalisation comes to once trained: y = scale · x + shift, for each channel. */
function normAffine(weights: Weights, name: string, channels: number): { scale: Float32Array; shift: Float32Array } {
  const [gain, bias, mean, variance] = ['weight', 'bias', 'running_mean', 'running_var'].map(
    (part) => shaped(weights, `${name}.${part}`, [channels]).data,
  );
  const scale = gain.map((value, c) => value / Math.sqrt(variance[c] + NORM_EPSILON));
  return { scale, shift: bias.map((value, c) => value - mean[c] * scale[c]) };
}

/** A convolution's kernel and bias, with its normalisation folded in. Only a normalised one may lack a bias. */
export function convWeights(
  weights: Weights,
  name: string,
  inputs: number,
  options: ConvOptions = {},
): [Weight, Weight | undefined] {
  const { norm, groups = 1, channels: outputs = ANY } = options;
  const side = weights.shapeOf(`${name}.weight`).at(-1) ?? ANY;
  const kernel = shaped(weights, `${name}.weight`, [outputs, inputs / groups, side, side]);
  const [channels] = kernel.shape;
  if (norm === undefined) return [kernel, shaped(weights, `${name}.bias`, [channels])];

  const bias = biasOf(weights, name, channels);
  const { scale, shift } = normAffine(weights, norm, channels);
  const folded = new Float32Array(kernel.data.length);
  const length = folded.length / channels;
  for (let c = 0; c < channels; c++) {
    for (let i = c * length; i < (c + 1) * length; i++) folded[i] = kernel.data[i] * scale[c];
    if (bias) shift[c] += bias.data[c] * scale[c];
  }
  return [
    { data: folded, shape: kernel.shape },
    { data: shift, shape: [channels] },
  ];
}

/** Padded to keep the size, unless told otherwise. */
export function conv(x: Value, weights: Weights, name: string, options: ConvOptions = {}): Value {
  return x.conv(...convWeights(weights, name, x.shape[1], options), options);
}

/** A batch normalisation that follows no convolution. */
export function batchNorm(x: Value, weights: Weights, name: string): Value {
  const { scale, shift } = normAffine(weights, name, x.shape[1]);
  const shape = [x.shape[1], 1, 1];
  return x.mul({ data: scale, shape }).add({ data: shift, shape });
}

export function linearLayer(x: Value, weights: Weights, name: string): Value {
  const matrix = shaped(weights, `${name}.weight`, [ANY, x.shape.at(-1)!]);
  return x.linear(matrix, shaped(weights, `${name}.bias`, [matrix.shape[0]]));
}

export function layerNorm(x: Value, weights: Weights, name: string): Value {
  const width = x.shape.slice(-1);
  return x.layerNorm(shaped(weights, `${name}.weight`, width), shaped(weights, `${name}.bias`, width));
}

export function joinChannels(...parts: Value[]): Value {
  return concat(parts, 1);
}

/** [1, C, h, w] → [hw, C] */
export function toRows(x: Value): Value {
  return x.reshape(x.shape[1], -1).permute(1, 0);
}

/** [hw, C] → [1, C, h, w] */
export function toGrid(rows: Value, { width, height }: { width: number; height: number }): Value {
  return rows.permute(1, 0).reshape(1, rows.shape[1], height, width);
}

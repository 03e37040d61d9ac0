/** Layers that SAM's parts share. */
import { inInt8, layerAt, sideBySide } from '../graph/layers.ts';
import type { Matrix } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import type { SamOptions } from './contract.ts';

export const WIDTH = 256;
export const MEMORY_WIDTH = 64;
/** Hiera and the convolutional parts use the first, and the transformers the second. */
export const EPSILON = { image: 1e-6, tokens: 1e-5 };

/** The tokens that the heads look at. In a batch, the objects' rows follow each other, padded to one number. */
export interface RoiInputs extends SamOptions {
  places: Matrix;
  /** Their coarse features. */
  coarse: Matrix;
  isBatch?: boolean;
}

export function linear(x: Matrix, weights: Weights, name: string): Matrix {
  return x.linear(layerAt(weights, name));
}

export function int8Linear(x: Matrix, weights: Weights, name: string): Matrix {
  return x.linear(inInt8(layerAt(weights, name)));
}

export function norm(x: Matrix, weights: Weights, name: string, epsilon = EPSILON.tokens): Matrix {
  return x.norm(weights.get(`${name}.weight`).data, weights.get(`${name}.bias`).data, epsilon);
}

/** The layers of a feed-forward network, with ReLU between them. */
export function feedForwardNames(weights: Weights): string[] {
  return weights.has('layers.0.weight') ? ['proj_in', 'layers.0', 'proj_out'] : ['proj_in', 'proj_out'];
}

/** Several networks of one shape run side by side, each on its share of the columns. */
export function feedForward(x: Matrix, ...networks: Weights[]): Matrix {
  return feedForwardNames(networks[0]).reduce((y, name, index) => {
    const layers = networks.map((weights) => layerAt(weights, name));
    return (index > 0 ? y.relu() : y).linear(layers.length > 1 ? sideBySide(layers) : layers[0]);
  }, x);
}

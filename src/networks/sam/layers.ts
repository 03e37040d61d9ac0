/** Layers that SAM's parts share. */
import { layerAt, rough } from '../graph/layers.ts';
import type { Matrix } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';

export const WIDTH = 256;
export const MEMORY_WIDTH = 64;
/** Hiera and the convolutional parts use the first, and the transformers the second. */
export const EPSILON = { image: 1e-6, tokens: 1e-5 };

export function linear(x: Matrix, weights: Weights, name: string): Matrix {
  return x.linear(layerAt(weights, name));
}

export function roughLinear(x: Matrix, weights: Weights, name: string): Matrix {
  return x.linear(rough(layerAt(weights, name)));
}

export function norm(x: Matrix, weights: Weights, name: string, epsilon = EPSILON.tokens): Matrix {
  return x.norm(weights.get(`${name}.weight`).data, weights.get(`${name}.bias`).data, epsilon);
}

/** The layers of a feed-forward network, with ReLU between them. */
export function feedForwardNames(weights: Weights): string[] {
  return weights.has('layers.0.weight') ? ['proj_in', 'layers.0', 'proj_out'] : ['proj_in', 'proj_out'];
}

export function feedForward(x: Matrix, weights: Weights): Matrix {
  return feedForwardNames(weights).reduce((y, name, index) => linear(index > 0 ? y.relu() : y, weights, name), x);
}

import { layerAt, layerFrom, inInt8, scaled } from '../../graph/layers.ts';
import { type Layer, Matrix, type Program, programOf, VARYING } from '../../graph/matrix.ts';
import type { Weights } from '../../weights/weights.ts';
import { BLOCKS, HEADS, NORM_EPSILON, PATCH, TAP_EPSILON, TAPS, BACKBONE_WIDTH } from './weights.ts';

export const PATCH_VALUES = 3 * PATCH ** 2;

/** A layer that is stored as whole numbers, with a scale for each row. */
function projection(weights: Weights, name: string): Layer {
  const at = weights.at(name);
  const matrix = weights.stored(`${name}.matrix`);
  const [outputs, inputs] = matrix.shape;
  function load(): ReturnType<Layer['load']> {
    const weight = matrix.load();
    const scales = at.get('scale').data;
    for (let i = 0; i < weight.length; i++) weight[i] *= scales[Math.floor(i / inputs)];
    return { weight, bias: at.get('bias').data };
  }
  return layerFrom(matrix, 'projection', { inputs, outputs, load });
}

function transformerBlock(x: Matrix, weights: Weights): Matrix {
  const linear = (input: Matrix, name: string): Matrix => input.linear(inInt8(projection(weights, name)));
  const norm = (input: Matrix): Matrix => input.norm(undefined, undefined, NORM_EPSILON);
  const normed = norm(x);
  const query = normed.linear(inInt8(scaled(projection(weights, 'query'), (BACKBONE_WIDTH / HEADS) ** -0.5)));
  const mixed = query.attend(linear(normed, 'key'), linear(normed, 'value'), { heads: HEADS, int8: true });
  const attended = x.add(linear(mixed, 'out'));
  return attended.add(linear(linear(norm(attended), 'fc1').gelu(), 'fc2'));
}

/**
 * patches [hw, 3·14·14], positions [hw, C], the n `cells` that are looked at, and `places`, the numbers below n →
 * taps [n, 3C], for any size.
 */
export function backboneProgram(weights: Weights): Program<'taps'> {
  const cells = Matrix.indices('cells');
  const embedded = Matrix.input('patches', VARYING, PATCH_VALUES).gather(cells).linear(layerAt(weights, 'patches'));
  const tokens = embedded.add(Matrix.input('positions', VARYING, BACKBONE_WIDTH).gather(cells));
  let x = Matrix.stack([tokens, Matrix.constant(weights.get('classToken').data)]);
  const taps: Matrix[] = [];
  for (let block = 0; block < BLOCKS; block++) {
    x = transformerBlock(x, weights.at('blocks', block));
    if (TAPS.includes(block + 1)) taps.push(x.norm(undefined, undefined, TAP_EPSILON));
  }
  return programOf('backbone', { taps: Matrix.join(taps).gather(Matrix.indices('places')) });
}

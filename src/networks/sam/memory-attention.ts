import { chained, layerAt, inInt8, scaled } from '../graph/layers.ts';
import { type AttentionForm, Matrix, VARYING } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import { MEMORY_WIDTH, norm, int8Linear, type RoiInputs, WIDTH } from './layers.ts';
import { rotationAngles, sinePositions } from './positions.ts';

const LAYERS = 4;

function withRow(table: Float32Array, columns: number, value: number): Matrix {
  const longer = new Float32Array(table.length + columns).fill(value);
  longer.set(table);
  return Matrix.constant(longer, columns);
}

/**
 * Conditions the features of the tokens `places` on one object's memory. Each row of the input `memory` has its token
 * in `memoryPlaces`, and its row of `times` in `memoryTimes`. Pointers have no token, which is written side².
 */
export function memoryAttention(weights: Weights, side: number, { coarse, places, isBatch }: RoiInputs): Matrix {
  const values = Matrix.input('memory', VARYING, MEMORY_WIDTH);
  const memoryPlaces = Matrix.indices('memoryPlaces');
  const angles = rotationAngles(side);
  const [cos, sin] = [withRow(angles.map(Math.cos), WIDTH / 2, 1), withRow(angles.map(Math.sin), WIDTH / 2, 0)];
  const layers = Array.from({ length: LAYERS }, (_, index) => weights.at('memory_attention.layers', index));

  const placed = values
    .add(withRow(sinePositions(side, MEMORY_WIDTH), MEMORY_WIDTH, 0).gather(memoryPlaces))
    .add(Matrix.input('times', VARYING, MEMORY_WIDTH).gather(Matrix.indices('memoryTimes')));
  const memoryTurn = [cos.gather(memoryPlaces), sin.gather(memoryPlaces)] as const;
  const keys = layers.map((layer) => int8Linear(placed, layer, 'cross_attn_image.k_proj').rotate(...memoryTurn));

  const turn = [cos.gather(places), sin.gather(places)] as const;
  const queryOf = (x: Matrix, attention: Weights): Matrix =>
    x.linear(inInt8(scaled(layerAt(attention, 'q_proj'), WIDTH ** -0.5))).rotate(...turn);
  // With one head whose weights sum to 1, values can be mixed first and projected after.
  const project = (mixed: Matrix, attention: Weights): Matrix =>
    mixed.linear(chained(layerAt(attention, 'v_proj'), layerAt(attention, 'o_proj')));

  const formOf = (bias: string): AttentionForm => ({ int8: true, ...(isBatch && { groups: 'objects', bias }) });

  let x = coarse.add(Matrix.constant(sinePositions(side, WIDTH, 0.1), WIDTH).gather(places));
  layers.forEach((layer, index) => {
    const self = layer.at('self_attn');
    const cross = layer.at('cross_attn_image');
    const y = norm(x, layer, 'layer_norm1');
    const ownKeys = int8Linear(y, self, 'k_proj').rotate(...turn);
    x = x.add(project(queryOf(y, self).attend(ownKeys, y, formOf('roiBias')), self));
    x = x.add(
      project(queryOf(norm(x, layer, 'layer_norm2'), cross).attend(keys[index], values, formOf('memoryBias')), cross),
    );
    x = x.add(int8Linear(int8Linear(norm(x, layer, 'layer_norm3'), layer, 'linear1').relu(), layer, 'linear2'));
  });
  return norm(x, weights, 'memory_attention.layer_norm');
}

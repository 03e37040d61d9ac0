/** DETR's encoder and decoder (Carion et al., 2020), under the names of the `transformers` library. Rows are tokens. */
import type { Size } from '../../base/geometry.ts';
import { table, type Value } from '../graph/graph.ts';
import { layerNorm, linearLayer } from '../parts/layers.ts';
import type { Weight, Weights } from '../weights/weights.ts';

const LAYERS = 6;
const HEADS = 8;

/** → [hw, channels]: the row's waves, then the column's, with each axis running to 2π. */
function sinePositions({ width, height }: Size, channels: number): Weight {
  const half = channels / 2;
  return table([width * height, channels], (index) => {
    const [token, channel] = [Math.floor(index / channels), index % channels];
    const share =
      channel < half ? (Math.floor(token / width) + 1) / (height + 1e-6) : ((token % width) + 1) / (width + 1e-6);
    const angle = (2 * Math.PI * share) / 10_000 ** ((2 * Math.floor((channel % half) / 2)) / half);
    return channel % 2 === 0 ? Math.sin(angle) : Math.cos(angle);
  });
}

/** Positions go into queries and keys, never into values. */
interface Tokens {
  x: Value;
  positions: Weight;
}

function attentionLayer(weights: Weights, name: string, queries: Tokens, memory: Tokens = queries): Value {
  const width = queries.x.shape[1];
  const heads = (x: Value, projection: string): Value =>
    linearLayer(x, weights.at(name), projection)
      .reshape(-1, HEADS, width / HEADS)
      .permute(1, 0, 2);
  const query = heads(queries.x.add(queries.positions), 'q_proj').mul((width / HEADS) ** -0.5);
  const affinity = query.matMul(heads(memory.x.add(memory.positions), 'k_proj').permute(0, 2, 1)).softmax();
  const attended = affinity.matMul(heads(memory.x, 'v_proj')).permute(1, 0, 2).reshape(-1, width);
  return layerNorm(queries.x.add(linearLayer(attended, weights.at(name), 'out_proj')), weights, `${name}_layer_norm`);
}

function feedForwardLayer(weights: Weights, x: Value): Value {
  return layerNorm(
    x.add(linearLayer(linearLayer(x, weights, 'fc1').relu(), weights, 'fc2')),
    weights,
    'final_layer_norm',
  );
}

/** features [hw, C] → one feature for each object query, [queries, C]. */
export function transformer(features: Value, grid: Size, weights: Weights): Value {
  const image = { x: features, positions: sinePositions(grid, features.shape[1]) };
  for (let index = 0; index < LAYERS; index++) {
    const layer = weights.at('encoder.layers', index);
    image.x = feedForwardLayer(layer, attentionLayer(layer, 'self_attn', image));
  }
  const positions = weights.get('query_position_embeddings.weight');
  const objects = { x: features.graph.constant(table(positions.shape, () => 0)), positions };
  for (let index = 0; index < LAYERS; index++) {
    const layer = weights.at('decoder.layers', index);
    objects.x = attentionLayer(layer, 'self_attn', objects);
    objects.x = feedForwardLayer(layer, attentionLayer(layer, 'encoder_attn', objects, image));
  }
  return layerNorm(objects.x, weights, 'decoder.layernorm');
}

/** Cutie's object memory and object transformer, for one object. Pixels are [hw, C] and object queries [Q, C]. */
import type { Size } from '../../base/geometry.ts';
import { concat, int64, type Value } from '../graph/graph.ts';
import { conv, layerNorm, linearLayer, shaped, toGrid, toRows } from '../parts/layers.ts';
import type { Values } from '../parts/graph-parts.ts';
import type { Weights } from '../weights/weights.ts';
import { channelAttentionBlock, positionalEncoding } from './blocks.ts';

export const TRANSFORMER_BLOCKS = 3;
/** Soft aggregation keeps probabilities this far from 0 and 1. */
export const PROBABILITY_MARGIN = 1e-7;
const HEADS = 8;
const BLOCKED = -1e9;

/**
 * Pools a memory frame into Q summaries: half over the object, half over the rest. → [Q, C + 1], weighted sums and
 * their weights, which add up over frames.
 */
export function summariseObject(value: Value, mask: Value, weights: Weights): Value {
  const projected = linearLayer(toRows(value), weights, 'input_proj');
  const x = projected.add(positionalEncoding(value.size, projected.shape[1], weights.at('pos_enc')));
  const mlp = (name: string): Value => linearLayer(linearLayer(x, weights, `${name}.0`).relu(), weights, `${name}.2`);
  const pooling = mlp('weights_pred').sigmoid().permute(1, 0);
  const inside = mask.reshape(1, 1, -1);
  const regions = concat([inside, inside.neg().add(1)], 0);
  const masked = pooling
    .reshape(2, -1, x.shape[0])
    .mul(regions)
    .reshape(...pooling.shape);
  return concat([masked.matMul(mlp('feature_pred')), masked.sum(1)], 1);
}

/** `bias` is [2, 1, keys]: one row for each half of the queries. */
function attention(query: Value, key: Value, value: Value, weights: Weights, bias?: Value): Value {
  const width = query.shape[1];
  const matrices = shaped(weights, 'in_proj_weight', [3 * width, width]).data;
  const biases = shaped(weights, 'in_proj_bias', [3 * width]).data;
  const [q, k, v] = [query, key, value].map((x, part) =>
    x
      .linear(
        { data: matrices.subarray(part * width ** 2, (part + 1) * width ** 2), shape: [width, width] },
        { data: biases.subarray(part * width, (part + 1) * width), shape: [width] },
      )
      .reshape(-1, HEADS, width / HEADS),
  );
  const scores = q
    .mul((width / HEADS) ** -0.5)
    .permute(1, 0, 2)
    .matMul(k.permute(1, 2, 0));
  const biased = bias
    ? scores
        .reshape(HEADS, 2, -1, key.shape[0])
        .add(bias)
        .reshape(...scores.shape)
    : scores;
  return linearLayer(
    biased
      .softmax()
      .matMul(v.permute(1, 0, 2))
      .permute(1, 0, 2)
      .reshape(-1, width),
    weights,
    'out_proj',
  );
}

/** The auxiliary mask, [1, hw]: how likely each pixel is to be this object's, before any block or after one. */
function claimOf(pixels: Value, transformer: Weights, index: number): Value {
  return conv(pixels.relu(), transformer, `mask_pred.${index}.1`, { channels: 1 }).sigmoid().reshape(1, -1);
}

/**
 * Masked attention: half of the queries see the pixels where this object's claim beats the background and all
 * `claims` [objects, hw], and the other half see the rest. A half that would see nothing sees everything.
 */
function foregroundBias(claim: Value, claims: Value): Value {
  const background = claims
    .neg()
    .add(1)
    .op('ReduceProd', [int64([0])], {}, { shape: claim.shape });
  const limit = (x: Value): Value => x.clamp(PROBABILITY_MARGIN, 1 - PROBABILITY_MARGIN);
  const outside = limit(claim)
    .less(limit(concat([background, claims], 0).max(0)))
    .cast('float32');
  const blocked = concat([outside, outside.neg().add(1)], 0);
  return blocked.sub(blocked.min(1)).mul(BLOCKED).reshape(2, 1, -1);
}

/** From the pixel readout [1, C, h, w] and the object's summed summaries to the input of the first block. */
export function startTransformer(readout: Value, summary: Value, weights: Weights): Values {
  const width = readout.shape[1];
  const [sums, areas] = summary.split(1, [summary.shape[1] - 1, 1]);
  const object = sums.div(areas.add(1e-4));
  const queryPart = (name: string): Value =>
    linearLayer(object, weights, `summary_to_${name}`).add(
      shaped(weights, `${name}.weight`, [summary.shape[0], width]),
    );
  const pixels = conv(readout, weights, 'pixel_init_proj');
  const positions = positionalEncoding(readout.size, width, weights.at('spatial_pe'));
  return {
    queries: queryPart('query_init'),
    queryEmbedding: queryPart('query_emb'),
    pixels: toRows(pixels),
    pixelEmbedding: toRows(conv(readout, weights, 'pixel_emb_proj')).add(positions),
    claim: claimOf(pixels, weights, 0),
  };
}

/** Queries read the pixels, then each other; pixels then read the queries. A query's residual is its normalised self. */
export function transformerBlock(inputs: Values, grid: Size, transformer: Weights, index: number): Values {
  const { pixels, pixelEmbedding, queryEmbedding, claim, claims } = inputs;
  const weights = transformer.at('blocks', index);
  const placedPixels = pixels.add(pixelEmbedding);

  let x = layerNorm(inputs.queries, weights, 'read_from_pixel.norm');
  const bias = foregroundBias(claim, claims);
  x = x.add(attention(x.add(queryEmbedding), placedPixels, pixels, weights.at('read_from_pixel.cross_attn'), bias));

  x = layerNorm(x, weights, 'self_attn.norm');
  const placed = x.add(queryEmbedding);
  x = x.add(attention(placed, placed, x, weights.at('self_attn.self_attn')));
  x = x.add(
    linearLayer(linearLayer(layerNorm(x, weights, 'ffn.norm'), weights, 'ffn.linear1').relu(), weights, 'ffn.linear2'),
  );

  const read = attention(placedPixels, x.add(queryEmbedding), x, weights.at('read_from_query.cross_attn'));
  const refined = channelAttentionBlock(toGrid(pixels.add(read), grid), weights.at('pixel_ffn.conv'));
  if (index === TRANSFORMER_BLOCKS - 1) return { pixels: toRows(refined) };
  return { queries: x, pixels: toRows(refined), claim: claimOf(refined, transformer, index + 1) };
}

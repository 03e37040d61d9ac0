/** The two-way transformer, and the masks that its tokens draw. */
import { inInt8, layerAt, layerFrom, scaled } from '../graph/layers.ts';
import { type AttentionForm, type Layer, Matrix } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import { EPSILON, feedForward, norm, type RoiInputs, WIDTH } from './layers.ts';
import { fourierPositions } from './positions.ts';

const HEADS = 8;
export const MASKS = 4;
/** The tokens that come before the prompts'. */
export const OUTPUT_TOKENS = { objectScore: 0, iou: 1, firstMask: 2, count: 2 + MASKS };
/** Tracking has no prompts, for which two tokens of padding stand. */
export const TRACKING_TOKENS = OUTPUT_TOKENS.count + 2;

/** `int8` names the side whose projections tolerate it. */
function attention(
  weights: Weights,
  form: AttentionForm,
  query: Matrix,
  key: Matrix,
  value: Matrix,
  int8?: 'queries' | 'keys',
): Matrix {
  const project = (x: Matrix, layer: Layer, side: typeof int8): Matrix =>
    x.linear(side === int8 ? inInt8(layer) : layer);
  const keys = project(key, layerAt(weights, 'k_proj'), 'keys');
  const values = project(value, layerAt(weights, 'v_proj'), 'keys');
  const queries = project(query, scaled(layerAt(weights, 'q_proj'), (keys.columns / HEADS) ** -0.5), 'queries');
  return project(queries.attend(keys, values, { ...form, heads: HEADS }), layerAt(weights, 'o_proj'), 'queries');
}

interface TwoWayInputs {
  prompts: Matrix;
  features: Matrix;
  positions: Matrix;
  isBatch?: boolean;
  forClicks?: boolean;
}

function twoWayTransformer(
  weights: Weights,
  { prompts, features, positions, isBatch, forClicks }: TwoWayInputs,
): [Matrix, Matrix] {
  const toTokens: AttentionForm = isBatch ? { groups: 'objects' } : {};
  const toImage: AttentionForm = isBatch ? { groups: 'objects', bias: 'tokenBias' } : {};
  const [imageQueries, imageKeys] = forClicks ? (['queries', 'keys'] as const) : [];
  let tokens = prompts;
  let image = features;
  let asking = prompts;
  for (const index of [0, 1]) {
    const layer = weights.at('layers', index);
    const placed = image.add(positions);
    const mixed = attention(layer.at('self_attn'), toTokens, asking, asking, tokens);
    tokens = norm(index === 0 ? mixed : tokens.add(mixed), layer, 'layer_norm1');
    const seen = attention(
      layer.at('cross_attn_token_to_image'),
      toImage,
      tokens.add(prompts),
      placed,
      image,
      imageKeys,
    );
    tokens = norm(tokens.add(seen), layer, 'layer_norm2');
    tokens = norm(tokens.add(feedForward(tokens, layer.at('mlp'))), layer, 'layer_norm3');
    asking = tokens.add(prompts);
    const told = attention(layer.at('cross_attn_image_to_token'), toTokens, placed, asking, tokens, imageQueries);
    image = norm(image.add(told), layer, 'layer_norm4');
  }
  const seen = attention(
    weights.at('final_attn_token_to_image'),
    toImage,
    asking,
    image.add(positions),
    image,
    imageKeys,
  );
  return [norm(tokens.add(seen), weights, 'layer_norm_final_attn'), image];
}

/** A ConvTranspose2d with kernel and stride 2, whose outputs are ordered [y, x, channel]. */
function upscaling(weights: Weights, name: string): Layer {
  const tensor = weights.stored(`${name}.weight`);
  const bias = weights.get(`${name}.bias`).data;
  const [inputs, channels] = tensor.shape;
  function load(): ReturnType<Layer['load']> {
    const data = tensor.load();
    const weight = data.map((_, i) => {
      const output = Math.floor(i / inputs);
      const input = i % inputs;
      return data[4 * (input * channels + (output % channels)) + Math.floor(output / channels)];
    });
    return { weight, bias: Float32Array.from({ length: 4 * channels }, (_, i) => bias[i % channels]) };
  }
  return layerFrom(tensor, 'upscaling', { inputs, outputs: 4 * channels, load });
}

/**
 * `image` has the features of the ROI, in a grid `side` wide. → one matrix, so that a GPU is read once: the four masks'
 * logits, 4×4 rows in Z-order for each token, and below them the numbers of the output tokens and prompts.
 */
export function maskDecoder(
  weights: Weights,
  side: number,
  { places, isBatch, forClicks }: RoiInputs,
  image: Matrix,
  prompts: Matrix,
): Matrix {
  const decoder = weights.at('mask_decoder');
  const basis = weights.get('shared_image_embedding.positional_embedding').data;
  const positions = Matrix.constant(fourierPositions(basis, side), WIDTH).gather(places);
  const [tokens, seen] = twoWayTransformer(decoder.at('transformer'), {
    prompts,
    features: image,
    positions,
    isBatch,
    forClicks,
  });
  const masks = [...Array(MASKS).keys()];
  const maskTokens = isBatch
    ? Matrix.indices('maskTokens')
    : Int32Array.from(masks, (mask) => OUTPUT_TOKENS.firstMask + mask);
  const hypernetworks = masks.map((mask) => decoder.at('output_hypernetworks_mlps', mask));
  const maskWeights = feedForward(tokens.gather(maskTokens).reshape(MASKS * WIDTH), ...hypernetworks).reshape(
    WIDTH / 8,
  );
  const skip = (name: string, columns: number): Matrix => Matrix.input(name, side ** 2, columns).gather(places);
  const middle = seen.linear(upscaling(decoder, 'upscale_conv1')).add(skip('middle', WIDTH));
  const fine = skip('fine', 2 * WIDTH).reshape(WIDTH / 2);
  const upscaled = norm(middle.reshape(WIDTH / 4), decoder, 'upscale_layer_norm', EPSILON.image)
    .gelu()
    .linear(upscaling(decoder, 'upscale_conv2'))
    .add(fine)
    .gelu();
  const logits = upscaled.reshape(maskWeights.columns).product(maskWeights, isBatch ? MASKS : undefined);
  return Matrix.stack([logits, tokens.reshape(MASKS)]);
}

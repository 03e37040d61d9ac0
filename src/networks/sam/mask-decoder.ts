/** The two-way transformer, and the masks that its tokens draw. */
import { layerAt, layerFrom, scaled } from '../graph/layers.ts';
import { type Layer, Matrix } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import { EPSILON, feedForward, linear, norm, WIDTH } from './layers.ts';
import { fourierPositions } from './positions.ts';

const HEADS = 8;
export const MASKS = 4;
/** The tokens that come before the prompts'. */
export const OUTPUT_TOKENS = { objectScore: 0, iou: 1, firstMask: 2, count: 2 + MASKS };

function attention(weights: Weights, query: Matrix, key: Matrix, value: Matrix): Matrix {
  const [keys, values] = [linear(key, weights, 'k_proj'), linear(value, weights, 'v_proj')];
  const queries = query.linear(scaled(layerAt(weights, 'q_proj'), (keys.columns / HEADS) ** -0.5));
  return linear(queries.attend(keys, values, { heads: HEADS }), weights, 'o_proj');
}

function twoWayTransformer(weights: Weights, prompts: Matrix, features: Matrix, positions: Matrix): [Matrix, Matrix] {
  let [tokens, image] = [prompts, features];
  for (const index of [0, 1]) {
    const layer = weights.at('layers', index);
    const placed = image.add(positions);
    let asking = index === 0 ? tokens : tokens.add(prompts);
    const mixed = attention(layer.at('self_attn'), asking, asking, tokens);
    tokens = norm(index === 0 ? mixed : tokens.add(mixed), layer, 'layer_norm1');
    const seen = attention(layer.at('cross_attn_token_to_image'), tokens.add(prompts), placed, image);
    tokens = norm(tokens.add(seen), layer, 'layer_norm2');
    tokens = norm(tokens.add(feedForward(tokens, layer.at('mlp'))), layer, 'layer_norm3');
    asking = tokens.add(prompts);
    image = norm(
      image.add(attention(layer.at('cross_attn_image_to_token'), placed, asking, tokens)),
      layer,
      'layer_norm4',
    );
  }
  const seen = attention(weights.at('final_attn_token_to_image'), tokens.add(prompts), image.add(positions), image);
  return [norm(tokens.add(seen), weights, 'layer_norm_final_attn'), image];
}

/** A ConvTranspose2d with kernel and stride 2, whose outputs are ordered [y, x, channel]. */
function upscaling(weights: Weights, name: string): Layer {
  const [tensor, bias] = [weights.stored(`${name}.weight`), weights.get(`${name}.bias`).data];
  const [inputs, channels] = tensor.shape;
  function load(): ReturnType<Layer['load']> {
    const data = tensor.load();
    const weight = data.map((_, i) => {
      const [output, input] = [Math.floor(i / inputs), i % inputs];
      return data[4 * (input * channels + (output % channels)) + Math.floor(output / channels)];
    });
    return { weight, bias: Float32Array.from({ length: 4 * channels }, (_, i) => bias[i % channels]) };
  }
  return layerFrom(tensor, 'upscaling', { inputs, outputs: 4 * channels, load });
}

/**
 * `image` has the tokens `places` of a grid `side` wide. → one matrix, so that a GPU is read once: the four masks'
 * logits, 4×4 rows in Z-order for each token, and below them the numbers of the output tokens.
 */
export function maskDecoder(weights: Weights, side: number, image: Matrix, places: Matrix, prompts: Matrix): Matrix {
  const decoder = weights.at('mask_decoder');
  const basis = weights.get('shared_image_embedding.positional_embedding').data;
  const positions = Matrix.constant(fourierPositions(basis, side), WIDTH).gather(places);
  const [tokens, seen] = twoWayTransformer(decoder.at('transformer'), prompts, image, positions);
  const hypernetworks = Array.from({ length: MASKS }, (_, mask) =>
    feedForward(
      tokens.gather(Int32Array.of(OUTPUT_TOKENS.firstMask + mask)),
      decoder.at('output_hypernetworks_mlps', mask),
    ),
  );
  const maskWeights = Matrix.stack(hypernetworks);
  const skip = (name: string, columns: number): Matrix => Matrix.input(name, side ** 2, columns).gather(places);
  const middle = seen.linear(upscaling(decoder, 'upscale_conv1')).add(skip('middle', WIDTH));
  const fine = skip('fine', 2 * WIDTH).reshape(WIDTH / 2);
  const upscaled = norm(middle.reshape(WIDTH / 4), decoder, 'upscale_layer_norm', EPSILON.image)
    .gelu()
    .linear(upscaling(decoder, 'upscale_conv2'))
    .add(fine)
    .gelu();
  const logits = upscaled.reshape(maskWeights.columns).product(maskWeights);
  const outputs = tokens.gather(Int32Array.from({ length: OUTPUT_TOKENS.count }, (_, token) => token));
  return Matrix.stack([logits, outputs.reshape(MASKS)]);
}

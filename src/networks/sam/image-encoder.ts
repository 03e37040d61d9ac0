/** Hiera and the feature pyramid, with the mask decoder's two projections of the finer levels folded in. */
import type { Box } from '../../base/geometry.ts';
import type { HostTensor } from '../../runtime/tensor.ts';
import { chained, convAt, layerAt, outputsOf, inInt8 } from '../graph/layers.ts';
import { column, type Layer, Matrix, neighbours, type Program, programOf, VARYING } from '../graph/matrix.ts';
import { positionsFor } from '../parts/bicubic.ts';
import type { Weight, Weights } from '../weights/weights.ts';
import { type ImageEmbedding, type SamVariant, TRAINED_SIDE } from './contract.ts';
import { EPSILON, norm, WIDTH } from './layers.ts';
import { CELL, TokenOrder } from './token-order.ts';

const PATCH = { kernel: 7, stride: 4 };
/** In the first stage. */
const CELL_TOKENS = (CELL / PATCH.stride) ** 2;

/** What the tensors do not tell. `window` is the side of the last two stages' windows, in cells. */
const VARIANTS: { name: SamVariant; blocks: number; headWidth: number; window: number; global: number[] }[] = [
  { name: 'tiny', blocks: 12, headWidth: 96, window: 7, global: [5, 7, 9] },
  { name: 'small', blocks: 16, headWidth: 96, window: 7, global: [7, 10, 13] },
  { name: 'base-plus', blocks: 24, headWidth: 56, window: 7, global: [12, 16, 20] },
  { name: 'large', blocks: 48, headWidth: 72, window: 8, global: [23, 33, 43] },
];

export function variantOf(weights: Weights): (typeof VARIANTS)[number] {
  const names = weights.at('vision_encoder.backbone.blocks').names();
  const count = new Set(names.map((name) => parseInt(name))).size;
  const variant = VARIANTS.find(({ blocks }) => blocks === count);
  if (!variant) throw new Error(`No size of it has ${count} blocks.`);
  return variant;
}

/** [1, C, h, w] → [h, w, C] */
function channelsLast({ data, shape: [, channels, height, width] }: Weight): Weight {
  const moved = data.map((_, i) => data[(i % channels) * height * width + Math.floor(i / channels)]);
  return { data: moved, shape: [height, width, channels] };
}

/**
 * The middle of the position embedding at the trained size, and not all of it squeezed, which makes its waves too
 * short. At 448, that gains 0.4 J&F for tiny and 2.4 for base-plus.
 */
function backgroundPositions(backbone: Weights, across: number): Float32Array {
  const learnt = channelsLast(backbone.get('pos_embed'));
  const whole = TRAINED_SIDE / PATCH.stride;
  const channels = learnt.shape[2];
  const all = positionsFor(learnt, { width: whole, height: whole });
  const middle = new Float32Array(across ** 2 * channels);
  const margin = (whole - across) / 2;
  for (let y = 0; y < across; y++) {
    const start = ((margin + y) * whole + margin) * channels;
    middle.set(all.subarray(start, start + across * channels), y * across * channels);
  }
  return middle;
}

function embedPatches(backbone: Weights, side: number, order: TokenOrder): Matrix {
  const across = side / PATCH.stride;
  const taps = PATCH.kernel ** 2;
  const tiled = channelsLast(backbone.get('pos_embed_window'));
  const [tile, , channels] = tiled.shape;
  const background = backgroundPositions(backbone, across);
  const inRaster = neighbours({ width: side, height: side }, PATCH);
  const pixels = new Int32Array(inRaster.length);
  const positions = new Float32Array(background.length);
  const everyCell = Int32Array.from({ length: order.cells }, (_, cell) => cell);
  order.toRaster(everyCell, CELL / PATCH.stride).forEach((place, token) => {
    pixels.set(inRaster.subarray(place * taps, (place + 1) * taps), token * taps);
    const inTile = (Math.floor(place / across) % tile) * tile + (place % tile);
    for (let c = 0; c < channels; c++) {
      positions[token * channels + c] = background[place * channels + c] + tiled.data[inTile * channels + c];
    }
  });
  const patches = Matrix.input('pixels', side ** 2, 4).gather(pixels, taps);
  const tokens = patches.linear(convAt(backbone, 'patch_embed.projection')).add(positions);
  const cells = Matrix.indices('cells', order.isPadded ? order.cells : VARYING);
  return tokens
    .reshape(channels * CELL_TOKENS)
    .gather(cells)
    .reshape(channels);
}

interface BlockForm {
  order: TokenOrder;
  /** How many stages ended before the block's input was made. */
  stage: number;
  isGlobal: boolean;
  headWidth: number;
  isInt8: boolean;
  poolsKeys: boolean;
}

/** A block that has a `proj` begins a stage: it pools its queries and its residual. */
function block(
  x: Matrix,
  weights: Weights,
  { order, stage, isGlobal, headWidth, isInt8, poolsKeys }: BlockForm,
): Matrix {
  const through = (input: Matrix, layer: Layer): Matrix => input.linear(isInt8 ? inInt8(layer) : layer);
  const linear = (input: Matrix, name: string): Matrix => through(input, layerAt(weights, name));
  const pools = weights.has('proj.weight');
  const qkv = layerAt(weights, 'attn.qkv');
  // The block that begins a stage still has the windows of the stage before.
  const reach = isGlobal ? 'global' : stage < 2 ? 'cell' : 'window';
  const width = qkv.outputs / 3;
  const padded = reach === 'window' && order.isPadded;
  const normed = norm(x, weights, 'layer_norm1', EPSILON.image);
  let residual = pools ? linear(normed, 'proj') : x;
  let query = through(normed, outputsOf(qkv, 0, width, headWidth ** -0.5));
  let source = isGlobal && poolsKeys ? normed.pool('mean') : normed;
  // Windows are padded with zeros after the norm, so all padding has one key and one value.
  if (padded) source = Matrix.stack([normed, Matrix.constant(new Float32Array(x.columns))]);
  let [key, value] = [1, 2].map((part) => through(source, outputsOf(qkv, part * width, width)));
  if (pools) [residual, query] = [residual.pool(), query.pool()];
  if (padded) {
    [key, value] = [key, value].map((rows) => rows.gather(order.padded(x.rows / order.cells, x.rows)));
    query = query.gather(order.padded(query.rows / order.cells, 0));
  }
  const keys = CELL_TOKENS / 4 ** stage;
  const groups = { cell: { keys, queries: pools ? keys / 4 : keys }, window: order.windows, global: 1 }[reach];
  let attended = query.attend(key, value, { heads: width / headWidth, groups });
  if (padded) attended = attended.gather(order.unpadded(residual.rows / order.cells));
  const y = residual.add(linear(attended, 'attn.proj'));
  const hidden = linear(norm(y, weights, 'layer_norm2', EPSILON.image), 'mlp.proj_in').gelu();
  return y.add(linear(hidden, 'mlp.proj_out'));
}

export function tokenOrderOf(weights: Weights, side: number): TokenOrder {
  return new TokenOrder(side / CELL, variantOf(weights).window);
}

/** The inputs that make `imageEncoder` take a part, which is in cells. */
export function partFeeds(order: TokenOrder, part: Box): Record<'cells' | 'tokens' | 'tops', HostTensor> {
  const cells = order.cellsOf(part);
  const tokens = order.fromRaster(cells, 2);
  return { cells: column(cells), tokens: column(tokens), tops: column(tokens.map((token) => token >> 2)) };
}

/**
 * pixels [side², 4], and `partFeeds` → for each token, 256 coarse features, 2×2 times 64 middle ones, and 4×4 times 32 fine ones in
 * Z-order. `side` is a multiple of 32. See `SamOptions` for `forClicks`.
 */
export function imageEncoder(weights: Weights, side: number, forClicks = false): Program<keyof ImageEmbedding> {
  const { blocks, headWidth, global } = variantOf(weights);
  const backbone = weights.at('vision_encoder.backbone');
  const order = tokenOrderOf(weights, side);
  const levels: Matrix[] = [];
  function endStage(x: Matrix): void {
    const stage = levels.length;
    const lateral = layerAt(weights, `vision_encoder.neck.convs.${3 - stage}`);
    levels.push(x.linear(stage < 2 ? chained(lateral, layerAt(weights, `mask_decoder.conv_s${stage}`)) : lateral));
  }
  let x = embedPatches(backbone, side, order);
  for (let index = 0; index < blocks; index++) {
    const form = { order, headWidth, poolsKeys: forClicks, stage: levels.length, isGlobal: global.includes(index) };
    if (backbone.has(`blocks.${index}.proj.weight`)) endStage(x);
    x = block(x, backbone.at('blocks', index), { ...form, isInt8: forClicks || levels.length >= 2 });
  }
  endStage(x);
  const [fine, middle, coarse, top] = levels;
  const [tokens, tops] = ['tokens', 'tops'].map((name) => Matrix.indices(name, 4 * order.cells));
  return programOf('sam-image-encoder', {
    coarse: coarse.gather(tokens).add(top.gather(tops)),
    middle: middle.reshape(WIDTH).gather(tokens),
    fine: fine.reshape(2 * WIDTH).gather(tokens),
  });
}

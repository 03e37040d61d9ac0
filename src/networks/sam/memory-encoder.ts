import type { Box, Size } from '../../base/geometry.ts';
import type { Plane } from '../../masks/types.ts';
import type { Feeds } from '../../runtime/contract.ts';
import { int64 } from '../graph/graph.ts';
import { convAt, inInt8, layerAt, scaled, withInputs } from '../graph/layers.ts';
import { column, type ConvGrid, type Layer, Matrix, type Program, programOf, VARYING } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import { paddedSides } from './batches.ts';
import { TOKEN } from './contract.ts';
import { EPSILON, int8Linear, linear, MEMORY_WIDTH, norm, WIDTH } from './layers.ts';

/** The grids that the mask passes through have so many cells along a token. */
const SCALES = [8, 4, 2, 1];

/** A 3×3 convolution of pixels with stride 2, as a 2×2 convolution of their blocks. */
function overBlocks(layer: Layer): Layer {
  return withInputs(layer, 'blocks', 16, (input) => {
    const [y, x] = [2 * (input >> 3) + ((input >> 1) & 1) - 1, 2 * ((input >> 2) & 1) + (input & 1) - 1];
    return x < 0 || y < 0 ? -1 : 3 * y + x;
  });
}

function gridAt(scale: number, roi?: Size): ConvGrid {
  return roi ? { width: scale * roi.width, height: scale * roi.height } : { feed: `grid${scale}`, inside: 'inside' };
}

function downsampleMask(weights: Weights, roi?: Size): Matrix {
  let x = Matrix.input('mask', roi ? SCALES[0] ** 2 * roi.width * roi.height : VARYING, 4);
  for (const index of SCALES.keys()) {
    const layer = weights.at('layers', index);
    if (index === 0) x = x.conv(overBlocks(layerAt(layer, 'conv')), gridAt(SCALES[0], roi), { kernel: 2 });
    else x = x.conv(convAt(layer, 'conv'), gridAt(SCALES[index - 1], roi), { kernel: 3, stride: 2 });
    x = norm(x, layer, 'layer_norm', EPSILON.image).gelu();
  }
  return linear(x, weights, 'final_conv');
}

/** A ConvNeXt block. */
function fuse(x: Matrix, weights: Weights, grid: ConvGrid): Matrix {
  const mixed = norm(x.depthwise(layerAt(weights, 'depthwise_conv'), grid), weights, 'layer_norm', EPSILON.image);
  const narrow = scaled(layerAt(weights, 'pointwise_conv2'), weights.get('scale').data);
  return x.add(int8Linear(mixed, weights, 'pointwise_conv1').gelu().linear(inInt8(narrow)));
}

/**
 * For a picture of so many `tokens`. With `roi`, it takes one object of that size. Without, it takes a batch of any
 * sizes, which only onnxruntime runs. `occlusion` is added to each value.
 */
export function memoryEncoder(weights: Weights, tokens: number, roi?: Size): Program<'values'> {
  const encoder = weights.at('memory_encoder');
  const mask = downsampleMask(encoder.at('mask_downsampler'), roi);
  const coarse = Matrix.input('coarse', tokens, WIDTH).gather(Matrix.indices('places', mask.rows));
  let x = linear(coarse, encoder, 'feature_projection').add(mask);
  for (const index of [0, 1]) x = fuse(x, encoder.at('memory_fuser.layers', index), gridAt(1, roi));
  if (!roi) x = x.gather(Matrix.indices('kept'));
  const values = linear(x, encoder, 'projection').add(Matrix.input('occlusion', 1, MEMORY_WIDTH));
  return programOf('sam-memory-encoder', { values });
}

/** Probabilities → 2×2 pixels in each four numbers, from −10 to 10, in a picture that is `stride` pixels wide. */
function writeBlocks(blocks: Float32Array, stride: number, { width, height, data }: Plane): void {
  for (let y = 0; y < height; y++) {
    const row = (y >> 1) * 2 * stride + 2 * (y & 1);
    for (let x = 0; x < width; x++) blocks[row + 4 * (x >> 1) + (x & 1)] = 20 * data[y * width + x] - 10;
  }
}

/**
 * All inputs but `coarse` and `occlusion`, in a picture `across` tokens wide. Objects are padded on the right and below,
 * where the strided convolutions never look.
 */
export function memoryFeeds(objects: { roi: Box; mask: Plane }[], across: number): Feeds {
  const [width, height] = paddedSides(objects.map(({ roi }) => [roi.width, roi.height]));
  const tokens = objects.length * width * height;
  const blocks = new Float32Array(tokens * TOKEN ** 2);
  const places = new Int32Array(tokens);
  const inside = new Float32Array(tokens);
  const kept: number[] = [];
  objects.forEach(({ roi, mask }, object) => {
    const first = object * width * height;
    writeBlocks(blocks.subarray(first * TOKEN ** 2), width * TOKEN, mask);
    for (let y = 0; y < roi.height; y++) {
      for (let x = 0, at = first + y * width; x < roi.width; x++, at++) {
        places[at] = (roi.y + y) * across + roi.x + x;
        inside[at] = 1;
        kept.push(at);
      }
    }
  });
  const grids = SCALES.map((scale) => [`grid${scale}`, int64([objects.length, scale * height, scale * width, -1])]);
  return {
    ...(Object.fromEntries(grids) as Feeds),
    mask: { data: blocks, shape: [blocks.length / 4, 4] },
    places: column(places),
    kept: column(kept),
    inside: { data: inside, shape: [objects.length, height, width, 1] },
  };
}

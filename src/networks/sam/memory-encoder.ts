import type { Size } from '../../base/geometry.ts';
import type { Plane } from '../../masks/types.ts';
import type { HostTensor } from '../../runtime/tensor.ts';
import { convAt, layerAt, rough, scaled, withInputs } from '../graph/layers.ts';
import { type Layer, Matrix, type Program, programOf } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import { EPSILON, linear, MEMORY_WIDTH, norm, roughLinear, WIDTH } from './layers.ts';

/** Probabilities → one row for each 2×2 pixels, from −10 to 10. */
export function maskBlocks({ width, height, data }: Plane): HostTensor<Float32Array> {
  const blocks = new Float32Array(data.length);
  for (let y = 0; y < height; y++) {
    const row = (y >> 1) * 2 * width + 2 * (y & 1);
    for (let x = 0; x < width; x++) blocks[row + 4 * (x >> 1) + (x & 1)] = 20 * data[y * width + x] - 10;
  }
  return { data: blocks, shape: [blocks.length / 4, 4] };
}

/** A 3×3 convolution of pixels with stride 2, as a 2×2 convolution of their blocks. */
function overBlocks(layer: Layer): Layer {
  return withInputs(layer, 'blocks', 16, (input) => {
    const [y, x] = [2 * (input >> 3) + ((input >> 1) & 1) - 1, 2 * ((input >> 2) & 1) + (input & 1) - 1];
    return x < 0 || y < 0 ? -1 : 3 * y + x;
  });
}

function downsampleMask(weights: Weights, grid: Size): Matrix {
  const times = (factor: number): Size => ({ width: factor * grid.width, height: factor * grid.height });
  let x = Matrix.input('mask', 64 * grid.width * grid.height, 4);
  for (const index of [0, 1, 2, 3]) {
    const layer = weights.at('layers', index);
    if (index === 0) x = x.conv(overBlocks(layerAt(layer, 'conv')), times(8), { kernel: 2 });
    else x = x.conv(convAt(layer, 'conv'), times(16 >> index), { kernel: 3, stride: 2 });
    x = norm(x, layer, 'layer_norm', EPSILON.image).gelu();
  }
  return linear(x, weights, 'final_conv');
}

/** A ConvNeXt block. */
function fuse(x: Matrix, weights: Weights, grid: Size): Matrix {
  const [{ data }, bias] = [weights.get('depthwise_conv.weight'), weights.get('depthwise_conv.bias')];
  const kernels = data.map((_, i) => data[((i % WIDTH) * data.length) / WIDTH + Math.floor(i / WIDTH)]);
  const mixed = norm(x.depthwise(kernels, grid).add(bias.data), weights, 'layer_norm', EPSILON.image);
  const narrow = scaled(layerAt(weights, 'pointwise_conv2'), weights.get('scale').data);
  return x.add(roughLinear(mixed, weights, 'pointwise_conv1').gelu().linear(rough(narrow)));
}

/** For an area of `grid` tokens, `places`, of a picture with `tokens` in all. `occlusion` is added to each value. */
export function memoryEncoder(weights: Weights, tokens: number, grid: Size): Program<'values'> {
  const encoder = weights.at('memory_encoder');
  const mask = downsampleMask(encoder.at('mask_downsampler'), grid);
  const coarse = Matrix.input('coarse', tokens, WIDTH).gather(Matrix.indices('places', mask.rows));
  let x = linear(coarse, encoder, 'feature_projection').add(mask);
  for (const index of [0, 1]) x = fuse(x, encoder.at('memory_fuser.layers', index), grid);
  const values = linear(x, encoder, 'projection').add(Matrix.input('occlusion', 1, MEMORY_WIDTH));
  return programOf('sam-memory-encoder', { values });
}

/** ResNet (He et al., 2016). The kind of block, the widths and the biases are read from the weights. */
import type { Value } from '../graph/graph.ts';
import type { Weights } from '../weights/weights.ts';
import { conv } from './layers.ts';

export const RESNET_BLOCKS = { 18: [2, 2, 2, 2], 34: [3, 4, 6, 3], 50: [3, 4, 6, 3], 101: [3, 4, 23, 3] } as const;

/** The names of a convolution and of the batch normalisation after it. */
type ConvNames = readonly [conv: string, norm: string];

interface BlockNames {
  /** Three for a bottleneck. A basic block lacks the last. */
  convs: readonly [ConvNames, ConvNames, ConvNames];
  shortcut: ConvNames;
}

interface StageOptions {
  blocks: number;
  stride?: number;
  dilation?: number;
  /** The dilation of the first block: in a dilated ResNet, that of the stage before. */
  firstDilation?: number;
  names?: BlockNames;
}

const TORCHVISION: BlockNames = {
  convs: [
    ['conv1', 'bn1'],
    ['conv2', 'bn2'],
    ['conv3', 'bn3'],
  ],
  shortcut: ['downsample.0', 'downsample.1'],
};

/** The three 3×3 convolutions that MXNet's models have in place of one 7×7. */
export const DEEP_STEM: readonly ConvNames[] = [
  ['conv1.0', 'conv1.1'],
  ['conv1.3', 'conv1.4'],
  ['conv1.6', 'bn1'],
];

/** To stride 4. */
export function stem(image: Value, weights: Weights, layers: readonly ConvNames[] = [['conv1', 'bn1']]): Value {
  return layers
    .reduce((x, [name, norm], index) => conv(x, weights, name, { norm, stride: index ? 1 : 2 }).relu(), image)
    .maxPool(3, { stride: 2 });
}

/** A basic or a bottleneck block. `dilations` are those of its 3×3 convolutions, in order. */
function residualBlock(x: Value, weights: Weights, stride = 1, dilations = [1, 1], names = TORCHVISION): Value {
  const layer = (input: Value, [name, norm]: ConvNames, stride = 1, dilation = 1): Value =>
    conv(input, weights, name, { norm, stride, dilation });
  const [first, second, third] = names.convs;
  const isBottleneck = weights.shapeOf(`${first[0]}.weight`).at(-1) === 1;
  const residual = isBottleneck
    ? layer(layer(layer(x, first).relu(), second, stride, dilations[0]).relu(), third)
    : layer(layer(x, first, stride, dilations[0]).relu(), second, 1, dilations[1]);
  const projects = stride > 1 || residual.shape[1] !== x.shape[1];
  return residual.add(projects ? layer(x, names.shortcut, stride) : x).relu();
}

/** `weights` holds the blocks, numbered from 0. */
export function stage(input: Value, weights: Weights, options: StageOptions): Value {
  const { blocks, stride = 1, dilation = 1, firstDilation = dilation, names } = options;
  let x = residualBlock(input, weights.at(0), stride, [firstDilation, dilation], names);
  for (let block = 1; block < blocks; block++) x = residualBlock(x, weights.at(block), 1, [dilation, dilation], names);
  return x;
}

interface Pyramid {
  f4: Value;
  f8: Value;
  f16: Value;
}

/** A ResNet-18 or -50 as far as stride 16, as the trackers use it. Their image encoders call the first stage `res2`. */
export function pyramid(image: Value, weights: Weights, firstStage: 'layer1' | 'res2'): Pyramid {
  const blocks = RESNET_BLOCKS[weights.has('layer2.0.conv3.weight') ? 50 : 18];
  const f4 = stage(stem(image, weights), weights.at(firstStage), { blocks: blocks[0] });
  const f8 = stage(f4, weights.at('layer2'), { blocks: blocks[1], stride: 2 });
  return { f4, f8, f16: stage(f8, weights.at('layer3'), { blocks: blocks[2], stride: 2 }) };
}

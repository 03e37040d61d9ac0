/** f-BRS (Sofiiuk et al., 2020): distance maps mixed into the colours, then DeepLabV3+ or HRNet with OCR. */
import { concat, type Value } from '../graph/graph.ts';
import { aspp, convUnit } from '../parts/aspp.ts';
import { chain, convolution, tracedDepthwise, tracedRelu, type TracedLayer } from '../parts/differentiable.ts';
import { hrnet, hrnetName } from '../parts/hrnet.ts';
import { batchNorm, conv } from '../parts/layers.ts';
import { ocrHead } from '../parts/ocr.ts';
import { IMAGENET } from '../parts/planes.ts';
import { DEEP_STEM, RESNET_BLOCKS, stage, stem } from '../parts/resnet.ts';
import type { Recognised } from '../recognised.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';
import type { Weights } from '../weights/weights.ts';
import { distances } from './click-maps.ts';
import type { ClickArchitecture } from './graphs.ts';
import { clickPredictor } from './predictor.ts';

/** Distances to clicks are measured in this many pixels. */
const DISTANCE_UNIT = 260;
const REFINEMENT_STEPS = 20;

/** Distance maps fusion: five channels become the three that an ImageNet backbone takes. */
function fuse(image: Value, maps: Value, weights: Weights): Value {
  const mixed = conv(concat([image, maps], 1), weights, '0').leakyRelu(0.2);
  return conv(batchNorm(mixed, weights, '2'), weights, '3');
}

function resnetDepth(backbone: Weights): 34 | 50 | 101 {
  if (backbone.has('conv1.weight')) return 34;
  return backbone.has('layer3.6.conv1.weight') ? 101 : 50;
}

/** A ResNet dilated to stride 8. F is its enlarged ASPP, then the skip connection from stride 4. */
function deeplabTrunk(image: Value, weights: Weights): Value {
  const backbone = weights.at('backbone');
  const depth = resnetDepth(backbone);
  const blocks = RESNET_BLOCKS[depth];
  const c1 = stage(stem(image, backbone, depth > 34 ? DEEP_STEM : undefined), backbone.at('layer1'), {
    blocks: blocks[0],
  });
  const c2 = stage(c1, backbone.at('layer2'), { blocks: blocks[1], stride: 2 });
  const c3 = stage(c2, backbone.at('layer3'), { blocks: blocks[2], firstDilation: 1, dilation: 2 });
  const c4 = stage(c3, backbone.at('layer4'), { blocks: blocks[3], firstDilation: 2, dilation: 4 });
  // The checkpoints spell it so.
  const branches = weights.at('aspp.concurent');
  const context = aspp(
    c4,
    { branches, pooling: branches.at('4.gap'), projection: weights.at('aspp.project') },
    [12, 24, 36],
  );
  return concat([context.resize(c1, 'aligned'), convUnit(c1, weights.at('skip_project.skip_project'))], 1);
}

/** The decoder and the classifier are alike: two separable convolutions and a 1×1. */
function separableBlock(weights: Weights, channels?: number): TracedLayer {
  const separable = (body: Weights): TracedLayer =>
    chain(tracedDepthwise(body, '0'), convolution(body, '1', { norm: '2' }), tracedRelu);
  return chain(
    separable(weights.at('0.body')),
    separable(weights.at('1.body')),
    convolution(weights, '2', { channels }),
  );
}

export function architectureOf(weights: Weights): ClickArchitecture {
  const extractor = weights.at('feature_extractor');
  const isHrnet = extractor.names().some((name) => name.startsWith('stage2.'));
  const backbone = isHrnet ? hrnet : deeplabTrunk;
  return {
    name: `f-BRS ${isHrnet ? hrnetName(extractor) : `ResNet-${resnetDepth(extractor.at('backbone'))}`}`,
    colours: IMAGENET,
    encoding: distances(DISTANCE_UNIT),
    previousMask: false,
    trunk: (image, maps) => backbone(fuse(image, maps, weights.at('rgb_conv')), extractor),
    head: isHrnet
      ? ocrHead(extractor)
      : chain(separableBlock(extractor.at('head.block')), separableBlock(weights.at('head.layers'), 1)),
  };
}

export function open({ weights }: Checkpoint): Recognised {
  return clickPredictor(architectureOf(weights), REFINEMENT_STEPS);
}

/** DETR with a ResNet-50, as published in `facebook/detr-resnet-50`. */
import { clamp, type Size, wholeBox } from '../../base/geometry.ts';
import type { OnnxModel, Runtime } from '../../runtime/contract.ts';
import { TensorScope } from '../../runtime/tensor.ts';
import { Graph } from '../graph/graph.ts';
import { normaliseOnto } from '../parts/canvas.ts';
import { conv, linearLayer, shaped, toRows } from '../parts/layers.ts';
import { pyramid, RESNET_BLOCKS, stage } from '../parts/resnet.ts';
import type { Recognised } from '../recognised.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';
import type { Weights } from '../weights/weights.ts';
import type { Classifier, DetectorSession, BoxProposal } from './contract.ts';
import { transformer } from './transformer.ts';

const WIDTH = 256;
/** COCO's ids 0 to 90, then "no object". */
const CLASSES = 92;

function detrGraph(weights: Weights, size: Size): OnnxModel & { outputs: ('features' | 'boxes')[] } {
  const graph = new Graph('detr');
  const resnet = weights.at('model.backbone.conv_encoder.model');
  const { f16 } = pyramid(graph.input('image', [1, 3, size.height, size.width]), resnet, 'layer1');
  const f32 = stage(f16, resnet.at('layer4'), { blocks: RESNET_BLOCKS[50][3], stride: 2 });
  const features = transformer(toRows(conv(f32, weights, 'model.input_projection')), f32.size, weights.at('model'));
  const hidden = [0, 1].reduce(
    (x, layer) => linearLayer(x, weights, `bbox_predictor.layers.${layer}`).relu(),
    features,
  );
  return graph.finish({ features, boxes: linearLayer(hidden, weights, 'bbox_predictor.layers.2').sigmoid() });
}

function classifier(weights: Weights): Classifier {
  const matrix = shaped(weights, 'class_labels_classifier.weight', [CLASSES, WIDTH]).data.slice();
  const bias = shaped(weights, 'class_labels_classifier.bias', [CLASSES]).data.slice();
  return (feature) => {
    const logits = bias.slice();
    for (let row = 0; row < CLASSES; row++) {
      for (let i = 0; i < WIDTH; i++) logits[row] += matrix[row * WIDTH + i] * feature[i];
    }
    const highest = Math.max(...logits);
    const powers = logits.map((logit) => Math.exp(logit - highest));
    const total = powers.reduce((sum, power) => sum + power);
    return powers.subarray(0, -1).map((power) => power / total);
  };
}

/** boxes [queries, 4]: the centre, the width and the height. */
function proposalsOf(features: Float32Array, boxes: Float32Array): BoxProposal[] {
  return Array.from({ length: boxes.length / 4 }, (_, query) => {
    const [x, y, width, height] = boxes.subarray(4 * query);
    const edges = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
    const [left, top, right, bottom] = edges.map((edge) => clamp(edge, 0, 1));
    const box = { x: left, y: top, width: right - left, height: bottom - top };
    return { box, feature: features.slice(query * WIDTH, (query + 1) * WIDTH) };
  });
}

async function build(runtime: Runtime, weights: Weights, size: Size): Promise<DetectorSession> {
  const session = await runtime.load(detrGraph(weights, size));
  return {
    async propose(picture) {
      using scope = new TensorScope();
      const image = normaliseOnto(picture, { canvas: size, picture: wholeBox(size) });
      const { features, boxes } = scope.own(await session.run({ image }));
      return proposalsOf(await features.read(), await boxes.read());
    },
    dispose: () => session.dispose(),
  };
}

export function open({ weights }: Checkpoint): Recognised {
  detrGraph(weights, { width: 32, height: 32 });
  const classify = classifier(weights);
  return {
    network: 'DETR ResNet-50',
    role: 'detector',
    load: (runtime) => ({ classify, build: (size) => build(runtime, weights, size) }),
  };
}

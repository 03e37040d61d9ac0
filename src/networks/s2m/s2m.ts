/** Scribble-to-Mask, from MiVOS (Cheng et al., 2021): DeepLabV3+ reading the picture, a mask and two scribble maps. */
import { fitWithin, type Size } from '../../base/geometry.ts';
import { emptyLabels } from '../../masks/label-map.ts';
import { paintStroke } from '../../masks/paint.ts';
import {
  cropPlane,
  emptyPlane,
  mapPlane,
  mirrorPlane,
  pastePlane,
  resizeImage,
  resizePlane,
} from '../../masks/resample.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import type { Session } from '../../runtime/contract.ts';
import { TensorScope } from '../../runtime/tensor.ts';
import type { ClickSettings, ClickView, Prompt } from '../contract.ts';
import { ANY, concat, Graph } from '../graph/graph.ts';
import { aspp, convUnit } from '../parts/aspp.ts';
import { padToStride } from '../parts/canvas.ts';
import { conv } from '../parts/layers.ts';
import { averageCopies, colourPlanes, readPlanes, stackPlanes } from '../parts/planes.ts';
import { RESNET_BLOCKS, stage, stem } from '../parts/resnet.ts';
import type { Recognised } from '../recognised.ts';
import type { Checkpoint } from '../weights/checkpoint.ts';
import type { Weights } from '../weights/weights.ts';

/** The authors draw with OpenCV at thickness 3, which reaches pixels up to 2 from the line. */
const SCRIBBLE_RADIUS = 2.01;

/** S2M was published without zoom-in or mirroring, on 480p frames. */
const DEFAULTS: ClickSettings = {
  threshold: 0.5,
  zoomIn: false,
  skipClicks: 1,
  targetSize: 480,
  expansion: 1.4,
  mirror: false,
  longestSide: 854,
};

function buildGraph(weights: Weights) {
  const graph = new Graph('S2M');
  const backbone = weights.at('backbone');
  const decoder = weights.at('classifier');
  const blocks = RESNET_BLOCKS[50];
  const input = graph.input('input', [ANY, 6, ANY, ANY]);
  const c1 = stage(stem(input, backbone), backbone.at('layer1'), { blocks: blocks[0] });
  const c2 = stage(c1, backbone.at('layer2'), { blocks: blocks[1], stride: 2 });
  const c3 = stage(c2, backbone.at('layer3'), { blocks: blocks[2], stride: 2 });
  const c4 = stage(c3, backbone.at('layer4'), { blocks: blocks[3], firstDilation: 1, dilation: 2 });
  const branches = decoder.at('aspp.convs');
  const context = aspp(c4, { branches, pooling: branches.at(4), projection: decoder.at('aspp.project') }, [6, 12, 18]);
  const merged = concat([convUnit(c1, decoder.at('project')), context.resize(c1)], 1);
  const logits = conv(convUnit(merged, decoder.at('classifier')), decoder, 'classifier.3', { channels: 1 });
  return { graph, outputs: { logits: logits.resize(input) } };
}

/** The scribbles of one sign, drawn at `size` from their places on `crop`. */
function scribbleMap(prompts: Prompt[], sign: boolean, crop: Size, size: Size): Plane {
  const canvas = emptyLabels(size);
  for (const prompt of prompts) {
    if (prompt.kind !== 'scribble' || prompt.positive !== sign) continue;
    const points = prompt.points.map(({ x, y }) => ({
      x: Math.floor((x * size.width) / crop.width) + 0.5,
      y: Math.floor((y * size.height) / crop.height) + 0.5,
    }));
    paintStroke(canvas, points, SCRIBBLE_RADIUS, 1);
  }
  return { ...canvas, data: Float32Array.from(canvas.data) };
}

function look(session: Session<'logits'>, crop: RgbaImage, zoomed: boolean, settings: ClickSettings): ClickView {
  const zoom = zoomed ? settings.targetSize / Math.max(crop.width, crop.height) : 1;
  const size = fitWithin({ width: crop.width * zoom, height: crop.height * zoom }, settings.longestSide ?? Infinity);
  const { canvas, picture } = padToStride(size);
  const colours = colourPlanes(resizeImage(crop, size));
  return {
    async predict(prompts, previous) {
      const mask = mapPlane(resizePlane(previous, size), (probability) => Number(probability > 0.5));
      const scribbles = [true, false].map((sign) => scribbleMap(prompts, sign, previous, size));
      const padded = [...colours, mask, ...scribbles].map((plane) => pastePlane(emptyPlane(canvas), plane, picture));
      using scope = new TensorScope();
      const batch = settings.mirror ? [padded, padded.map(mirrorPlane)] : [padded];
      const { logits } = scope.own(await session.run({ input: stackPlanes(batch) }));
      return resizePlane(cropPlane(averageCopies(await readPlanes(logits)), picture), previous);
    },
    dispose() {},
  };
}

export function open({ weights }: Checkpoint): Recognised {
  // Only to check the weights: a checkpoint may be described and never run, and a graph holds a copy of it.
  buildGraph(weights);
  return {
    network: 'S2M',
    role: 'scribbles',
    async load(runtime) {
      const { graph, outputs } = buildGraph(weights);
      const session = await runtime.load(graph.finish(outputs));
      return {
        name: 'S2M',
        defaults: DEFAULTS,
        prompts: ['scribble'],
        startsOver: true,
        look: async (crop, zoomed, settings) => look(session, crop, zoomed, settings),
        dispose: () => session.dispose(),
      };
    },
  };
}

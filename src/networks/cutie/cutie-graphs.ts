/**
 * What Cutie does around the memory read. An object's state is its `sensory` memory, the `lastMasks` at stride 16
 * and the `workingSummary` of every frame that has entered working memory.
 */
import { clamp, type Size } from '../../base/geometry.ts';
import { emptyPlane, mapPlane, resizePlane } from '../../masks/resample.ts';
import type { Plane } from '../../masks/types.ts';
import { type HostTensor, retainAll, type Tensor, type Tensors, TensorScope } from '../../runtime/tensor.ts';
import type { Decoded, EncodedValue, FrameFeatures, KeyValueBank, RecurrentState } from '../contract.ts';
import { ANY } from '../graph/graph.ts';
import { masksFor } from '../parts/blocks.ts';
import { eachObject } from '../parts/each-object.ts';
import { conv, joinChannels, toGrid } from '../parts/layers.ts';
import { type SpaceTimeNetwork, maskPairs, SpaceTimeGraphs, zeros } from '../parts/space-time-graphs.ts';
import type { InputSpec, GraphPart } from '../parts/graph-parts.ts';
import type { Weights } from '../weights/weights.ts';
import { fuse } from './blocks.ts';
import { PROBABILITY_MARGIN, startTransformer, TRANSFORMER_BLOCKS, transformerBlock } from './object-transformer.ts';

export class CutieGraphs extends SpaceTimeGraphs {
  readonly #blank: Record<string, HostTensor>;
  readonly #addSummary: GraphPart<'workingSummary'>;
  readonly #start: GraphPart;
  readonly #blocks: GraphPart[];

  constructor(network: SpaceTimeNetwork, imageSize: Size, weights: Weights) {
    super(network, imageSize);
    const { graphParts, grid } = this;
    const { value: readout, summary } = this.valueEncoder.outputs;
    const fuser = weights.at('pixel_fuser');
    const transformer = weights.at('object_transformer');
    this.#blank = {
      ...this.blank,
      lastMasks: zeros([1, 2, grid.height, grid.width]),
      workingSummary: zeros(summary.shape),
    };

    this.#addSummary = graphParts.add('summary', { summary, workingSummary: summary }, (inputs) => ({
      workingSummary: inputs.workingSummary.add(inputs.summary),
    }));
    const ports: Record<string, InputSpec> = { ...this.keyEncoder.outputs, ...this.#blank, readout, summary };
    this.#start = graphParts.add('pixel fuser', ports, ({ f16, sensory, lastMasks, ...memory }) => {
      const recent = joinChannels(sensory, masksFor(lastMasks, fuser, 'sensory_compress', sensory.shape[1]));
      const remembered = toGrid(memory.readout, grid).add(conv(recent, fuser, 'sensory_compress'));
      const fused = fuse(f16, remembered, fuser.at('fuser'));
      return startTransformer(fused, memory.summary.add(memory.workingSummary), transformer);
    });
    const claims = { shape: [ANY, grid.width * grid.height] };
    this.#blocks = Array.from({ length: TRANSFORMER_BLOCKS }, (_, index) =>
      graphParts.add(`transformer block ${index}`, { ...this.#start.outputs, claims }, (inputs) =>
        transformerBlock(inputs, grid, transformer, index),
      ),
    );
  }

  override async encodeValue(
    frame: FrameFeatures,
    masks: Plane[],
    states: (RecurrentState | undefined)[],
    isReference: boolean[] = [],
  ): Promise<EncodedValue[]> {
    using scope = new TensorScope();
    const encoded = scope.own(await super.encodeValue(frame, masks, states));
    const updated = await eachObject(encoded, async ({ summary, state }, object) => {
      const added = isReference[object]
        ? {}
        : await this.#addSummary.run({ ...this.#blank, ...states[object], summary });
      return { ...states[object], ...state, ...scope.own(added) };
    });
    const carried = await this.carry(frame, masks, updated);
    return encoded.map(({ value, summary }, object) => ({ ...retainAll({ value, summary }), state: carried[object] }));
  }

  carry(_frame: FrameFeatures, masks: Plane[], states: RecurrentState[]): Promise<RecurrentState[]> {
    const pairOf = maskPairs(masks.map((mask) => resizePlane(mask, this.grid, 'area')));
    return eachObject(states, async (state, object) => {
      const { data, shape } = pairOf(object);
      using lastMasks = this.runtime.tensor(data, shape);
      return retainAll({ ...state, lastMasks });
    });
  }

  /** Objects go through each block one by one, and between blocks compete for the pixels. */
  override async readMemory(
    frame: FrameFeatures,
    bank: KeyValueBank,
    states: RecurrentState[],
    topK: number,
  ): Promise<{ readouts: Tensors[]; usage: Tensor }> {
    using scope = new TensorScope();
    const { readouts, usage } = scope.own(await super.readMemory(frame, bank, states, topK));
    let objects = await eachObject(readouts, (readout, object) => {
      const summary = bank.summaries?.[object] ?? this.#blank.workingSummary;
      return this.#start.run({ ...frame, ...this.#blank, ...states[object], ...readout, summary });
    });
    scope.own(objects);
    for (const block of this.#blocks) {
      using claims = this.runtime.concat(objects.map(({ claim }) => claim));
      const changes = scope.own(await eachObject(objects, (object) => block.run({ ...object, claims })));
      objects = objects.map((object, index) => ({ ...object, ...changes[index] }));
    }
    return retainAll({ readouts: objects.map(({ pixels }) => ({ readout: pixels })), usage });
  }

  /** Unlike XMem's, the decoder updates the sensory memory on memory frames too. */
  override decode(frame: FrameFeatures, readouts: Tensors[], states: RecurrentState[]): Promise<Decoded[]> {
    return super.decode(frame, readouts, states, false);
  }

  /** Soft aggregation, with the log-odds enlarged from stride 4 before they are normalised. */
  aggregate(logits: Plane[]): Plane[] {
    const objects = logits.map((plane) => mapPlane(plane, (logit) => 1 / (1 + Math.exp(-logit))));
    const background = mapPlane(logits[0], () => 1);
    for (const { data } of objects) for (let i = 0; i < data.length; i++) background.data[i] *= 1 - data[i];
    const odds = [background, ...objects].map((plane) =>
      mapPlane(resizePlane(mapPlane(plane, logOdds), this.canvas), Math.exp),
    );
    const total = emptyPlane(this.canvas).data;
    for (const { data } of odds) for (let i = 0; i < data.length; i++) total[i] += data[i];
    for (const { data } of odds) for (let i = 0; i < data.length; i++) data[i] /= total[i];
    return odds;
  }
}

function logOdds(probability: number): number {
  const p = Math.fround(clamp(probability, PROBABILITY_MARGIN, 1 - PROBABILITY_MARGIN));
  return Math.log(p / (1 - p));
}

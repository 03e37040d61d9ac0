/** Runs a network of the space-time memory family, from a description of its two encoders and its decoder. */
import type { Box, Size } from '../../base/geometry.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import type { Runtime } from '../../runtime/contract.ts';
import {
  elementCount,
  type HostTensor,
  retainAll,
  type Tensor,
  type Tensors,
  TensorScope,
} from '../../runtime/tensor.ts';
import type {
  Decoded,
  EncodedValue,
  FrameFeatures,
  KeyValueBank,
  MemorySettings,
  RecurrentState,
  TrackerGraphs,
} from '../contract.ts';
import type { Shape, Value } from '../graph/graph.ts';
import type { Recognised } from '../recognised.ts';
import { normaliseOnto, padToStride, STRIDE } from './canvas.ts';
import { eachObject } from './each-object.ts';
import { toGrid, toRows } from './layers.ts';
import { MemoryRead } from './memory-read.ts';
import { type GraphPart, GraphParts, type Values } from './graph-parts.ts';

/** Images and features are [1, C, h, w]. A network with a sensory memory returns its next value as `sensory`. */
export interface SpaceTimeNetwork {
  name: string;
  defaults: MemorySettings;
  /** The channels of the sensory memory, if there is one. */
  sensoryWidth?: number;
  padding?: 'grey' | 'black';
  /** Whether a frame smaller than 480p keeps its size. Most networks enlarge it. */
  keepsSmallFrames?: boolean;
  /** All that knows no object: `key` [hw, C], and whatever the two below want of a frame. */
  encodeKey(image: Value): Values;
  /** `masks` has the object's own and the sum of the others'. Returns `value`. */
  encodeValue(inputs: Values): Values;
  /** Returns `logits` from `readout`, and has `image` only for its size. */
  decode(inputs: Values): Values;
}

const SHORTER_SIDE = 480;

export function zeros(shape: Shape): HostTensor {
  return { data: new Float32Array(elementCount(shape)), shape };
}

/** For each object in turn, [1, 2, h, w]: its mask, and the sum of the others' masks. */
export function maskPairs(masks: Plane[]): (object: number) => HostTensor<Float32Array> {
  const total = new Float64Array(masks[0]?.data.length ?? 0);
  for (const { data } of masks) for (let i = 0; i < data.length; i++) total[i] += data[i];
  return (object) => {
    const { width, height, data: own } = masks[object];
    const data = new Float32Array(2 * own.length);
    data.set(own);
    for (let i = 0; i < own.length; i++) data[own.length + i] = Math.min(1, total[i] - own[i]);
    return { data, shape: [1, 2, height, width] };
  };
}

export class SpaceTimeGraphs implements TrackerGraphs {
  readonly imageSize: Size;
  readonly grid: Size;
  readonly canvas: Size;
  readonly picture: Box;
  protected readonly graphParts: GraphParts;
  protected readonly keyEncoder: GraphPart;
  protected readonly valueEncoder: GraphPart;
  /** What an object without a sensory memory yet starts from. */
  protected readonly blank: { sensory: HostTensor };
  protected runtime!: Runtime;
  readonly #padding: SpaceTimeNetwork['padding'];
  readonly #memoryRead: MemoryRead;
  readonly #decoder: GraphPart;

  constructor(network: SpaceTimeNetwork, imageSize: Size) {
    this.imageSize = imageSize;
    ({ canvas: this.canvas, picture: this.picture } = padToStride(imageSize));
    const { width, height } = this.canvas;
    const grid = (this.grid = { width: width / STRIDE, height: height / STRIDE });
    this.#padding = network.padding;
    this.blank = { sensory: zeros([1, network.sensoryWidth ?? 0, grid.height, grid.width]) };

    const graphParts = (this.graphParts = new GraphParts(network.name));
    const image = { shape: [1, 3, height, width] };
    this.keyEncoder = graphParts.add('key encoder', { image }, (inputs) => network.encodeKey(inputs.image));
    const shared = { ...this.keyEncoder.outputs, ...this.blank, image };
    this.valueEncoder = graphParts.add(
      'value encoder',
      { ...shared, masks: { shape: [1, 2, height, width] } },
      (inputs): Values => {
        const { value, ...others } = network.encodeValue(inputs);
        return { value: toRows(value), ...others };
      },
    );
    const readout = this.valueEncoder.outputs.value;
    this.#memoryRead = new MemoryRead(graphParts, this.keyEncoder.outputs, readout.shape[1]);
    this.#decoder = graphParts.add('decoder', { ...shared, readout }, (inputs) =>
      network.decode({ ...inputs, readout: toGrid(inputs.readout, grid) }),
    );
  }

  async load(runtime: Runtime): Promise<this> {
    this.runtime = runtime;
    await this.graphParts.load(runtime);
    return this;
  }

  async encodeKey(picture: RgbaImage): Promise<FrameFeatures> {
    const { data, shape } = normaliseOnto(picture, this, this.#padding);
    using image = this.runtime.tensor(data, shape);
    const features = await this.keyEncoder.run({ image });
    return { ...features, key: features.key, image: image.retain() };
  }

  encodeValue(frame: FrameFeatures, masks: Plane[], states: (RecurrentState | undefined)[]): Promise<EncodedValue[]> {
    const pairOf = maskPairs(masks);
    return eachObject(masks, async (_, object) => {
      const feeds = { ...frame, ...this.blank, ...states[object], masks: pairOf(object) };
      const { value, summary, ...state } = await this.valueEncoder.run(feeds);
      return { value, summary, state };
    });
  }

  readMemory(
    frame: FrameFeatures,
    bank: KeyValueBank,
    _states: RecurrentState[],
    topK: number,
  ): Promise<{ readouts: Tensors[]; usage: Tensor }> {
    return this.#memoryRead.run(frame, bank, topK);
  }

  /** On a memory frame, the value encoder updates the sensory memory in place of the decoder. */
  decode(
    frame: FrameFeatures,
    readouts: Tensors[],
    states: RecurrentState[],
    memoryFrame: boolean,
  ): Promise<Decoded[]> {
    return eachObject(readouts, async (readout, object) => {
      using scope = new TensorScope();
      const feeds = { ...frame, ...this.blank, ...states[object], ...readout };
      const { logits, ...updated } = scope.own(await this.#decoder.run(feeds));
      const [height, width] = logits.shape.slice(2);
      const data = await logits.read();
      return {
        logits: { width, height, data },
        state: retainAll({ ...states[object], ...(memoryFrame ? {} : updated) }),
      };
    });
  }

  dispose(): Promise<void> {
    return this.graphParts.dispose();
  }
}

function workingSize({ width, height }: Size, scale: number, { keepsSmallFrames }: SpaceTimeNetwork): Size {
  const shorter = Math.min(width, height);
  const wanted = Math.max(1, Math.round(scale * Math.min(SHORTER_SIDE, keepsSmallFrames ? shorter : Infinity)));
  return { width: Math.floor((width * wanted) / shorter), height: Math.floor((height * wanted) / shorter) };
}

/** Checks the weights, by describing the graphs once at a tiny size. */
export function openTracker(
  network: SpaceTimeNetwork,
  graphsFor = (size: Size) => new SpaceTimeGraphs(network, size),
): Recognised {
  graphsFor({ width: 2 * STRIDE, height: 2 * STRIDE });
  const { name, defaults } = network;
  return {
    network: name,
    role: 'tracker',
    load: (runtime) => ({
      name,
      defaults,
      build: (source, scale = 1) => graphsFor(workingSize(source, scale, network)).load(runtime),
    }),
  };
}

import { MaskreelError } from '../../base/errors.ts';
import { type Box, scaledBox, wholeBox } from '../../base/geometry.ts';
import { emptyPlane } from '../../masks/resample.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import type { Feeds, Runtime, Session } from '../../runtime/contract.ts';
import { type HostTensor, TensorScope } from '../../runtime/tensor.ts';
import { LARGEST_BINDING } from '../graph/lowered-attention.ts';
import { loadProgram } from '../graph/lowering.ts';
import { column, type Program } from '../graph/matrix.ts';
import { pixelRows } from '../parts/pixels.ts';
import type { Weights } from '../weights/weights.ts';
import { Batcher } from './batches.ts';
import {
  bestOf,
  LOGIT,
  MOST_RECENT_FRAMES,
  type DecoderOutput,
  type MemoryBank,
  type ImageEmbedding,
  type SamGraphs,
  type SamMemory,
  type SamNetwork,
  type SamOptions,
  type SamPoint,
  TOKEN,
} from './contract.ts';
import { imageEncoder, partFeeds, tokenOrderOf, variantOf } from './image-encoder.ts';
import { MEMORY_WIDTH, WIDTH } from './layers.ts';
import { memoryEncoder, memoryFeeds } from './memory-encoder.ts';
import { promptingProgram, trackingProgram } from './programs.ts';
import { maskRows, promptTokens } from './prompt-encoder.ts';
import { TokenHeads } from './token-heads.ts';
import { CELL, placesOf, type TokenOrder } from './token-order.ts';
import { trackingFeeds, type TrackingRequest, trackingSides } from './tracking-feeds.ts';

/** The most frames that one object recalls at once: recent ones, and references. */
const MOST_FRAMES = MOST_RECENT_FRAMES + 6;
/** A batch's attention scores, in fp32, must fit a binding. */
const TRACKING_BATCH = { most: LARGEST_BINDING / 4, small: 2 ** 21 };
/** In tokens, each of which has 1,024 hidden numbers. */
const MEMORY_BATCH = { most: LARGEST_BINDING / 4 / 1024, small: 2048 };

interface MemoryRequest {
  embedding: ImageEmbedding;
  roi: Box;
  mask: Plane;
  present: boolean;
}

const row = (data: Float32Array): HostTensor => ({ data, shape: [1, data.length] });

/** Each program is loaded when it is first needed. On onnxruntime, objects that are asked about together share a run. */
export class SamSessions implements SamGraphs {
  readonly side: number;
  readonly #runtime: Runtime;
  readonly #weights: Weights;
  readonly #exact: boolean;
  readonly #forClicks?: boolean;
  readonly #heads: TokenHeads;
  readonly #order: TokenOrder;
  readonly #whole: Box;
  /** In tokens. */
  readonly #across: number;
  readonly #sessions = new Map<string, Promise<Session>>();
  readonly #batches: boolean;
  readonly #tracking: Batcher<TrackingRequest, DecoderOutput>;
  readonly #memorising: Batcher<MemoryRequest, SamMemory>;

  /** `side` is a multiple of 32. `exact` computes in 32-bit floats throughout. */
  constructor(
    runtime: Runtime,
    weights: Weights,
    side: number,
    { exact = false, forClicks }: SamOptions & { exact?: boolean } = {},
  ) {
    this.side = side;
    this.#runtime = runtime;
    this.#weights = weights;
    this.#exact = exact;
    this.#forClicks = forClicks;
    this.#heads = new TokenHeads(weights);
    this.#order = tokenOrderOf(weights, side);
    this.#across = side / TOKEN;
    this.#whole = wholeBox({ width: this.#across, height: this.#across });
    this.#batches = exact || !runtime.kernels;
    this.#tracking = new Batcher({
      sidesOf: trackingSides,
      canShare: (a, b) => this.#batches && a.embedding.coarse === b.embedding.coarse,
      limits: TRACKING_BATCH,
      run: (requests) => this.#track(requests),
    });
    this.#memorising = new Batcher({
      sidesOf: ({ roi }) => [roi.width, roi.height],
      canShare: (a, b) => this.#batches && a.embedding.coarse === b.embedding.coarse && a.present === b.present,
      limits: MEMORY_BATCH,
      run: (requests) => this.#memorise(requests),
    });
  }

  partHolding(roi: Box): Box {
    return scaledBox(this.#order.partHolding(scaledBox(roi, TOKEN / CELL)), CELL / TOKEN);
  }

  async encodeImage(image: RgbaImage, part = this.#whole): Promise<ImageEmbedding> {
    const session = await this.#session('encoder', () => imageEncoder(this.#weights, this.side, this.#forClicks));
    return session.run({ pixels: pixelRows(image), ...partFeeds(this.#order, scaledBox(part, TOKEN / CELL)) });
  }

  attendAndDecode(embedding: ImageEmbedding, roi: Box, bank: MemoryBank): Promise<DecoderOutput> {
    return this.#tracking.ask({ embedding, roi, bank });
  }

  decode(embedding: ImageEmbedding, points: SamPoint[], previous?: Plane): Promise<DecoderOutput> {
    return this.#prompt(embedding, this.#whole, points, this.#weights.get('no_memory_embedding').data, previous);
  }

  encodeMemory(embedding: ImageEmbedding, roi: Box, mask: Plane, present: boolean): Promise<SamMemory> {
    return this.#memorising.ask({ embedding, roi, mask, present });
  }

  async pointerOf(embedding: ImageEmbedding, roi: Box, mask: Plane): Promise<Float32Array> {
    if (!mask.data.some((value) => value > 0)) return this.#heads.noObject;
    const [{ data: kernel }, { data: bias }] = ['weight', 'bias'].map((part) =>
      this.#weights.get(`mask_downsample.${part}`),
    );
    const small = emptyPlane({ width: mask.width / LOGIT, height: mask.height / LOGIT });
    small.data.fill(bias[0]);
    for (let y = 0, i = 0; y < mask.height; y++) {
      const line = Math.floor(y / LOGIT) * small.width;
      const taps = (y % LOGIT) * LOGIT;
      for (let x = 0; x < mask.width; x++)
        small.data[line + Math.floor(x / LOGIT)] += kernel[taps + (x % LOGIT)] * mask.data[i++];
    }
    return bestOf((await this.#prompt(embedding, roi, [], new Float32Array(WIDTH), small)).multimask).pointer();
  }

  async warmUp(): Promise<void> {
    using scope = new TensorScope();
    const picture = { width: this.side, height: this.side, data: new Uint8ClampedArray(4 * this.side ** 2) };
    const embedding = scope.own(await this.encodeImage(picture));
    // onnxruntime has other shaders for small sizes, and for those that fill its tiles.
    for (const side of new Set([10, 16, this.#across].map((tokens) => Math.min(tokens, this.#across)))) {
      const roi = wholeBox({ width: side, height: side });
      const mask = emptyPlane(scaledBox(roi, TOKEN));
      mask.data[0] = 1;
      const pointers = [{ pointer: await this.pointerOf(embedding, roi, mask), distance: 1 }];
      const memory = scope.own(await this.encodeMemory(embedding, roi, mask, true));
      const request = { embedding, roi, bank: { references: [memory], recent: [], pointers } };
      for (const batch of [[request], [request, request]]) await this.#track(batch);
    }
  }

  async dispose(): Promise<void> {
    const sessions = await Promise.allSettled(this.#sessions.values());
    this.#sessions.clear();
    for (const session of sessions) if (session.status === 'fulfilled') await session.value.dispose();
  }

  async #prompt(
    embedding: ImageEmbedding,
    roi: Box,
    points: SamPoint[],
    offset: Float32Array,
    mask?: Plane,
  ): Promise<DecoderOutput> {
    const withMask = mask !== undefined;
    const session = await this.#session(`prompting ${withMask}`, () =>
      promptingProgram(this.#weights, this.#across, withMask, this.#forClicks),
    );
    const prompts = promptTokens(this.#weights, points);
    const places = column(placesOf(roi, this.#across));
    const feeds = { ...embedding, places, prompts, offset: row(offset), mask: mask && maskRows(mask) };
    return (await this.#decode(session, [roi], feeds))[0];
  }

  async #track(requests: TrackingRequest[]): Promise<DecoderOutput[]> {
    using scope = new TensorScope();
    const isBatch = requests.length > 1;
    const session = await this.#session(`tracking ${isBatch}`, () =>
      trackingProgram(this.#weights, this.#across, isBatch),
    );
    const feeds = trackingFeeds(requests, { runtime: this.#runtime, heads: this.#heads, across: this.#across, scope });
    return await this.#decode(
      session,
      requests.map(({ roi }) => roi),
      feeds,
    );
  }

  async #decode(session: Session<'result'>, rois: Box[], feeds: Feeds): Promise<DecoderOutput[]> {
    using result = (await session.run(feeds)).result;
    const numbers = await result.read();
    // An overflow would otherwise pass for an object that is out of view.
    if (this.#runtime.hasFp16 && !numbers.every(Number.isFinite)) {
      throw new MaskreelError('device-lost', 'The graphics card’s 16-bit numbers overflowed with this model.');
    }
    return this.#heads.outputsOf(numbers, rois);
  }

  async #memorise(requests: MemoryRequest[]): Promise<SamMemory[]> {
    const [{ embedding, roi, present }] = requests;
    // A program for our kernels compiles nothing, so each size of ROI can have its own.
    const size = this.#batches ? undefined : roi;
    const describe = (): Program<'values'> => memoryEncoder(this.#weights, this.#across ** 2, size);
    const session = await this.#session(`memory ${size?.width} ${size?.height}`, describe);
    const occlusion = present
      ? new Float32Array(MEMORY_WIDTH)
      : this.#weights.get('occlusion_spatial_embedding_parameter').data;
    const feeds = { ...memoryFeeds(requests, this.#across), coarse: embedding.coarse, occlusion: row(occlusion) };
    using all = (await session.run(feeds)).values;
    const rows = requests.map((request) => request.roi.width * request.roi.height);
    return this.#runtime.split(all, rows).map((values, index) => ({ roi: requests[index].roi, values }));
  }

  #session<Output extends string>(name: string, describe: () => Program<Output>): Promise<Session<Output>> {
    if (!this.#sessions.has(name)) {
      const tokens = this.#across ** 2;
      const most = { cells: this.#order.cells, places: tokens, memory: (MOST_FRAMES + 1) * tokens };
      const loading = loadProgram(this.#runtime, describe(), { exact: this.#exact, most });
      this.#sessions.set(name, loading);
      loading.catch(() => this.#sessions.delete(name));
    }
    return this.#sessions.get(name) as Promise<Session<Output>>;
  }
}

export function samNetwork(runtime: Runtime, weights: Weights): SamNetwork {
  const variant = variantOf(weights).name;
  return {
    name: `SAM 2.1 ${variant}`,
    variant,
    atSize: (side, options) => new SamSessions(runtime, weights, side, options),
  };
}

import { type Box, scaledBox, wholeBox } from '../../base/geometry.ts';
import { emptyPlane } from '../../masks/resample.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';
import type { Runtime, Session } from '../../runtime/contract.ts';
import { type HostTensor, TensorScope } from '../../runtime/tensor.ts';
import { loadProgram } from '../graph/lowering.ts';
import { column, type Program } from '../graph/matrix.ts';
import { pixelRows } from '../parts/pixels.ts';
import type { Weights } from '../weights/weights.ts';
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
  type SamPoint,
  TOKEN,
} from './contract.ts';
import { imageEncoder, partFeeds, tokenOrderOf, variantOf } from './image-encoder.ts';
import { MEMORY_WIDTH, WIDTH } from './layers.ts';
import { maskBlocks, memoryEncoder } from './memory-encoder.ts';
import { promptingProgram, trackingProgram } from './programs.ts';
import { maskRows, promptTokens } from './prompt-encoder.ts';
import { TokenHeads } from './token-heads.ts';
import { CELL, type TokenOrder } from './token-order.ts';

/** The most frames that one object recalls at once: recent ones, and references. */
const MOST_FRAMES = MOST_RECENT_FRAMES + 6;
/** A pointer enters memory as so many rows. */
const POINTER_ROWS = WIDTH / MEMORY_WIDTH;

type Feeds = Parameters<Session['run']>[0];

const row = (data: Float32Array): HostTensor => ({ data, shape: [1, data.length] });

function stacked(rows: Float32Array[], columns: number): HostTensor<Float32Array> {
  const data = new Float32Array(rows.reduce((length, part) => length + part.length, 0));
  rows.reduce((at, part) => (data.set(part, at), at + part.length), 0);
  return { data, shape: [data.length / columns, columns] };
}

/** Each program is loaded when it is first needed. */
export class SamSessions implements SamGraphs {
  readonly side: number;
  readonly #runtime: Runtime;
  readonly #weights: Weights;
  readonly #exact: boolean;
  readonly #heads: TokenHeads;
  readonly #order: TokenOrder;
  readonly #whole: Box;
  /** In tokens. */
  readonly #across: number;
  readonly #sessions = new Map<string, Promise<Session>>();

  /** `side` is a multiple of 32. `exact` computes in 32-bit floats throughout. */
  constructor(runtime: Runtime, weights: Weights, side: number, { exact = false } = {}) {
    this.side = side;
    this.#runtime = runtime;
    this.#weights = weights;
    this.#exact = exact;
    this.#heads = new TokenHeads(weights);
    this.#order = tokenOrderOf(weights, side);
    this.#across = side / TOKEN;
    this.#whole = wholeBox({ width: this.#across, height: this.#across });
  }

  partHolding(roi: Box): Box {
    return scaledBox(this.#order.partHolding(scaledBox(roi, TOKEN / CELL)), CELL / TOKEN);
  }

  async encodeImage(image: RgbaImage, part = this.#whole): Promise<ImageEmbedding> {
    const session = await this.#session('encoder', () => imageEncoder(this.#weights, this.side));
    return session.run({ pixels: pixelRows(image), ...partFeeds(this.#order, scaledBox(part, TOKEN / CELL)) });
  }

  async attendAndDecode(
    embedding: ImageEmbedding,
    roi: Box,
    { references, recent, pointers }: MemoryBank,
  ): Promise<DecoderOutput> {
    using scope = new TensorScope();
    const session = await this.#session('tracking', () => trackingProgram(this.#weights, this.#across));
    const frames = [...references, ...recent];
    const [places, times] = [frames.flatMap((frame) => this.#placesOf(frame.roi)), [] as number[]];
    frames.forEach(({ values }, index) => {
      const age = index < references.length ? MOST_RECENT_FRAMES : index - references.length;
      for (let token = 0; token < values.shape[0]; token++) times.push(age);
    });
    for (let index = 0; index < POINTER_ROWS * pointers.length; index++) {
      places.push(this.#across ** 2);
      times.push(MOST_RECENT_FRAMES + 1 + Math.floor(index / POINTER_ROWS));
    }
    const pointed = stacked(
      pointers.map(({ pointer }) => pointer),
      MEMORY_WIDTH,
    );
    const parts = [...frames.map(({ values }) => values), scope.own(this.#runtime.tensor(pointed.data, pointed.shape))];
    const ages = this.#weights.get('memory_temporal_positional_encoding').data;
    return await this.#decode(session, roi, {
      ...embedding,
      memory: scope.own(this.#runtime.concat(parts)),
      memoryPlaces: column(places),
      memoryTimes: column(times),
      times: stacked([ages, ...pointers.map(({ distance }) => this.#heads.time(distance))], MEMORY_WIDTH),
    });
  }

  decode(embedding: ImageEmbedding, points: SamPoint[], previous?: Plane): Promise<DecoderOutput> {
    return this.#prompt(embedding, this.#whole, points, this.#weights.get('no_memory_embedding').data, previous);
  }

  async encodeMemory({ coarse }: ImageEmbedding, roi: Box, mask: Plane, present: boolean): Promise<SamMemory> {
    const describe = (): Program<'values'> => memoryEncoder(this.#weights, this.#across ** 2, roi);
    const session = await this.#session(`memory ${roi.width} ${roi.height}`, describe);
    const occlusion = present
      ? new Float32Array(MEMORY_WIDTH)
      : this.#weights.get('occlusion_spatial_embedding_parameter').data;
    const feeds = { coarse, places: column(this.#placesOf(roi)), mask: maskBlocks(mask), occlusion: row(occlusion) };
    return { roi, ...(await session.run(feeds)) };
  }

  async pointerOf(embedding: ImageEmbedding, roi: Box, mask: Plane): Promise<Float32Array> {
    if (!mask.data.some((value) => value > 0)) return this.#heads.noObject;
    const [{ data: kernel }, { data: bias }] = ['weight', 'bias'].map((part) =>
      this.#weights.get(`mask_downsample.${part}`),
    );
    const small = emptyPlane({ width: mask.width / LOGIT, height: mask.height / LOGIT });
    small.data.fill(bias[0]);
    for (let y = 0, i = 0; y < mask.height; y++) {
      const [line, taps] = [Math.floor(y / LOGIT) * small.width, (y % LOGIT) * LOGIT];
      for (let x = 0; x < mask.width; x++)
        small.data[line + Math.floor(x / LOGIT)] += kernel[taps + (x % LOGIT)] * mask.data[i++];
    }
    return bestOf((await this.#prompt(embedding, roi, [], new Float32Array(WIDTH), small)).multimask).pointer();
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
      promptingProgram(this.#weights, this.#across, withMask),
    );
    const prompts = promptTokens(this.#weights, points);
    return this.#decode(session, roi, { ...embedding, prompts, offset: row(offset), mask: mask && maskRows(mask) });
  }

  async #decode(session: Session<'result'>, roi: Box, feeds: Feeds): Promise<DecoderOutput> {
    using result = (await session.run({ ...feeds, places: column(this.#placesOf(roi)) })).result;
    return this.#heads.outputOf(await result.read(), roi);
  }

  #placesOf({ x, y, width, height }: Box): number[] {
    return Array.from(
      { length: width * height },
      (_, i) => (y + Math.floor(i / width)) * this.#across + x + (i % width),
    );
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
  return { name: `SAM 2.1 ${variant}`, variant, atSize: (side) => new SamSessions(runtime, weights, side) };
}

import { type Box, type Size, wholeBox } from '../../../base/geometry.ts';
import { deblurred } from '../../../masks/logits.ts';
import type { Plane, RgbaImage } from '../../../masks/types.ts';
import type { Runtime } from '../../../runtime/contract.ts';
import {
  elementCount,
  type HostTensor,
  retainAll,
  type Tensor,
  type Tensors,
  TensorScope,
} from '../../../runtime/tensor.ts';
import type {
  Decoded,
  EncodedValue,
  FrameFeatures,
  KeyValueBank,
  RecurrentState,
  TrackerGraphs,
} from '../../contract.ts';
import type { Weights } from '../../weights/weights.ts';
import { type Backbone, PATCH } from '../backbone/backbone.ts';
import { KEY_CHANNELS, TOKEN_CHANNELS } from '../frame-head.ts';
import { mapShape, PATCH_ON_CANVAS, scaledSize } from '../grid.ts';
import { loadTrackerSessions, type TrackerSessions } from './sessions.ts';
import { KEY_MOMENTS } from './value-encoder.ts';

/** The decoder's logits are as if blurred twice by so much. */
const BLUR = 1 / 4;
const NO_MOMENTS = { data: new Float32Array(elementCount(KEY_MOMENTS)), shape: KEY_MOMENTS };
const zeroRow = (channels: number): HostTensor => ({ data: new Float32Array(channels), shape: [1, channels] });
const NOTHING_BEFORE = { keyBefore: zeroRow(KEY_CHANNELS), tokensBefore: zeroRow(TOKEN_CHANNELS) };

/** Soft aggregation doubles a lone object's logit. Halving it again keeps doubtful parts, such as strings, in memory. */
function soften(probability: number): number {
  const root = Math.sqrt(probability);
  return root / (root + Math.sqrt(Math.max(0, 1 - probability)));
}

/** The light tracker at one size. An object's state is its latest frame's key and value, and running moments. */
export class LightTrackerGraphs implements TrackerGraphs {
  readonly grid: Size;
  readonly imageSize: Size;
  readonly canvas: Size;
  readonly picture: Box;
  readonly #backbone: Pick<Backbone, 'encode'>;
  readonly #sessions: TrackerSessions;

  private constructor(backbone: Pick<Backbone, 'encode'>, sessions: TrackerSessions, grid: Size) {
    this.#backbone = backbone;
    this.#sessions = sessions;
    this.grid = grid;
    this.imageSize = scaledSize(grid, PATCH);
    this.canvas = scaledSize(grid, PATCH_ON_CANVAS);
    this.picture = wholeBox(this.canvas);
  }

  static async build(
    runtime: Runtime,
    backbone: Pick<Backbone, 'encode'>,
    head: Weights,
    grid: Size,
  ): Promise<LightTrackerGraphs> {
    return new LightTrackerGraphs(backbone, await loadTrackerSessions(runtime, head, grid), grid);
  }

  encodeKey(image: RgbaImage): Promise<FrameFeatures> {
    return this.#encode(image, NOTHING_BEFORE);
  }

  encodeCells(image: RgbaImage, cells: Int32Array, { key, tokens }: FrameFeatures): Promise<FrameFeatures> {
    return this.#encode(image, { keyBefore: key, tokensBefore: tokens }, cells);
  }

  expand(cached: FrameFeatures): Promise<Tensors> {
    return this.#sessions.expand.run(cached);
  }

  async encodeValue(
    frame: FrameFeatures,
    masks: Plane[],
    states: (RecurrentState | undefined)[],
  ): Promise<EncodedValue[]> {
    using scope = new TensorScope();
    const encoded: EncodedValue[] = [];
    for (const [slot, { data }] of masks.entries()) {
      const mask = { data: data.map(soften), shape: mapShape(1, this.grid, PATCH_ON_CANVAS) };
      const feeds = { ...frame, mask, runningBefore: states[slot]?.running ?? NO_MOMENTS };
      const { summary, ...state } = scope.own(await this.#sessions.value.run(feeds));
      encoded.push({ value: state.value, summary, state: { ...state, previousKey: frame.key } });
    }
    return retainAll(encoded);
  }

  async carry(frame: FrameFeatures, masks: Plane[], states: RecurrentState[]): Promise<RecurrentState[]> {
    using scope = new TensorScope();
    return scope.own(await this.encodeValue(frame, masks, states)).map(({ state }) => retainAll(state));
  }

  /** Only finds the matches. Their values are gathered by `decode`, which saves a run for each object. */
  async readMemory(
    { key }: FrameFeatures,
    bank: KeyValueBank,
    states: RecurrentState[],
    topK: number,
  ): Promise<{ readouts: Tensors[]; usage: Tensor }> {
    using scope = new TensorScope();
    const { matching } = this.#sessions;
    const { usage, ...matches } = scope.own(await matching.memory(key, bank.keys, bank.referenceElements, topK));
    // Objects nearly always have the same previous frame.
    const lastMatches = new Map<Tensor, Tensors>();
    for (const previousKey of new Set(states.map((state) => state.previousKey))) {
      lastMatches.set(previousKey, scope.own(await matching.previous(key, previousKey)));
    }
    const readouts = states.map(({ previousKey }, slot) => ({
      ...matches,
      ...lastMatches.get(previousKey),
      values: bank.values[slot],
      summary: bank.summaries![slot],
    }));
    return retainAll({ readouts, usage });
  }

  async decode(frame: FrameFeatures, readouts: Tensors[], states: RecurrentState[]): Promise<Decoded[]> {
    using scope = new TensorScope();
    const results = [];
    for (const [slot, readout] of readouts.entries()) {
      results.push(scope.own(await this.#sessions.segment.run({ ...frame, ...readout, ...states[slot] })));
    }
    // All at once: in Firefox each readback waits about 100 ms (https://bugzil.la/1870699).
    const decoded = results.map(async ({ logits, quality }, slot) => {
      const [data, [expected]] = await Promise.all([logits.read(), quality.read()]);
      return { logits: { ...this.canvas, data }, quality: expected, state: states[slot] };
    });
    return retainAll(await Promise.all(decoded));
  }

  sharpen(logits: Plane): Plane {
    return deblurred(deblurred(logits, BLUR), BLUR);
  }

  async dispose(): Promise<void> {
    for (const session of Object.values(this.#sessions)) await session.dispose();
  }

  async #encode(
    image: RgbaImage,
    before: Record<string, Tensor | HostTensor>,
    cells?: Int32Array,
  ): Promise<FrameFeatures> {
    using scope = new TensorScope();
    const places = Int32Array.from({ length: this.grid.width * this.grid.height }, (_, i) => i + (cells?.length ?? 0));
    cells?.forEach((cell, row) => (places[cell] = row));
    const encoded = scope.own(await this.#backbone.encode(image, cells));
    return await this.#sessions.frame.run({ ...encoded, ...before, places: { data: places, shape: [places.length] } });
  }
}

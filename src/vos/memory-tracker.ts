import type { Size } from '../base/geometry.ts';
import { uncrop } from '../masks/cropped.ts';
import { cropPlane, emptyPlane, mapPlane, pastePlane, resizePlane } from '../masks/resample.ts';
import type { Plane } from '../masks/types.ts';
import type { FrameFeatures, MemorySettings, Tracker, TrackerGraphs } from '../networks/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import { releaseAll, retainAll, TensorScope } from '../runtime/tensor.ts';
import { logOdds } from './aggregate.ts';
import { ALTERATIONS } from './augmentation.ts';
import type {
  ClipFrames,
  ClipTracker,
  FrameTask,
  GivenMasks,
  MemoryGauges,
  ObjectPrediction,
  PassOutline,
} from './contract.ts';
import { liesWithin } from './focus.ts';
import { FrameEncoder } from './frame-encoder.ts';
import { InferenceCore, type LabelledFrame, type CanvasMasks } from './inference-core.ts';
import { type Keyed, keyedPart } from './similarity.ts';

interface MemoryTrackerOptions {
  runtime: Runtime;
  tracker: Tracker;
  graphs: TrackerGraphs;
  clip: ClipFrames;
  source: Size;
  cacheBytes: number;
}

function nearest(frames: number[], to: number): number {
  return frames.reduce((best, frame) => (Math.abs(frame - to) < Math.abs(best - to) ? frame : best));
}

/** A network with XMem++'s memory on one clip: it feeds `InferenceCore` with frames and masks, and caches features. */
export class MemoryTracker implements ClipTracker {
  readonly #core: InferenceCore;
  readonly #frames: FrameEncoder;
  readonly #graphs: TrackerGraphs;
  readonly #defaults: MemorySettings;
  readonly #source: Size;
  #marked: PassOutline['marked'] = new Map();
  #onKeys?: (frame: number, keys: Keyed) => void;

  constructor({ runtime, tracker, graphs, clip, source, cacheBytes }: MemoryTrackerOptions) {
    this.#core = new InferenceCore(runtime, graphs, tracker.defaults, tracker.similarityScale);
    this.#frames = new FrameEncoder(graphs, clip, cacheBytes);
    this.#graphs = graphs;
    this.#defaults = tracker.defaults;
    this.#source = source;
  }

  get gauges(): MemoryGauges {
    return { ...this.#core.memory.sizes, cachedFrames: this.#frames.cache.size, cacheBytes: this.#frames.cache.bytes };
  }

  get grid(): Size {
    return this.#graphs.grid;
  }

  configure(memory: Partial<MemorySettings>): void {
    const changes = Object.entries(memory).filter(([, value]) => value !== undefined);
    this.#core.settings = { ...this.#defaults, ...Object.fromEntries(changes) };
  }

  setReference(frame: number, masks: GivenMasks | undefined, augment: boolean): Promise<void> {
    return this.#core.setReference(frame, masks ? this.#views(frame, masks, augment) : []);
  }

  begin({ frames, continues, marked }: PassOutline): void {
    if (!continues) {
      this.#core.clearStates();
      this.#frames.focus.clear();
    }
    this.#frames.cache.awaited = new Set(frames);
    this.#marked = marked;
  }

  async step({ frame, upcoming, objects, given }: FrameTask): Promise<ObjectPrediction[]> {
    using scope = new TensorScope();
    for (const id of objects.filter((object) => !given?.has(object))) {
      this.#core.prime(id, nearest(this.#marked.get(id)!, frame));
    }
    this.#frames.cache.awaited.delete(frame);
    const onCanvas = given && (await this.#toCanvas(given));
    const cached = this.#noted(frame, await this.#frames.next(frame, upcoming));
    const features = scope.own(await this.#expand(cached));
    const cells = this.#frames.cellsOf(cached);
    const segmentation = await this.#core.step(frame, features, objects, onCanvas, async (first) =>
      cells && !liesWithin(first, cells, this.grid)
        ? scope.own(await this.#expand(await this.#cached(frame)))
        : undefined,
    );
    if (this.#graphs.encodeCells) this.#frames.focus.see(frame, segmentation);
    const { background, masks, quality } = segmentation;
    return [...quality].map(([id, expected]) => {
      const logits = cropPlane(logOdds(masks.get(id)!, background), this.#graphs.picture);
      return { id, quality: expected, logits: this.#graphs.sharpen?.(logits) ?? logits };
    });
  }

  forget(): void {
    this.#core.clearMemory();
  }

  async prefetch(from: number, frameCount: number): Promise<boolean> {
    const length = Math.min(frameCount, this.#frames.cache.capacity);
    const wanted = Array.from({ length }, (_, step) => (from + step) % frameCount);
    const frame = wanted.find((candidate) => !this.#frames.cache.has(candidate));
    if (frame === undefined) return false;
    this.#frames.cache.awaited = new Set(wanted);
    releaseAll(await this.#cached(frame));
    return true;
  }

  async keysOf(frame: number): Promise<Keyed> {
    using scope = new TensorScope();
    return retainAll(keyedPart(scope.own(await this.#cached(frame))));
  }

  watchKeys(listener: (frame: number, keys: Keyed) => void): void {
    this.#onKeys = listener;
  }

  async dispose(): Promise<void> {
    await this.#frames.dispose();
    await this.#core.dispose();
  }

  /** What the cache keeps of a frame; the caller releases it. */
  async #cached(frame: number): Promise<FrameFeatures> {
    return this.#noted(frame, await this.#frames.whole(frame));
  }

  #noted(frame: number, features: FrameFeatures): FrameFeatures {
    if (!this.#frames.cellsOf(features)) this.#onKeys?.(frame, keyedPart(features));
    return features;
  }

  async #toCanvas(masks: GivenMasks, alter: (mask: Plane) => Plane = (mask) => mask): Promise<CanvasMasks> {
    const { canvas, picture } = this.#graphs;
    const placed: CanvasMasks = new Map();
    for (const [id, mask] of masks) {
      const matte = uncrop(await mask?.read(), this.#source);
      const shares = mapPlane(resizePlane(matte, picture, 'area'), (share) => share / 255);
      placed.set(id, pastePlane(emptyPlane(canvas), alter(shares), picture));
    }
    return placed;
  }

  async *#views(frame: number, masks: GivenMasks, augment: boolean): AsyncIterable<LabelledFrame> {
    using scope = new TensorScope();
    yield { features: scope.own(await this.#expand(await this.#cached(frame))), masks: await this.#toCanvas(masks) };
    if (!augment) return;
    const image = await this.#frames.image(frame);
    for (const alteration of ALTERATIONS) {
      using copy = new TensorScope();
      const features = copy.own(await this.#expand(await this.#graphs.encodeKey(alteration.image(image))));
      yield { features, masks: await this.#toCanvas(masks, alteration.mask) };
    }
  }

  /** Takes over `cached`. */
  async #expand(cached: FrameFeatures): Promise<FrameFeatures> {
    try {
      return { ...(await this.#graphs.expand?.(cached)), ...retainAll(cached) };
    } finally {
      releaseAll(cached);
    }
  }
}

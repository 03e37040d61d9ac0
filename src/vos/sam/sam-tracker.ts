import { mapConcurrently } from '../../base/concurrently.ts';
import { sideOf, type Size, wholeBox } from '../../base/geometry.ts';
import { areaOf } from '../../masks/cropped.ts';
import { maskProbabilityOf } from '../../masks/logits.ts';
import { emptyPlane, mapPlane, resizePlane } from '../../masks/resample.ts';
import type { ObjectId } from '../../masks/types.ts';
import { LOGIT, type SamGraphs, TOKEN } from '../../networks/sam/contract.ts';
import { TensorScope } from '../../runtime/tensor.ts';
import type {
  ClipFrames,
  ClipTracker,
  FrameTask,
  GivenMask,
  GivenMasks,
  MemoryGauges,
  ObjectPrediction,
  PassOutline,
} from '../contract.ts';
import type { Keyed } from '../similarity.ts';
import { EmbeddingCache } from './embedding-cache.ts';
import { GivenMaskEncoder } from './given-masks.ts';
import { Locator, OBJECTS_AT_ONCE, type Predictions } from './locator.ts';
import { nonOverlapping } from './non-overlap.ts';
import { ObjectState } from './object-state.ts';
import { References } from './references.ts';
import type { SamSettings } from './settings.ts';
import { Track } from './track.ts';

export interface SamTrackerOptions {
  graphs: SamGraphs;
  settings: SamSettings;
  clip: ClipFrames;
  source: Size;
  cacheBytes: number;
  /** Whether to encode the next frame before this one's masks are known, in the hope that its crop stays. */
  guessesAhead: boolean;
}

/** SAM 2.1 on one clip. Each object has a state and a memory bank, and is seen through a crop that follows it. */
export class SamTracker implements ClipTracker {
  readonly keepsObjectsApart = true;
  readonly grid: Size;
  readonly #options: SamTrackerOptions;
  readonly #cache: EmbeddingCache;
  readonly #given: GivenMaskEncoder;
  readonly #references: References;
  readonly #locator: Locator;
  readonly #checkedLocator: Locator;
  readonly #tracks = new Map<ObjectId, Track>();

  constructor(options: SamTrackerOptions) {
    const { graphs, clip, settings, cacheBytes } = (this.#options = options);
    this.grid = { width: graphs.side / TOKEN, height: graphs.side / TOKEN };
    this.#cache = new EmbeddingCache(graphs, clip, cacheBytes);
    this.#references = new References(settings.references);
    const parts = { ...options, cache: this.#cache, references: this.#references };
    this.#given = new GivenMaskEncoder(parts);
    const locating = { ...parts, given: this.#given, tracks: this.#tracks };
    this.#locator = new Locator(locating);
    this.#checkedLocator = new Locator({ ...locating, settings: { ...settings, ...settings.checked } });
  }

  get gauges(): MemoryGauges {
    return {
      referenceFrames: this.#references.size,
      workingFrames: Math.max(0, ...[...this.#tracks.values()].map(({ memory }) => memory.frames)),
      longTermElements: 0,
      cachedFrames: this.#cache.frames,
      cacheBytes: this.#cache.bytes,
    };
  }

  async setReference(frame: number, masks: GivenMasks | undefined): Promise<void> {
    this.#references.set(frame, masks);
  }

  begin({ frames, continues }: PassOutline): void {
    if (!continues) this.forget();
    this.#cache.awaited = new Set(frames);
  }

  async step(task: FrameTask): Promise<ObjectPrediction[]> {
    const {
      frame,
      upcoming: [next],
      objects,
      given,
      waiting,
      proposes,
      isChecked,
    } = task;
    const locator = isChecked ? this.#checkedLocator : this.#locator;
    const searchesLater = isChecked && next !== undefined;
    for (const id of this.#tracks.keys()) if (!objects.includes(id) && !waiting?.includes(id)) this.#end(id);
    const predicted = objects.filter((id) => !given?.has(id));
    await this.#given.prepare(new Map(objects.map((id) => [id, this.#references.chosen(id, frame)])));
    if (given) await this.#follow(frame, given);
    for (const id of predicted) if (!this.#tracks.has(id)) await this.#startUnseeded(id, frame);

    const isSought = (id: ObjectId): boolean => !searchesLater || this.#tracks.get(id)!.state.phase !== 'lost';
    const predictions = await (proposes
      ? locator.propose(frame, predicted)
      : locator.locate(frame, predicted.filter(isSought), { next, searchesLater }));
    const trusted = predicted.filter((id) => this.#tracks.get(id)!.advance(predictions.get(id)));
    // Asked for before the next frame is, so that no frame is decoded twice.
    const outlined = Promise.all(
      predicted.map(async (id) => ({ id, ...(await this.#tracks.get(id)!.draw(frame, predictions.get(id))) })),
    );
    outlined.catch(() => {});
    // The network's threads start on the next frame while this one is remembered and its edges are fitted.
    if (next !== undefined && objects.some(isSought) && !objects.some((id) => this.#references.has(next, id))) {
      locator.expect(next, objects.filter(isSought));
    }
    await mapConcurrently(trusted, OBJECTS_AT_ONCE, (id) => this.#remember(frame, id, predictions));
    this.#cache.awaited.delete(frame);
    return outlined;
  }

  forget(): void {
    for (const id of this.#tracks.keys()) this.#end(id);
    this.#locator.forget();
    this.#checkedLocator.forget();
  }

  async keysOf(frame: number): Promise<Keyed> {
    using scope = new TensorScope();
    const view = { crop: wholeBox(this.#options.source), part: wholeBox(this.grid) };
    return { key: scope.own(await this.#cache.get(frame, view)).coarse.retain() };
  }

  async dispose(): Promise<void> {
    this.forget();
    this.#references.dispose();
    await this.#cache.dispose();
  }

  /** `mask` is where the object is, or else how it looks. */
  async #start(id: ObjectId, mask: GivenMask | undefined, isThere: boolean): Promise<Track> {
    const extent = mask && { box: mask.box, area: areaOf(await mask.read()) };
    const track = new Track(this.#options, new ObjectState(extent, isThere));
    this.#end(id);
    this.#tracks.set(id, track);
    return track;
  }

  /** It is looked for in the whole frame, unless a neighbouring frame has a reference. */
  #startUnseeded(id: ObjectId, frame: number): Promise<Track> {
    return this.#start(id, this.#references.maskOf(frame - 1, id) ?? this.#references.maskOf(frame + 1, id), true);
  }

  #end(id: ObjectId): void {
    this.#tracks.get(id)?.memory.dispose();
    this.#tracks.delete(id);
  }

  /** A given mask may correct the frames before it, so the object starts afresh from it. */
  async #follow(frame: number, masks: GivenMasks): Promise<void> {
    for (const [id, mask] of masks) {
      const chosen = this.#references.chosen(id, frame);
      const { memory } = await this.#start(id, mask ?? this.#references.maskOf(chosen[0], id), mask !== undefined);
      const entry = this.#references.entryOf(frame, id);
      // Among several references, only its place in the recent frames tells which one is the last frame.
      if (entry && mask && chosen.length > 1) memory.add(entry, 1);
    }
    const seeds = [...masks].flatMap(([id, mask]) =>
      mask && !this.#references.has(frame, id) ? { id, box: mask.box } : [],
    );
    await this.#given.encode(frame, masks, seeds, (id, entry) => this.#tracks.get(id)!.memory.add(entry, 1));
  }

  async #remember(frame: number, id: ObjectId, predictions: Predictions): Promise<void> {
    using scope = new TensorScope();
    const { graphs, settings } = this.#options;
    const own = predictions.get(id)!;
    const { view, roi, logits, mask, quality } = own;
    const size = { width: LOGIT * logits.width, height: LOGIT * logits.height };
    const isSmall = mask && sideOf(mask.box) < settings.binaryBelow * sideOf(view.crop);
    const shareOf = isSmall ? (logit: number): number => Number(logit > 0) : maskProbabilityOf;
    const shares = mask
      ? mapPlane(resizePlane(nonOverlapping(own, predictions.values()), size), shareOf)
      : emptyPlane(size);
    const embedding = scope.own(await this.#cache.get(frame, view));
    const memory = scope.own(await graphs.encodeMemory(embedding, roi, shares, mask !== undefined));
    this.#tracks
      .get(id)!
      .memory.add({ frame, crop: view.crop, box: mask?.box, memory, pointer: own.pointer() }, quality);
  }
}

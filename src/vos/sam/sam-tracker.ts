import { mapConcurrently } from '../../base/concurrently.ts';
import { type Box, clipBox, fitWithin, mapBox, sideOf, type Size, unionOf, wholeBox } from '../../base/geometry.ts';
import { deblurred } from '../../masks/logits.ts';
import type { ObjectId, Plane } from '../../masks/types.ts';
import { type Recollection, type SamGraphs, TOKEN } from '../../networks/sam/contract.ts';
import { TensorScope } from '../../runtime/tensor.ts';
import type {
  ClipFrames,
  ClipTracker,
  FrameTask,
  GivenMasks,
  MemoryGauges,
  ObjectPrediction,
  PassOutline,
} from '../contract.ts';
import type { Keyed } from '../similarity.ts';
import { sharpen } from './edges.ts';
import { GivenMaskEncoder } from './given-masks.ts';
import { References } from './references.ts';
import type { SamSettings } from './settings.ts';
import { maskOf, patchOf, refound, type Sighting, sightingOf, yielding } from './sighting.ts';
import { type Moment, Trail } from './trail.ts';
import { type Framed, framed, type View } from './views.ts';
import { WindowCache } from './window-cache.ts';
import { chooseWindows, type Expectation, isCutOff, searchBox } from './windows.ts';

/** The longer side of the canvas that masks are made on. Soft edges are stored at no more. */
const LARGEST_CANVAS = 4096;
const MOST_WIDENINGS = 3;
/** One is prepared or read back while the network has another. */
const OBJECTS_AT_ONCE = 3;
/** That of bilinear enlargement. */
const BLUR = 1 / 8;
const NOWHERE: Plane = { width: 1, height: 1, data: Float32Array.of(-32) };

export interface SamTrackerOptions {
  graphs: SamGraphs;
  settings: SamSettings;
  clip: ClipFrames;
  source: Size;
  cacheBytes: number;
  /** Whether to encode the next frame before this one's masks are known, in the hope that its window stays. */
  guessesAhead: boolean;
}

/** SAM 2.1 on one clip. Each object has its references, recent frames and pointers, and is seen through a window. */
export class SamTracker implements ClipTracker {
  readonly grid: Size;
  readonly #options: SamTrackerOptions;
  readonly #canvas: Size;
  readonly #cache: WindowCache;
  readonly #given: GivenMaskEncoder;
  readonly #references = new References();
  readonly #trails = new Map<ObjectId, Trail>();
  #lastViews: View[] = [];

  constructor(options: SamTrackerOptions) {
    const { graphs, clip, source, cacheBytes } = (this.#options = options);
    this.grid = { width: graphs.side / TOKEN, height: graphs.side / TOKEN };
    this.#canvas = fitWithin(source, LARGEST_CANVAS);
    this.#cache = new WindowCache(graphs, clip, cacheBytes);
    this.#given = new GivenMaskEncoder({ ...options, cache: this.#cache, references: this.#references });
  }

  get gauges(): MemoryGauges {
    return {
      referenceFrames: this.#references.size,
      workingFrames: Math.max(0, ...[...this.#trails.values()].map(({ recent }) => recent.length)),
      longTermElements: 0,
      cachedFrames: this.#cache.frames,
      cacheBytes: this.#cache.bytes,
    };
  }

  /** XMem++'s settings mean nothing to this memory. */
  configure(): void {}

  async setReference(frame: number, masks: GivenMasks | undefined): Promise<void> {
    this.#references.set(frame, masks);
  }

  begin({ frames, continues }: PassOutline): void {
    if (!continues) this.forget();
    this.#cache.awaited = new Set(frames);
  }

  async step({ frame, upcoming: [next], objects, given }: FrameTask): Promise<ObjectPrediction[]> {
    for (const id of this.#trails.keys()) if (!objects.includes(id)) this.#endTrail(id);
    const predicted = objects.filter((id) => !given?.has(id));
    await this.#given.prepare(new Map(objects.map((id) => [id, this.#chosen(id, frame)])));
    if (given) await this.#follow(frame, given);
    const sightings = await this.#look(
      frame,
      predicted.map((id) => this.#expectationOf(id, frame)),
      next,
    );
    for (let doubts = sightings, round = 0; doubts.size > 0 && round < MOST_WIDENINGS; round++) {
      doubts = await this.#lookAgain(frame, doubts);
      for (const [id, sighting] of doubts) sightings.set(id, sighting);
    }
    for (const [id, { box }] of sightings) this.#trailOf(id).see(box);
    if (sightings.size > 0) this.#lastViews = [...new Set([...sightings.values()].map(({ view }) => view))];
    // Asked for before the next frame is, so that no frame is decoded twice.
    const predictions = Promise.all(predicted.map((id) => this.#predictionOf(frame, id, sightings.get(id)!)));
    predictions.catch(() => {});
    // The network's threads start on the next frame while this one is remembered and its edges are fitted.
    if (next !== undefined && objects.length > 0 && !objects.some((id) => this.#references.has(next, id))) {
      const expectations = objects.map((id) => this.#expectationOf(id, next));
      this.#cache.expect(next, this.#groups(next, expectations)[0].view);
    }
    await this.#remember(frame, sightings);
    this.#cache.awaited.delete(frame);
    return predictions;
  }

  forget(): void {
    for (const id of this.#trails.keys()) this.#endTrail(id);
    this.#lastViews = [];
  }

  /** Windows follow the masks, so no frame can be encoded before its turn. */
  async prefetch(): Promise<boolean> {
    return false;
  }

  async keysOf(frame: number): Promise<Keyed> {
    using scope = new TensorScope();
    const view = { window: wholeBox(this.#options.source), part: wholeBox(this.grid) };
    return { key: scope.own(await this.#cache.get(frame, view)).coarse.retain() };
  }

  /** Tracking sees windows, whose keys cannot be compared between frames. */
  watchKeys(): void {}

  async dispose(): Promise<void> {
    this.forget();
    this.#references.dispose();
    await this.#cache.dispose();
  }

  #groups(frame: number, expectations: Expectation[]): Framed[] {
    const [{ graphs, source, settings }, cached, last] = [this.#options, this.#cache.viewsOn(frame), this.#lastViews];
    const known = [...cached, ...last].map(({ window }) => window);
    const placed = expectations.map((one) => ({ ...one, anywhere: this.#trailOf(one.id).missing > 0 }));
    return chooseWindows(placed, source, settings, known).map((group) =>
      framed(group, { graphs, reach: settings.reach, cached, last }),
    );
  }

  #chosen(id: ObjectId, frame: number): number[] {
    return this.#references.chosen(id, frame, this.#options.settings.references);
  }

  /** The largest that an object is in the references that it recalls, or was when last seen. */
  #usualSide(id: ObjectId, frame: number): number {
    const boxes = this.#chosen(id, frame).map((reference) => this.#references.boxOf(reference, id));
    return Math.max(...[...boxes, this.#trailOf(id).lastBox].map((box) => (box ? sideOf(box) : 0)));
  }

  #trailOf(id: ObjectId): Trail {
    if (!this.#trails.has(id)) this.#trails.set(id, new Trail());
    return this.#trails.get(id)!;
  }

  #endTrail(id: ObjectId): void {
    this.#trails.get(id)?.dispose();
    this.#trails.delete(id);
  }

  #expectationOf(id: ObjectId, frame: number): Expectation {
    const trail = this.#trails.get(id);
    if (trail?.expected) {
      const { expected, lastBox, missing } = trail;
      return { id, box: missing > 0 ? searchBox(lastBox!, missing, this.#options.source) : expected };
    }
    return { id, box: this.#references.boxOf(frame - 1, id) ?? this.#references.boxOf(frame + 1, id) };
  }

  /** A given mask may correct the frames before it, so the object starts afresh from it. */
  async #follow(frame: number, masks: GivenMasks): Promise<void> {
    const { recent } = this.#options.settings;
    for (const [id, mask] of masks) {
      // The search for an absent object goes by the size and place that it last had.
      const last = this.#trails.get(id)?.lastBox ?? this.#references.boxOf(this.#chosen(id, frame)[0], id);
      this.#endTrail(id);
      this.#trailOf(id).see(mask?.box);
      if (!mask) this.#trailOf(id).lastBox = last;
      const moment = this.#references.momentOf(frame, id);
      // Among several references, only its place in the recent frames tells which one is the last frame.
      if (moment && mask && this.#chosen(id, frame).length > 1) this.#trailOf(id).remember(moment, recent);
    }
    const seeds = [...masks].flatMap(([id, mask]) =>
      mask && !this.#references.has(frame, id) ? { id, box: mask.box } : [],
    );
    await this.#given.encode(frame, masks, seeds, (id, moment) => this.#trailOf(id).remember(moment, recent));
  }

  async #recollectionOf(id: ObjectId, frame: number, window: Box): Promise<Recollection> {
    const references: Moment[] = [];
    const { recent, pointers, expected } = this.#trailOf(id);
    for (const reference of this.#chosen(id, frame))
      references.push(await this.#given.momentFor(id, reference, window, expected));
    return {
      references: references.map(({ memory }) => memory),
      recent: recent.map(({ memory }) => memory),
      pointers: [...references, ...pointers].map((one) => ({
        pointer: one.pointer,
        distance: Math.abs(frame - one.frame),
      })),
    };
  }

  async #look(frame: number, expectations: Expectation[], next?: number): Promise<Map<ObjectId, Sighting>> {
    const { graphs, settings, guessesAhead } = this.#options;
    const sightings = new Map<ObjectId, Sighting>();
    const groups = this.#groups(frame, expectations);
    for (const [index, { view, members }] of groups.entries()) {
      using scope = new TensorScope();
      const arriving = this.#cache.get(frame, view);
      if (index + 1 < groups.length) this.#cache.expect(frame, groups[index + 1].view);
      const features = scope.own(await arriving);
      if (guessesAhead && next !== undefined && groups.length === 1 && this.#cache.viewsOn(next).length === 0) {
        this.#cache.expect(next, view);
      }
      const seen = await mapConcurrently(members, OBJECTS_AT_ONCE, async ({ id, area, lost }) => {
        const trail = this.#trailOf(id);
        const proposals = await graphs.track(features, area, await this.#recollectionOf(id, frame, view.window));
        const sighting = sightingOf(proposals, view, area, this.grid.width);
        const isLost = lost || trail.missing > 0;
        return isLost ? refound(sighting, this.#usualSide(id, frame), settings.leastQuality) : sighting;
      });
      members.forEach(({ id }, slot) => sightings.set(id, seen[slot]));
    }
    return sightings;
  }

  /** Widens the view of each object that has just gone, or that reaches past what was looked at, and closes in on a glimpse. → those found. */
  async #lookAgain(frame: number, sightings: Map<ObjectId, Sighting>): Promise<Map<ObjectId, Sighting>> {
    const { source, settings } = this.#options;
    const expectations = [...sightings].flatMap(([id, { box, glimpse, seen, logits }]): Expectation[] => {
      const { missing, expected } = this.#trailOf(id);
      if (glimpse && sideOf(seen) > 1.5 * sideOf(chooseWindows([{ id, box: glimpse }], source, settings)[0].window))
        return [{ id, box: glimpse, lost: true }];
      if (!box) return missing === 0 && sideOf(seen) < sideOf(source) - 1 ? [{ id, lost: true }] : [];
      return isCutOff(box, seen, source, seen.width / logits.width)
        ? [{ id, box: unionOf([box, expected ?? box]) }]
        : [];
    });
    return new Map([...(await this.#look(frame, expectations))].filter(([, { box, glimpse }]) => box ?? glimpse));
  }

  async #remember(frame: number, sightings: Map<ObjectId, Sighting>): Promise<void> {
    const { graphs, settings } = this.#options;
    await mapConcurrently([...sightings], OBJECTS_AT_ONCE, async ([id, sighting]) => {
      const { view, area, box, quality } = sighting;
      if ((box ? quality : 0) < settings.leastQuality) return;
      using scope = new TensorScope();
      const features = scope.own(await this.#cache.get(frame, view));
      const mask = maskOf(yielding(sighting, sightings.values()));
      const memory = scope.own(await graphs.remember(features, area, mask, box !== undefined));
      this.#trailOf(id).remember({ frame, window: view.window, memory, pointer: sighting.pointer() }, settings.recent);
    });
  }

  async #predictionOf(frame: number, id: ObjectId, sighting: Sighting): Promise<ObjectPrediction> {
    const [{ clip, source, settings }, canvas, { quality }] = [this.#options, this.#canvas, sighting];
    if (!sighting.box) return { id, quality, logits: NOWHERE, within: { at: { x: 0, y: 0 }, canvas } };
    const coarse = settings.sharpens ? deblurred(sighting.logits, BLUR) : sighting.logits;
    const { logits, box, cell } = patchOf({ ...sighting, logits: coarse, box: sighting.box }, source, canvas);
    const within = { at: { x: box.x, y: box.y }, canvas };
    if (!settings.sharpens) return { id, quality, logits, within };
    const crop = clipBox(mapBox(box, canvas, wholeBox(source)), wholeBox(source));
    const picture = await clip.pixels(frame, { crop, size: { width: box.width, height: box.height } });
    return { id, quality, logits: sharpen(logits, picture, cell), within };
  }
}

/** Mattes the frames of a clip. This is the place to start reading. */
import { LRUCache } from 'lru-cache';
import { type Box, overlapOf, widenBox } from '../base/geometry.ts';
import { boundsOf, cropLabels, emptyLabels, pasteLabels } from '../masks/label-map.ts';
import { cropImage } from '../masks/resample.ts';
import type { LabelMap, Matte, RgbaImage } from '../masks/types.ts';
import { alphaReachOf } from './alpha.ts';
import { type MattedObject, softWidths } from './soft-widths.ts';
import type { Solver } from './solver.ts';
import type { Matted } from './steady.ts';

/** Only hard masks are read, so that marked and tracked frames are treated alike. */
interface Scene {
  image(frame: number): Promise<RgbaImage>;
  labels(frame: number, objects: readonly MattedObject[]): Promise<LabelMap>;
  /** Changes with the frame's masks. Undefined if there is no such frame, or none of these objects is on it. */
  revision(frame: number, objects: readonly MattedObject[]): number | string | undefined;
}

/** Alpha within a box of the frame. It is 0 elsewhere. */
interface Patch {
  box: Box;
  alpha: Matte;
}

/** Room around a patch for motion, and for samples of the background. */
const MARGIN = 48;
const CACHE_BYTES = 64 * 2 ** 20;
/** The frame, its neighbours, and one ahead. */
const CACHED_IMAGES = 4;

export class Cutter {
  readonly #scene: Scene;
  readonly #solver: Solver;
  readonly #images = new LRUCache<number, Promise<RgbaImage>>({ max: CACHED_IMAGES });
  readonly #patches = new LRUCache<string, Promise<Patch | undefined>>({ maxSize: CACHE_BYTES });

  constructor(scene: Scene, solver: Solver) {
    this.#scene = scene;
    this.#solver = solver;
  }

  /** Shared, and not to be changed. */
  image(frame: number): Promise<RgbaImage> {
    const image = this.#images.get(frame) ?? this.#scene.image(frame);
    this.#images.set(frame, image);
    image.catch(() => this.#images.delete(frame));
    return image;
  }

  /** The alpha of the objects as one, so that no seam shows where they touch. */
  async matte(frame: number, objects: readonly MattedObject[]): Promise<Matte> {
    const frames = [frame - 1, frame, frame + 1];
    const isPresent = this.#scene.revision(frame, objects) !== undefined;
    const patches = isPresent ? await Promise.all(frames.map((each) => this.#patch(each, objects))) : [];
    const matte = emptyLabels(await this.image(frame));
    const [before, now, after] = patches;
    if (now && before && after) {
      const box = widenBox(now.box, MARGIN, matte);
      const [earlier, current, later] = await Promise.all(frames.map((each, k) => this.#part(each, patches[k]!, box)));
      pasteLabels(matte, await this.#solver.steadyAlpha(current, earlier, later), box);
    } else if (now) pasteLabels(matte, now.alpha, now.box);
    return matte;
  }

  /** Starts on what `matte` will need for this frame, so that another worker has something to do meanwhile. */
  prepare(frame: number, objects: readonly MattedObject[]): void {
    // Whoever comes to need it meets the failure.
    this.#patch(frame + 1, objects).catch(() => {});
  }

  /** The frame, with the background's colour taken out wherever `matte` is soft. */
  async foreground(frame: number, matte: Matte): Promise<RgbaImage> {
    const image = await this.image(frame);
    const result = { width: image.width, height: image.height, data: image.data.slice() };
    const bounds = boundsOf(matte);
    if (!bounds) return result;
    const box = widenBox(bounds, MARGIN, matte);
    const { data } = await this.#solver.estimateForeground(cropImage(image, box), cropLabels(matte, box));
    for (let y = 0, row = 4 * box.width; y < box.height; y++) {
      result.data.set(data.subarray(y * row, (y + 1) * row), 4 * ((box.y + y) * image.width + box.x));
    }
    return result;
  }

  async #patch(frame: number, objects: readonly MattedObject[]): Promise<Patch | undefined> {
    const revision = this.#scene.revision(frame, objects);
    if (revision === undefined) return undefined;
    const key = JSON.stringify([frame, revision, objects.map(({ id, band }) => [id, band])]);
    const pending = this.#patches.get(key) ?? this.#estimate(frame, objects);
    if (!this.#patches.has(key)) this.#patches.set(key, pending, { size: key.length });
    try {
      const patch = await pending;
      // Capped, so that the patches of the cached images fit however large they are.
      const size = Math.min(key.length + (patch?.alpha.data.length ?? 0), CACHE_BYTES / CACHED_IMAGES);
      this.#patches.set(key, Promise.resolve(patch), { size });
      return patch;
    } catch (error) {
      this.#patches.delete(key);
      throw error;
    }
  }

  async #estimate(frame: number, objects: readonly MattedObject[]): Promise<Patch | undefined> {
    const [image, labels] = await Promise.all([this.image(frame), this.#scene.labels(frame, objects)]);
    const widths = softWidths(labels, objects);
    const bounds = boundsOf(widths);
    if (!bounds) return undefined;
    const box = widenBox(bounds, alphaReachOf(widths), widths);
    return { box, alpha: await this.#solver.estimateAlpha(cropImage(image, box), cropLabels(widths, box)) };
  }

  async #part(frame: number, patch: Patch, box: Box): Promise<Matted> {
    const alpha = emptyLabels(box);
    const shared = overlapOf(box, patch.box);
    const within = ({ x, y }: Box): Box => ({ ...shared!, x: shared!.x - x, y: shared!.y - y });
    if (shared) pasteLabels(alpha, cropLabels(patch.alpha, within(patch.box)), within(box));
    return { image: cropImage(await this.image(frame), box), alpha };
  }
}

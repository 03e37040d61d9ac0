import type { RgbaImage } from '../masks/types.ts';
import type { FrameFeatures, TrackerGraphs } from '../networks/contract.ts';
import { releaseAll, retainAll } from '../runtime/tensor.ts';
import type { ClipFrames } from './contract.ts';
import { FeatureCache } from './feature-cache.ts';
import { Focus } from './focus.ts';
import { LookAhead } from './look-ahead.ts';
import { differ, type SceneColours, sceneOf } from './scenes.ts';

/** Nothing, if it failed. */
type Encoding = Promise<{ features: FrameFeatures; scene: SceneColours } | undefined>;

/** Gives a tracker the features of frames: cached, begun ahead, and near the objects alone where the network can. */
export class FrameEncoder {
  readonly cache: FeatureCache;
  /** Until it sees masks, frames are encoded whole. */
  readonly focus: Focus;
  readonly #graphs: TrackerGraphs;
  readonly #clip: ClipFrames;
  readonly #ahead = new LookAhead((frame) => this.#encode(frame, this.focus.cellsFor(frame)));
  readonly #cells = new WeakMap<FrameFeatures, Int32Array>();
  /** The frame that was begun last. Its features are held for the next. */
  #latest?: { frame: number; encoding: Encoding };

  constructor(graphs: TrackerGraphs, clip: ClipFrames, cacheBytes: number) {
    this.cache = new FeatureCache(cacheBytes);
    this.focus = new Focus(graphs.grid);
    this.#graphs = graphs;
    this.#clip = clip;
  }

  image(frame: number): Promise<RgbaImage> {
    return this.#clip.pixels(frame, { size: this.#graphs.imageSize });
  }

  /** For features that are partly an earlier frame's, the cells that are not. */
  cellsOf(features: FrameFeatures): Int32Array | undefined {
    return this.#cells.get(features);
  }

  /** The caller releases the result. */
  async whole(frame: number): Promise<FrameFeatures> {
    const features = await this.cache.get(frame, () => this.#encode(frame));
    if (!this.#cells.has(features)) return features;
    releaseAll(features);
    this.cache.delete(frame);
    return this.whole(frame);
  }

  /** The caller releases the result, which may be partial. The `upcoming` frames are encoded meanwhile. */
  next(frame: number, upcoming: number[]): Promise<FrameFeatures> {
    const arriving = this.cache.get(frame, () => this.#ahead.take(frame));
    this.#ahead.expect(upcoming.filter((next) => !this.cache.has(next)));
    return arriving;
  }

  async dispose(): Promise<void> {
    await this.#ahead.dispose();
    releaseAll(await this.#latest?.encoding);
    this.#latest = undefined;
    this.cache.dispose();
  }

  async #encode(frame: number, cells?: Int32Array): Promise<FrameFeatures> {
    if (!this.#graphs.encodeCells) return this.#graphs.encodeKey(await this.image(frame));
    const latest = this.#latest;
    const isNeighbour = latest !== undefined && Math.abs(latest.frame - frame) === 1;
    const encoding = this.#encodeAfter(latest?.encoding, frame, isNeighbour ? cells : undefined);
    this.#latest = { frame, encoding: encoding.then(retainAll, () => undefined) };
    return (await encoding)!.features;
  }

  /** Takes over `earlier`. */
  async #encodeAfter(earlier: Encoding | undefined, frame: number, cells?: Int32Array): Encoding {
    try {
      const [image, scene] = await Promise.all([this.image(frame), sceneOf(this.#clip, frame)]);
      const before = cells && (await earlier);
      if (!before || differ(before.scene, scene)) return { scene, features: await this.#graphs.encodeKey(image) };
      const features = await this.#graphs.encodeCells!(image, cells, before.features);
      this.#cells.set(features, cells);
      return { scene, features };
    } finally {
      releaseAll(await earlier);
    }
  }
}

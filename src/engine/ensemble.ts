import { scaledToDevice } from '../base/device.ts';
import type { Size } from '../base/geometry.ts';
import type { MemorySettings } from '../networks/contract.ts';
import type { Runtime } from '../runtime/contract.ts';
import { average } from '../vos/averaging.ts';
import type { ClipFrames, ClipTracker, FrameTask, GivenMasks, PassOutline } from '../vos/contract.ts';
import type { Keyed } from '../vos/similarity.ts';
import type { MemoryGauges, ObjectPrediction, TrackingOptions } from './contract.ts';
import { mirroredClip, mirroredMasks, mirroredPrediction } from './mirrored.ts';
import type { SizedModel, TrackerModel } from './tracker-model.ts';

/** For all members together. A GPU rounds its buffers up by as much as a third. */
export function cacheBytesFor({ backend }: Runtime): number {
  return scaledToDevice((backend.name === 'webgpu' ? 384 : 512) * 2 ** 20);
}

interface Member {
  tracker: ClipTracker;
  mirrored: boolean;
}

/** Trackers at several scales, mirrored or not, that act as one. Without those settings there is a single member. */
export class Ensemble implements ClipTracker {
  readonly #members: Member[];
  readonly #models: SizedModel[];
  readonly #source: Size;

  private constructor(members: Member[], models: SizedModel[], source: Size) {
    this.#source = source;
    this.#members = members;
    this.#models = models;
  }

  static async build(
    model: TrackerModel,
    source: Size,
    clip: ClipFrames,
    { scales, mirror }: Pick<TrackingOptions, 'scales' | 'mirror'>,
    cacheBytes: number,
  ): Promise<Ensemble> {
    const models: SizedModel[] = [];
    for (const scale of new Set(scales.length > 0 ? scales : [1])) models.push(await model.sized(source, scale));
    const sides = mirror ? [false, true] : [false];
    const share = cacheBytes / models.length / sides.length;
    const members = models.flatMap((sized) =>
      sides.map((mirrored) => ({
        mirrored,
        tracker: sized.track(mirrored ? mirroredClip(clip, source) : clip, share),
      })),
    );
    return new Ensemble(members, models, source);
  }

  get gauges(): MemoryGauges {
    const { gauges } = this.#first;
    return { ...gauges, cacheBytes: gauges.cacheBytes * this.#members.length };
  }

  get keepsObjectsApart(): boolean | undefined {
    return this.#first.keepsObjectsApart;
  }

  get grid(): Size {
    return this.#first.grid;
  }

  configure(memory: Partial<MemorySettings>): void {
    for (const { tracker } of this.#members) tracker.configure(memory);
  }

  async setReference(frame: number, masks: GivenMasks | undefined, augment: boolean): Promise<void> {
    for (const { tracker, mirrored } of this.#members) {
      await tracker.setReference(frame, mirrored ? mirroredMasks(masks, this.#source) : masks, augment);
    }
  }

  begin(pass: PassOutline): void {
    for (const { tracker } of this.#members) tracker.begin(pass);
  }

  async step(task: FrameTask): Promise<ObjectPrediction[]> {
    const results: ObjectPrediction[][] = [];
    for (const { tracker, mirrored } of this.#members) {
      const predictions = await tracker.step(
        mirrored ? { ...task, given: mirroredMasks(task.given, this.#source) } : task,
      );
      results.push(mirrored ? predictions.map(mirroredPrediction) : predictions);
    }
    return average(results);
  }

  forget(): void {
    for (const { tracker } of this.#members) tracker.forget();
  }

  async prefetch(from: number, frameCount: number): Promise<boolean> {
    let more = false;
    for (const { tracker } of this.#members) more = (await tracker.prefetch(from, frameCount)) || more;
    return more;
  }

  keysOf(frame: number): Promise<Keyed> {
    return this.#first.keysOf(frame);
  }

  watchKeys(listener: (frame: number, keys: Keyed) => void): void {
    this.#first.watchKeys(listener);
  }

  async dispose(): Promise<void> {
    for (const { tracker } of this.#members) await tracker.dispose();
    for (const model of this.#models) await model.dispose();
  }

  get #first(): ClipTracker {
    return this.#members[0].tracker;
  }
}

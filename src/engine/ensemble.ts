import type { Size } from '../base/geometry.ts';
import type { MemorySettings } from '../networks/contract.ts';
import { averagePredictions } from '../vos/averaging.ts';
import type {
  ClipTracker,
  FrameTask,
  GivenMasks,
  MemoryGauges,
  ObjectPrediction,
  PassOutline,
} from '../vos/contract.ts';
import type { Keyed } from '../vos/similarity.ts';
import { mirroredMasks, mirroredPrediction } from './mirrored.ts';

interface EnsembleMember {
  tracker: ClipTracker;
  /** Whether it is shown the clip's mirror image. */
  mirrored: boolean;
}

/** Test-time augmentation: trackers at several scales, mirrored or not, whose probabilities are averaged. */
export class Ensemble implements ClipTracker {
  readonly #members: EnsembleMember[];
  readonly #source: Size;

  constructor(members: EnsembleMember[], source: Size) {
    this.#members = members;
    this.#source = source;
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
    for (const { tracker } of this.#members) tracker.configure?.(memory);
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
    return averagePredictions(results);
  }

  forget(): void {
    for (const { tracker } of this.#members) tracker.forget();
  }

  async prefetch(from: number, frameCount: number): Promise<boolean> {
    let more = false;
    for (const { tracker } of this.#members) more = (await tracker.prefetch?.(from, frameCount)) || more;
    return more;
  }

  keysOf(frame: number): Promise<Keyed> {
    return this.#first.keysOf(frame);
  }

  watchKeys(listener: (frame: number, keys: Keyed) => void): void {
    this.#first.watchKeys?.(listener);
  }

  async dispose(): Promise<void> {
    for (const { tracker } of this.#members) await tracker.dispose();
  }

  get #first(): ClipTracker {
    return this.#members[0].tracker;
  }
}

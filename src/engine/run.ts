import type { FrameRange } from '../base/geometry.ts';
import type { Job } from '../base/job.ts';
import type { ObjectId } from '../masks/types.ts';
import { agreeing } from '../vos/agreement.ts';
import type { ClipTracker } from '../vos/contract.ts';
import { framesOf, objectsAt, type Pass, passOutwards, planPasses, spansOf } from '../vos/passes.ts';
import type { Changes, ClipAccess, FramePrediction, ObjectPrediction, PropagationRequest } from './contract.ts';

/** With two, one frame is decoded while the backbone has another and the heads a third. */
const FRAMES_AHEAD = 2;
/** Tracking an object again stops once its masks have agreed with the stored ones on so many frames in a row. */
const PATIENCE = { afterReference: 3, inDoubt: 1 };

export interface PropagationHooks {
  deliver(prediction: FramePrediction): Promise<void>;
  /** Awaited before each frame, so that more urgent work can go first. */
  turn(): Promise<unknown>;
}

interface RunOptions {
  job: Job;
  request: PropagationRequest;
  /** For each object that has pixels in some reference, those references' frames. */
  marked: Map<ObjectId, number[]>;
  hooks: PropagationHooks;
  tracker: ClipTracker;
  clip: ClipAccess;
  /** The frame that the tracker stepped last, kept between runs. */
  position: { frame?: number };
}

/** One propagation: its passes over the clip, and their progress. */
export class Run {
  readonly #options: RunOptions;
  /** By frame, the objects whose stored masks are followed and not predicted. */
  readonly #known = new Map<number, Set<ObjectId>>();
  /** The passes that cover the range, and the frames on which they track each object. */
  readonly #passes: Pass[];
  readonly #spans: Map<ObjectId, FrameRange>;
  readonly #visited = new Set<number>();
  readonly #total: number;
  #done = 0;
  #delivery = Promise.resolve();

  constructor(options: RunOptions) {
    const { request, marked } = (this.#options = options);
    const seed = { frame: request.start, objects: request.direction === 'full' ? [] : request.seeded };
    for (const { frame, objects } of [...request.references, ...request.edits, seed]) {
      this.#known.set(frame, new Set([...(this.#known.get(frame) ?? []), ...objects]));
    }
    this.#passes = planPasses(request, marked);
    this.#spans = spansOf(this.#passes);
    this.#total = this.#passes.reduce((frames, pass) => frames + framesOf(pass).length, 0);
  }

  /** Tracks every frame. With `merging`, frames that are nearer to the reference after them are tracked from it too. */
  async cover(merging: boolean): Promise<void> {
    const { job, request, tracker } = this.#options;
    for (const pass of this.#passes) {
      if (request.direction === 'full') tracker.forget();
      await this.#track(pass);
    }
    const [forward] = this.#passes;
    for (const { frame, objects } of merging && request.direction === 'full' ? request.references : []) {
      const arrived = objects.filter((id) => (forward.spans.get(id)?.first ?? frame) < frame);
      await this.#trackUntilAgreed(frame, -1, arrived, PATIENCE.afterReference);
    }
    job.report({ stage: 'Propagating', done: this.#total, total: this.#total });
  }

  /** Tracks outwards from each correction, and then from each doubtful frame, as far as the masks change. */
  async followChanges({ corrected, doubtful }: Changes): Promise<void> {
    const objects = [...this.#spans.keys()];
    for (const step of [1, -1] as const) {
      for (const frame of corrected) await this.#trackUntilAgreed(frame, step, objects, PATIENCE.afterReference);
    }
    for (const frame of doubtful) {
      if (this.#visited.has(frame)) continue;
      const changed = await this.#trackUntilAgreed(frame - 1, 1, objects, PATIENCE.inDoubt);
      if (changed.length > 0) await this.#trackUntilAgreed(frame, -1, changed, PATIENCE.inDoubt);
    }
    this.#options.job.report({ stage: 'Propagating', done: this.#total, total: this.#total });
  }

  end(): Promise<void> {
    const { tracker, marked } = this.#options;
    tracker.begin({ frames: [], continues: true, marked });
    return this.#delivery;
  }

  /** Starts from the stored masks of a frame. → the objects whose masks changed. */
  async #trackUntilAgreed(from: number, step: 1 | -1, objects: ObjectId[], patience: number): Promise<ObjectId[]> {
    const { clip, tracker } = this.#options;
    const settled = (id: ObjectId): number[] =>
      [...this.#known].filter(([, ids]) => ids.has(id)).map(([frame]) => frame);
    const pass = passOutwards(from, step, objects, this.#spans, settled, this.#visited);
    if (!pass) return [];
    await this.#delivery;
    tracker.forget();
    const [streaks, changed] = [new Map<ObjectId, number>(), new Set<ObjectId>()];
    await this.#track(pass, async (frame, predictions) => {
      const agreed = agreeing(predictions, await clip.labels(frame));
      for (const { id } of predictions) {
        streaks.set(id, agreed.includes(id) ? (streaks.get(id) ?? 0) + 1 : 0);
        if (!agreed.includes(id)) changed.add(id);
        if (streaks.get(id) === patience) pass.spans.delete(id);
      }
    });
    return [...changed];
  }

  /** With `review`, the pass starts from stored masks, and `review` may take objects out of it. */
  async #track(pass: Pass, review?: (frame: number, predictions: ObjectPrediction[]) => Promise<void>): Promise<void> {
    const { job, marked, hooks, tracker, clip, position } = this.#options;
    const frames = framesOf(pass);
    tracker.begin({ frames, marked, continues: position.frame === pass.from - Math.sign(pass.to - pass.from) });
    for (const [index, frame] of frames.entries()) {
      const objects = objectsAt(pass, frame);
      if (review && objects.length === 0) break;
      job.advance('Propagating', Math.min(this.#done++, this.#total - 1), this.#total);
      const settled = objects.filter((id) => (review && index === 0) || this.#known.get(frame)?.has(id));
      const given = settled.length > 0 ? { labels: await clip.labels(frame), objects: settled } : undefined;
      position.frame = undefined;
      const upcoming = frames.slice(index + 1, index + 1 + FRAMES_AHEAD);
      const predictions = await tracker.step({ frame, upcoming, objects, given });
      position.frame = frame;
      if (predictions.length > 0) {
        this.#visited.add(frame);
        await review?.(frame, predictions);
        await this.#delivery;
        this.#delivery = hooks.deliver({ frame, objects: predictions, memory: tracker.gauges });
        // A refusal is raised at the next await of it, a frame later.
        this.#delivery.catch(() => {});
      }
      await hooks.turn();
    }
  }
}

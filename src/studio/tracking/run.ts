/** One run: plan, have the engine do the first sweep, and plan again, until nothing is left. */
import type { Job } from '../../base/job.ts';
import { proxy } from '../../base/rpc.ts';
import type { FramePrediction, MaskKey, Sweep } from '../../engine/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { Events } from '../events.ts';
import type { Engine } from './engine-link.ts';
import { type Lane, needsWork, standingOf } from './lane.ts';
import { spanOf } from './lanes.ts';
import { type Course, plan, type PlannedSweep } from './plan.ts';
import { SweepWriter } from './predictions.ts';

interface Parts {
  masks: MaskStore;
  engine: Engine;
  events: Events;
  lanes: Lane[];
  course: Course;
}

export class Run {
  readonly #job: Job;
  readonly #parts: Parts;
  readonly #total: number;
  /** The frames on which some object has needed work since the run began, and still does. */
  readonly #left: Set<number>;

  constructor(job: Job, parts: Parts) {
    const { store } = parts.masks;
    const { first, last } = spanOf(store, store.project.run!);
    this.#job = job;
    this.#parts = parts;
    this.#total = last - first + 1;
    this.#left = new Set(Array.from({ length: this.#total }, (_, index) => first + index));
  }

  /** → whether there was anything to do. */
  async toEnd(): Promise<boolean> {
    const { masks, course } = this.#parts;
    for (let hasWorked = false; ; hasWorked = true) {
      const { project } = masks.store;
      const lanes = this.#parts.lanes.filter(({ id }) => objectOf(project, id)?.locked === false);
      const [sweep] = plan(lanes, project.frameCount, course);
      if (!sweep) {
        this.#job.report({ stage: 'Propagating', done: this.#total, total: this.#total });
        return hasWorked;
      }
      this.#advance([...this.#left], lanes);
      this.#job.signal.throwIfAborted();
      await this.#track(sweep, lanes);
    }
  }

  async #track(planned: PlannedSweep, lanes: Lane[]): Promise<void> {
    const { masks, engine, events } = this.#parts;
    const writer = new SweepWriter(masks, lanes, planned.passes);
    let write: Promise<ObjectId[]> | undefined;
    let failure: { error: unknown } | undefined;
    const deliver = async (prediction: FramePrediction): Promise<ObjectId[]> => {
      if (failure) throw failure.error;
      const over = await (write = writer.store(prediction)).catch((error: unknown) => {
        failure ??= { error };
        throw error;
      });
      this.#advance([prediction.frame], lanes);
      events.emit({ kind: 'memory', gauges: prediction.memory });
      await events.delivered();
      return over;
    };
    try {
      await engine.track(this.#job, sweepOf(planned, lanes), proxy(deliver));
    } catch (error) {
      failure ??= { error };
    }
    // An engine that stops may leave a frame on its way here, or half stored.
    await write?.catch(() => {});
    if (failure) throw failure.error;
  }

  #advance(frames: number[], lanes: Lane[]): void {
    const isOwed = (frame: number): boolean =>
      lanes.some((lane) => frame >= lane.range.first && needsWork(standingOf(lane, frame)));
    for (const frame of frames) if (!isOwed(frame)) this.#left.delete(frame);
    this.#job.report({ stage: 'Propagating', done: this.#total - Math.max(1, this.#left.size), total: this.#total });
  }
}

/** All references of the level go along, so that the engine's memory of them serves from one sweep to the next. */
function sweepOf({ step, level, passes }: PlannedSweep, lanes: Lane[]): Sweep {
  const own = new Map(lanes.filter((lane) => lane.level === level).map((lane) => [lane.id, lane]));
  const references = [...own].flatMap(([object, lane]) =>
    [...lane.references].map(([frame, { key, box }]): MaskKey => ({ frame, object, key, box })),
  );
  const resumes = passes.some(({ kind, object, seed }) => {
    const lane = own.get(object)!;
    return (
      kind !== 'check' && seed && standingOf(lane, seed.frame) === 'current' && lane.entry(seed.frame)!.heading === step
    );
  });
  return {
    step,
    references,
    resumes,
    passes: passes.map(({ object, from, to, seed }) => ({ object, from, to, seed })),
  };
}

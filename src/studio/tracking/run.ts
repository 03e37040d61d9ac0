/** One run: plan, have the engine do the first sweep, and plan again, until nothing is left. */
import { framesIn, isWithin } from '../../base/geometry.ts';
import { Job } from '../../base/job.ts';
import { proxy } from '../../base/rpc.ts';
import type { EngineApi, FramePrediction, MaskKey, Sweep } from '../../engine/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { Events } from '../events.ts';
import type { CutSearch } from '../shots/cut-search.ts';
import { cutsOf } from '../shots/cuts.ts';
import { isMarked, type Lane, needsWork, splitAt, standingOf } from './lane.ts';
import { spanOf } from './lanes.ts';
import { type Course, plan, type PlannedSweep } from './plan.ts';
import { SweepWriter } from './predictions.ts';
import { leaveEmpty } from './unmarked-shots.ts';

interface Parts {
  masks: MaskStore;
  engine: EngineApi;
  events: Events;
  cutSearch: CutSearch;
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
    let hasWorked = await this.#trackMarked();
    // An object that is emptied gives back the pixels that it took from others.
    while (await this.#emptyUnmarked()) {
      await this.#trackMarked();
      hasWorked = true;
    }
    this.#job.report({ stage: 'Propagating', done: this.#total, total: this.#total });
    return hasWorked;
  }

  /** Each object in the shots where it has a reference. → whether there was anything to do. */
  async #trackMarked(): Promise<boolean> {
    const { masks, course } = this.#parts;
    const { store } = masks;
    let hasWorked = false;
    for (;;) {
      const cuts = cutsOf(store.project);
      const lanes = this.#lanes().filter(isMarked);
      const [sweep] = plan(lanes, course);
      if (!sweep) return hasWorked;
      const own = lanes.filter(({ shot, level }) => shot.first === sweep.shot.first && level === sweep.level);
      await this.#searchBefore(sweep, own);
      if (cutsOf(store.project).length > cuts.length) continue;
      this.#advance([...this.#left], lanes);
      this.#job.signal.throwIfAborted();
      await this.#track(sweep, own, lanes);
      hasWorked = true;
    }
  }

  /** Each object in its other shots. → whether there was anything to do. */
  async #emptyUnmarked(): Promise<boolean> {
    const { masks, cutSearch } = this.#parts;
    let hasWorked = false;
    // So that a person is asked about each shot that is left, and not about all of them as one.
    const isDue = (lane: Lane): boolean => framesIn(lane.range).some((frame) => needsWork(standingOf(lane, frame)));
    for (const { range } of this.#lanes().filter(isDue)) await cutSearch.within(this.#job, range);
    for (const lane of this.#lanes().filter((lane) => !isMarked(lane) && isDue(lane))) {
      this.#job.signal.throwIfAborted();
      if (await leaveEmpty(masks.store, lane)) hasWorked = true;
    }
    return hasWorked;
  }

  /** Divided at the cuts that have been found since the run began. */
  #lanes(): Lane[] {
    const { project } = this.#parts.masks.store;
    const cuts = cutsOf(project);
    const open = this.#parts.lanes.filter(({ id }) => objectOf(project, id)?.locked === false);
    return open.flatMap((lane) => splitAt(lane, cuts));
  }

  /** A pass may start only once no cut can lie between it and its seed or its nearest reference. */
  async #searchBefore({ passes }: PlannedSweep, lanes: Lane[]): Promise<void> {
    for (const { object, from, seed } of passes) {
      const { references } = lanes.find(({ id }) => id === object)!;
      const marked = [...references].flatMap(([frame, { area }]) => (area > 0 ? frame : []));
      const [nearest] = marked.sort((a, b) => Math.abs(a - from) - Math.abs(b - from));
      // From a seed there is little to search, and the progress of tracking stays in view.
      const job = seed ? new Job(this.#job.signal) : this.#job;
      for (const to of [nearest, seed?.frame ?? from]) await this.#parts.cutSearch.towards(job, from, to);
    }
  }

  /** `own` are the lanes of the sweep's shot and level. */
  async #track(planned: PlannedSweep, own: Lane[], lanes: Lane[]): Promise<void> {
    const { masks, engine, events, cutSearch, course } = this.#parts;
    const writer = new SweepWriter(masks, own, planned.passes);
    async function store(prediction: FramePrediction): Promise<ObjectId[]> {
      const { frame } = prediction;
      // A frame that has arrived is stored even if the run is being stopped, so this search is not stopped either.
      await cutSearch.towards(new Job(), frame - planned.step, frame);
      return writer.store(prediction);
    }
    let write: Promise<ObjectId[]> | undefined;
    let failure: { error: unknown } | undefined;
    const deliver = async (prediction: FramePrediction): Promise<ObjectId[]> => {
      if (failure) throw failure.error;
      const over = await (write = store(prediction)).catch((error: unknown) => {
        failure ??= { error };
        throw error;
      });
      this.#advance([prediction.frame], lanes);
      events.emit({ kind: 'memory', gauges: prediction.memory });
      await events.delivered();
      return over;
    };
    try {
      await engine.track(this.#job, { ...sweepOf(planned, own), isChecked: course.isChecked }, proxy(deliver));
    } catch (error) {
      failure ??= { error };
    }
    // An engine that stops may leave a frame on its way here, or half stored.
    await write?.catch(() => {});
    if (failure) throw failure.error;
  }

  #advance(frames: number[], lanes: Lane[]): void {
    const isOwed = (frame: number): boolean =>
      lanes.some((lane) => isWithin(lane.range, frame) && needsWork(standingOf(lane, frame)));
    for (const frame of frames) if (!isOwed(frame)) this.#left.delete(frame);
    this.#job.report({ stage: 'Propagating', done: this.#total - Math.max(1, this.#left.size), total: this.#total });
  }
}

/** All references of the shot and level go along, so that the engine's memory of them serves from one sweep to the next. */
function sweepOf({ step, passes }: PlannedSweep, lanes: Lane[]): Sweep {
  const own = new Map(lanes.map((lane) => [lane.id, lane]));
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

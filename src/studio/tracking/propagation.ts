import { isAbort } from '../../base/errors.ts';
import { Job } from '../../base/job.ts';
import { proxy } from '../../base/rpc.ts';
import type { Changes, FramePrediction } from '../../engine/contract.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { changesFor, confirmRest, noteSettings } from './changes.ts';
import type { PropagateOptions } from '../contract.ts';
import type { Engine, UseEngine } from './engine-link.ts';
import type { Events } from '../events.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { storePrediction } from './predictions.ts';
import { promote } from '../editing/references.ts';
import { gapsOf, type Leg, legAcross, legOf, requestFor, spanOf, trackedObjects } from './run-plan.ts';

/** Runs the tracker over the clip, one run at a time, and stores each frame as it arrives. */
export class StudioPropagation {
  readonly #masks: MaskStore;
  readonly #store: ProjectStore;
  readonly #useEngine: UseEngine;
  readonly #events: Events;
  #active: { stop: AbortController; ended: Promise<unknown> } | undefined;

  constructor(masks: MaskStore, useEngine: UseEngine, events: Events) {
    this.#masks = masks;
    this.#store = masks.store;
    this.#useEngine = useEngine;
    this.#events = events;
  }

  get paused(): PropagateOptions | undefined {
    const { run } = this.#store.project;
    if (!run || this.#active) return undefined;
    return { direction: run.direction, start: run.start, range: run.range, lateObjects: run.lateObjects };
  }

  /** A run that is under way is paused first. */
  async run(job: Job, options: PropagateOptions): Promise<{ finished: boolean }> {
    while (this.#active) await this.pause();
    const stop = new AbortController();
    const running = this.#runToEnd(new Job(AbortSignal.any([job.signal, stop.signal]), job.report), options);
    const result = running.finally(() => (this.#active = undefined));
    this.#active = { stop, ended: result.catch(() => {}) };
    return { finished: await result };
  }

  async pause(): Promise<void> {
    this.#active?.stop.abort();
    await this.#active?.ended;
  }

  /** On opening: says what became of a run whose tab was killed. */
  async recover(): Promise<string[]> {
    const { run } = this.#store.project;
    if (!run?.running) return [];
    const kept = this.#store
      .frames()
      .filter(({ entries }) => Object.values(entries).some((e) => e.state === 'predicted' && e.revision >= run.since));
    await this.#markStopped();
    const frames = kept.length === 1 ? '1 frame' : `${kept.length} frames`;
    return [
      `Propagation was cut short when this project was last open. Your own masks and the ${frames} that it had ` +
        'finished were kept. Resume to carry on from there.',
    ];
  }

  async #runToEnd(job: Job, options: PropagateOptions): Promise<boolean> {
    const leg = legOf(options, this.#store.project.frameCount);
    trackedObjects(this.#store, leg.objects);
    let resume = Boolean(options.resume && this.#store.project.run);
    try {
      // After a lost GPU this is called again, and carries on.
      await this.#useEngine(job, async (engine) => {
        const resuming = resume;
        resume = true;
        await this.#begin(resuming ? undefined : leg, !options.everyFrame);
        const run = this.#store.project.run!;
        const changes = run.changesOnly ? changesFor(this.#store, run) : undefined;
        if (changes) await this.#followChanges(job, engine, run, changes);
        else await (resuming ? this.#coverGaps(job, engine) : this.#track(job, engine, leg));
      });
      await this.#store.update((project) => (project.run = undefined));
      return true;
    } catch (error) {
      await this.#markStopped();
      if (isAbort(error) && job.signal.aborted) return false;
      throw error;
    }
  }

  /** Records a new run, or takes up the stored one, and makes edited masks references. */
  async #begin(leg: Leg | undefined, mayKeep: boolean): Promise<void> {
    const changesOnly = leg && mayKeep && changesFor(this.#store, leg) !== undefined;
    await this.#store.update((project) => {
      noteSettings(project);
      const run = leg ? { ...leg, changesOnly, since: project.clock + 1, step: undefined } : project.run!;
      // Work done during the pause lies above the run's step, so what follows needs a step of its own.
      project.run = { ...run, running: true, step: project.undo.at(-1)?.id === run.step ? run.step : undefined };
    });
    await this.#store.change({ name: 'Propagation', ofRun: true }, (draft) => {
      const open = draft.project.objects.filter(({ locked }) => !locked).map(({ id }) => id);
      for (const record of this.#store.frames()) {
        const edited = open.filter((id) => record.entries[id]?.state === 'edited');
        promote(draft, record, edited);
      }
    });
  }

  async #followChanges(job: Job, engine: Engine, leg: Leg, changes: Changes): Promise<void> {
    const [begun, ids] = [this.#store.project, [...trackedObjects(this.#store, leg.objects).keys()]];
    await this.#track(job, engine, leg, changes);
    await this.#store.change({ name: 'Propagation', ofRun: true }, (draft) =>
      confirmRest(draft, this.#store, begun, leg.range, ids),
    );
  }

  async #coverGaps(job: Job, engine: Engine): Promise<void> {
    const run = this.#store.project.run!;
    const gaps = gapsOf(this.#store, run);
    const span = spanOf(run);
    const frames = span.last - span.first + 1;
    let behind = gaps.reduce((rest, { first, last }) => rest - (last - first + 1), frames);
    for (const gap of gaps) {
      const [before, length] = [behind, gap.last - gap.first + 1];
      const part = new Job(job.signal, ({ stage, done, total }) =>
        job.report({ stage, done: before + Math.floor((length * done) / Math.max(1, total)), total: frames }),
      );
      await this.#track(part, engine, legAcross(run, gap));
      behind += length;
    }
  }

  async #track(job: Job, engine: Engine, leg: Leg, changes?: Changes): Promise<void> {
    job.signal.throwIfAborted();
    const begun = this.#store.project;
    const writes = new Set<Promise<void>>();
    let failure: { error: unknown } | undefined;
    const deliver = async (prediction: FramePrediction) => {
      if (failure) throw failure.error;
      const write = storePrediction(this.#masks, begun, prediction);
      writes.add(write);
      try {
        await write;
      } catch (error) {
        failure ??= { error };
        throw error;
      } finally {
        writes.delete(write);
      }
      this.#events.emit({ kind: 'memory', gauges: prediction.memory });
      await this.#events.delivered();
    };
    try {
      await engine.propagate(job, { ...requestFor(this.#store, leg), changes }, proxy(deliver));
    } catch (error) {
      failure ??= { error };
    }
    // An engine that stops may leave a frame on its way here, or half stored.
    await Promise.allSettled(writes);
    if (failure) throw failure.error;
  }

  /** If even this cannot be stored, the next opening reports the run as cut short, which it was. */
  async #markStopped(): Promise<void> {
    if (!this.#store.project.run?.running) return;
    await this.#store.update(({ run }) => run && (run.running = false)).catch(() => {});
  }
}

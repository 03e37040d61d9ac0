import { InputError, isAbort } from '../../base/errors.ts';
import { type FrameRange, isWithin } from '../../base/geometry.ts';
import { Job } from '../../base/job.ts';
import { checkClasses } from '../../detect/categories.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { FindRequest, RunRecord } from '../../workspace/records.ts';
import type { PropagateOptions, PropagateResult } from '../contract.ts';
import { asReference } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import type { Events } from '../events.ts';
import { checkRange, chooseObjects, trimOf } from '../selection.ts';
import { settingsOf, trackingKey } from '../settings.ts';
import type { CutSearch } from '../shots/cut-search.ts';
import type { UseEngine } from './engine-link.ts';
import type { Lane } from './lane.ts';
import { lanesOf, spanOf, trackableObjects } from './lanes.ts';
import type { Heading } from './plan.ts';
import { RUN_STEP } from './predictions.ts';
import { Run } from './run.ts';

type Request = Omit<RunRecord, 'since' | 'step' | 'state' | 'reached'>;

const STEPS = { forward: 1, backward: -1, full: undefined } as const;

/** A part of a search: some objects, over some frames in one direction. Without those, all that they are owed. */
export type TrackLeg = (job: Job, objects: ObjectId[], leg?: { range: FrameRange; step: Heading }) => Promise<boolean>;

/** Finds objects, and has them tracked. */
type Search = (job: Job, request: FindRequest, track: TrackLeg) => Promise<void>;

/** Runs the tracker over the clip, one run at a time, and stores each frame as it arrives. */
export class StudioPropagation {
  readonly #masks: MaskStore;
  readonly #store: ProjectStore;
  readonly #useEngine: UseEngine;
  readonly #events: Events;
  readonly #cutSearch: CutSearch;
  readonly #search: Search;
  #active: { stop: AbortController; ended: Promise<unknown> } | undefined;

  constructor(masks: MaskStore, useEngine: UseEngine, events: Events, cutSearch: CutSearch, search: Search) {
    this.#masks = masks;
    this.#store = masks.store;
    this.#useEngine = useEngine;
    this.#events = events;
    this.#cutSearch = cutSearch;
    this.#search = search;
  }

  get paused(): PropagateOptions | undefined {
    const { run } = this.#store.project;
    if (!run || this.#active) return undefined;
    const { direction, start, range, lateObjects, objects, everyFrame, find } = run;
    return { direction, start, range, lateObjects, objects, everyFrame, find };
  }

  /** A run that is under way is paused first. */
  async run(job: Job, options: PropagateOptions): Promise<PropagateResult> {
    while (this.#active) await this.pause();
    const stop = new AbortController();
    const running = this.#runToEnd(new Job(AbortSignal.any([job.signal, stop.signal]), job.report), options);
    const result = running.finally(() => (this.#active = undefined));
    this.#active = { stop, ended: result.catch(() => {}) };
    return result;
  }

  async pause(): Promise<void> {
    this.#active?.stop.abort();
    await this.#active?.ended;
  }

  /** On opening: says what became of a run whose tab was killed. */
  async recover(): Promise<string[]> {
    const { run } = this.#store.project;
    if (run?.state !== 'running') return [];
    const kept = this.#store
      .frames()
      .filter(({ entries }) => Object.values(entries).some((e) => e.state === 'predicted' && e.revision >= run.since));
    await this.#markPaused();
    const frames = kept.length === 1 ? '1 frame' : `${kept.length} frames`;
    return [
      `Propagation was cut short when this project was last open. Your own masks and the ${frames} that it had ` +
        'finished were kept. Resume to carry on from there.',
    ];
  }

  async #runToEnd(job: Job, options: PropagateOptions): Promise<PropagateResult> {
    const request = this.#checked(options);
    if (!request.find) trackableObjects(this.#store, request.objects);
    let resumes = Boolean(options.resume);
    try {
      // After a lost GPU this is called again, and carries on.
      const hasWorked = await this.#useEngine(job, async (engine, { usesMemorySettings }) => {
        await this.#begin(request, resumes);
        resumes = true;
        const track: TrackLeg = async (job, objects, leg) => {
          const lanes = await this.#lanes(objects, leg?.range);
          if (options.cutsFirst) await this.#cutSearch.within(job, spanOf(this.#store, this.#store.project.run!));
          const course = {
            only: leg?.step ?? STEPS[request.direction],
            twoSided: !usesMemorySettings,
            isChecked: leg !== undefined,
          };
          const parts = { masks: this.#masks, events: this.#events, cutSearch: this.#cutSearch };
          return new Run(job, { ...parts, engine, lanes, course }).toEnd();
        };
        if (!request.find) return track(job, trackableObjects(this.#store, request.objects));
        await this.#search(job, request.find, track);
        return true;
      });
      await this.#store.update((project) => (project.run = undefined));
      return hasWorked ? { finished: true } : { finished: true, wasUpToDate: true };
    } catch (error) {
      await this.#markPaused();
      if (isAbort(error) && job.signal.aborted) return { finished: false };
      throw error;
    }
  }

  #checked({ direction, range, objects, everyFrame, find, ...options }: PropagateOptions): Request {
    const { project } = this.#store;
    const { first, last } = range ?? trimOf(project);
    const start = options.start ?? (direction === 'backward' ? last : first);
    const { lateObjects = settingsOf(project).lateObjects } = options;
    chooseObjects(project, objects);
    checkRange({ first, last }, project.frameCount);
    this.#masks.checkFrame(start);
    if ((direction === 'forward' && start > last) || (direction === 'backward' && start < first)) {
      throw new InputError(`Going ${direction} from frame ${start} never reaches the range ${first} to ${last}.`);
    }
    if (lateObjects !== 'enter' && lateObjects !== 'search') {
      throw new InputError(`“lateObjects” is “enter” or “search”, not ${JSON.stringify(lateObjects)}.`);
    }
    return {
      direction,
      start,
      range: range && { first, last },
      lateObjects,
      objects,
      everyFrame,
      find: find && { detector: find.detector, classes: checkClasses(find.classes) },
    };
  }

  /** Records the run. One that resumes keeps its undo step and its own masks. */
  async #begin(request: Request, resumes: boolean): Promise<void> {
    await this.#store.update((project) => {
      const { trackedWith, clock, undo } = project;
      const settings = trackingKey(settingsOf(project));
      // Masks that came before the first run were imported, and no setting made them.
      const since = trackedWith ? (trackedWith.settings === settings ? trackedWith.since : clock + 1) : 0;
      project.trackedWith = { settings, since, lateObjects: request.lateObjects };
      const paused = resumes ? project.run : undefined;
      // Work done during the pause lies above the run's step, so what follows needs a step of its own.
      const step = undo.at(-1)?.id === paused?.step ? paused?.step : undefined;
      project.run = { ...request, since: paused?.since ?? clock + 1, step, state: 'running', reached: paused?.reached };
    });
  }

  /** Makes edited masks references first. With a `range`, the objects are tracked there even if they seem to have left. */
  async #lanes(objects: ObjectId[], range?: FrameRange): Promise<Lane[]> {
    const store = this.#store;
    const promoted = store.change(RUN_STEP, (draft) => {
      for (const id of objects) {
        store.each(id, (entry, frame) => entry.state === 'edited' && draft.setEntry(frame, id, asReference(entry)));
      }
    });
    // Queued at once, so that no edit comes between the two.
    const made = store.exclusively(() => lanesOf(this.#masks, store.project.run!, objects));
    const [, lanes] = await Promise.all([promoted, made]);
    return range ? lanes.filter(({ shot }) => isWithin(shot, range.first)).map((lane) => ({ ...lane, range })) : lanes;
  }

  /** If even this cannot be stored, the next opening reports the run as cut short, which it was. */
  async #markPaused(): Promise<void> {
    if (this.#store.project.run?.state !== 'running') return;
    await this.#store.update(({ run }) => run && (run.state = 'paused')).catch(() => {});
  }
}

import { InputError } from '../base/errors.ts';
import { type NamedBlob, toInputFile } from '../base/files.ts';
import type { Point, Size } from '../base/geometry.ts';
import { Job } from '../base/job.ts';
import { transfer } from '../base/rpc.ts';
import { SerialQueue } from '../base/serial-queue.ts';
import type { ClipAccess, Prompt } from '../engine/contract.ts';
import type { ObjectId } from '../masks/types.ts';
import type { ProjectStore } from '../workspace/project-store.ts';
import type { ProjectRecord } from '../workspace/records.ts';
import type { StudioFootage } from './projects/footage.ts';
import type {
  ImportChoice,
  ImportPreview,
  ImportReading,
  ProjectSettings,
  ProjectState,
  PropagateOptions,
} from './contract.ts';
import type { EngineLink, Subject, UseEngine } from './tracking/engine-link.ts';
import type { Events } from './events.ts';
import { importMasks } from './editing/imports.ts';
import { StudioInteractions } from './editing/interactions.ts';
import { framesChangedInStaleness, summarise } from './editing/mask-states.ts';
import type { MaskStore } from './editing/mask-store.ts';
import { drawImport, type PendingImport, readClipMasks } from './editing/pending-import.ts';
import { StudioPropagation } from './tracking/propagation.ts';
import { Renderer } from './viewing/renderer.ts';
import { checkRange, chooseObjects, trimOf } from './selection.ts';
import { warningsFor } from './setting-warnings.ts';
import { changeSettings, settingsOf } from './settings.ts';

/** The settings that the tracker cannot take on in mid-run. */
const REBUILDS_TRACKER = ['tracker', 'quality', 'mirror', 'scales', 'augmentReferences'] as const;

/** The project that is open: its parts, the order in which a person's actions reach them, and its events. */
export class OpenProject {
  readonly masks: MaskStore;
  readonly store: ProjectStore;
  readonly renderer: Renderer;
  readonly interactions: StudioInteractions;
  readonly propagation: StudioPropagation;
  readonly useEngine: UseEngine;
  readonly #engine: EngineLink;
  readonly #events: Events;
  readonly #actions = new SerialQueue();
  readonly #closing = new AbortController();
  /** Prompts wait for the model before they take their turn, so that they do not hold up the brush. */
  #loading?: Promise<void>;
  #clip: StudioFootage;
  #access: ClipAccess;
  #announced: string;
  #previewed: PendingImport | undefined;

  constructor(masks: MaskStore, clip: StudioFootage, engine: EngineLink, events: Events) {
    this.masks = masks;
    this.store = masks.store;
    this.#clip = clip;
    this.#access = this.#accessAtLevels();
    this.#engine = engine;
    this.#events = events;
    this.useEngine = (job, task) => engine.use(this.within(job), () => this.#subject(), task);
    this.renderer = new Renderer(masks, () => this.#clip);
    this.interactions = new StudioInteractions(masks, this.useEngine);
    this.propagation = new StudioPropagation(masks, this.useEngine, events);
    this.#announced = JSON.stringify(this.state);
    this.store.onCommit = (before, frames) => this.#announceCommit(before, frames);
  }

  get id(): string {
    return this.store.project.id;
  }

  get clip(): StudioFootage {
    return this.#clip;
  }

  get state(): ProjectState {
    const { name, objects, suggestions, undo, redo, layer } = this.store.project;
    return {
      name,
      objects,
      suggestions,
      settings: settingsOf(this.store.project),
      undo: undo.at(-1)?.name,
      redo: redo.at(-1)?.name,
      interaction: this.interactions.state,
      paused: this.propagation.paused,
      layer: layer?.name,
    };
  }

  /** The same job, which closing the project also stops. */
  within(job: Job): Job {
    return new Job(AbortSignal.any([job.signal, this.#closing.signal]), job.report);
  }

  /** Sends the state, if it has changed. */
  announce(): void {
    const { state } = this;
    const text = JSON.stringify(state);
    if (text === this.#announced || this.#closing.signal.aborted) return;
    this.#announced = text;
    this.#events.emit({ kind: 'project', state });
  }

  /** Runs one of a person's actions, after those that came before it. */
  inTurn<T>(action: () => T | Promise<T>): Promise<T> {
    return this.#actions.run(action);
  }

  /** An action that changes masks, and so ends the interaction in progress. */
  changeMasks<T>(action: () => T | Promise<T>): Promise<T> {
    return this.inTurn(async () => {
      const result = await action();
      this.interactions.end();
      return result;
    });
  }

  async prompt(frame: number, object: ObjectId, prompt: Prompt): Promise<void> {
    if (this.#loading || !this.#engine.isReadyFor(this.#subject())) {
      await (this.#loading ??= this.useEngine(new Job(), async () => {}).finally(() => (this.#loading = undefined)));
    }
    return this.inTurn(() => this.interactions.prompt(frame, object, prompt));
  }

  async travel(way: 'undo' | 'redo'): Promise<{ frame?: number }> {
    if (this.#loading) await this.#loading.catch(() => {});
    return this.inTurn(async () => {
      if (way === 'undo' || this.store.project.redo.length > 0) await this.propagation.pause();
      const step = await this.store.travel(way);
      if (step) this.interactions.travelled(way, step.id);
      return { frame: step?.frame };
    });
  }

  async propagate(job: Job, options: PropagateOptions): Promise<{ finished: boolean }> {
    if (this.#loading) await this.#loading.catch(() => {});
    await this.changeMasks(() => {});
    chooseObjects(this.store.project, options.objects);
    return this.propagation.run(job, { ...options, range: options.range ?? trimOf(this.store.project) });
  }

  async objectAt(frame: number, { x, y }: Point): Promise<ObjectId> {
    const { width, height, data } = (await this.masks.read(frame)).labels;
    const id = x >= 0 && x < width && y >= 0 && y < height ? data[Math.floor(y) * width + Math.floor(x)] : 0;
    return this.store.project.objects.some((object) => object.id === id && !object.hidden) ? id : 0;
  }

  updateSettings(changes: Partial<ProjectSettings>): Promise<string[]> {
    return this.inTurn(async () => {
      const before = settingsOf(this.store.project);
      const settings = changeSettings(this.store.project.settings, changes);
      const after = settingsOf({ settings });
      if (after.trim) checkRange(after.trim, this.store.project.frameCount);
      if (REBUILDS_TRACKER.some((name) => String(before[name]) !== String(after[name]))) await this.propagation.pause();
      const changesLevels = JSON.stringify(before.levels) !== JSON.stringify(after.levels);
      if (changesLevels && after.levels && !this.#clip.info.depth) {
        throw new InputError(`Levels are for footage deeper than 8 bits, and “${this.#clip.info.name}” is not.`);
      }
      if (changesLevels) {
        await this.propagation.pause();
        // Before the page hears of the change, and asks for the picture.
        this.#access = this.#accessAtLevels(after);
      }
      await this.store.update((project) => (project.settings = settings));
      // Memory settings apply at once, to a run under way too. The engine's state tells of a failure.
      if (this.#engine.isStarted) this.useEngine(new Job(), () => Promise.resolve()).catch(() => {});
      return warningsFor(changes);
    });
  }

  async previewImport(
    job: Job,
    files: NamedBlob[],
    frame: number,
    choices: ImportReading = {},
  ): Promise<ImportPreview> {
    this.masks.checkFrame(frame);
    this.cancelImport();
    const found = await readClipMasks(job, files.map(toInputFile), this.#clip, { ...choices, defaultFrame: frame });
    // A reading that was stopped too late must not replace the one that followed it.
    if (job.signal.aborted) found.close();
    job.signal.throwIfAborted();
    this.cancelImport();
    this.#previewed = found;
    const { objects, frames, placements, notes } = found;
    return { objects, frames, placements, notes };
  }

  renderImport(frame: number, size: Size): Promise<ImageBitmap> {
    this.masks.checkFrame(frame);
    if (!this.#previewed) throw new InputError('There are no masks to show. Choose them again.');
    return drawImport(this.#previewed, this.#clip, frame, size);
  }

  cancelImport(): void {
    this.#previewed?.close();
    this.#previewed = undefined;
  }

  async applyImport(job: Job, { mapping, asReferences }: ImportChoice): Promise<void> {
    const found = this.#previewed;
    if (!found) throw new InputError('There is nothing to import. Choose the masks again.');
    const plan = { mapping, references: asReferences ? found.frames : [] };
    const step = { name: 'Import masks', frame: found.frames[0] };
    await this.changeMasks(() => this.store.change(step, (draft) => importMasks(job, this.masks, draft, found, plan)));
    this.cancelImport();
  }

  async replaceClip(clip: StudioFootage): Promise<void> {
    await this.propagation.pause();
    this.#clip.close();
    this.#clip = clip;
    this.#access = this.#accessAtLevels();
  }

  /** Stops the jobs, and lets the edits that were already sent be stored. */
  async close(): Promise<void> {
    this.#closing.abort();
    this.cancelImport();
    await this.propagation.pause();
    await this.inTurn(() => this.store.close());
    this.#clip.close();
  }

  /** A new access makes the engine drop what it has cached of the frames. */
  #accessAtLevels({ levels } = settingsOf(this.store.project)): ClipAccess {
    this.#clip.setLevels(levels);
    return accessTo(this.#clip, this.masks);
  }

  #subject(): Subject {
    const { width, height, frameCount } = this.store.project;
    return { shape: { width, height, frameCount }, access: this.#access, settings: settingsOf(this.store.project) };
  }

  #announceCommit(before: ProjectRecord, written: number[]): void {
    if (this.#closing.signal.aborted) return;
    const { store } = this;
    // Objects go first, so that the page never sees a mask of an object that it does not know yet.
    this.announce();
    const frames = [...new Set([...written, ...framesChangedInStaleness(before, store.project, () => store.frames())])];
    if (frames.length === 0) return;
    this.#events.emit({
      kind: 'frames',
      frames: frames.map((frame) => [frame, summarise(store.project, store.frame(frame))]),
    });
  }
}

function accessTo(clip: StudioFootage, masks: MaskStore): ClipAccess {
  return {
    pixels: async (frame, request) => handOver(await clip.reader('engine').pixels(frame, request)),
    labels: async (frame) => handOver((await masks.copy(frame)).labels),
  };
}

/** Moves a picture to the other thread instead of copying it. */
export function handOver<Picture extends { data: ArrayBufferView }>(picture: Picture): Picture {
  return transfer(picture, [picture.data.buffer]);
}

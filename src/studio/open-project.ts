import { InputError, isAbort } from '../base/errors.ts';
import { type NamedBlob, toInputFile } from '../base/files.ts';
import { type Box, framesIn, type Point, type Size } from '../base/geometry.ts';
import { Job } from '../base/job.ts';
import { transfer } from '../base/rpc.ts';
import type { ClipAccess, Prompt } from '../engine/contract.ts';
import { covers } from '../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../masks/types.ts';
import { lookKey } from '../media/look.ts';
import type { FrameChanges, ProjectStore } from '../workspace/project-store.ts';
import type { ProjectRecord } from '../workspace/records.ts';
import { ActionQueue } from './action-queue.ts';
import type { StudioFootage } from './projects/footage.ts';
import type {
  Edit,
  EditOptions,
  ImportChoice,
  ImportEffect,
  ImportPreview,
  ImportReading,
  ImportScope,
  ProjectSettings,
  ProjectState,
  PropagateOptions,
  PropagateResult,
} from './contract.ts';
import type { EngineLink, Subject, UseEngine } from './tracking/engine-link.ts';
import type { Events } from './events.ts';
import { applyEdit } from './editing/edits.ts';
import { expectedEffect, planImport } from './editing/import-plan.ts';
import { importMasks } from './editing/imports.ts';
import { StudioInteractions } from './editing/interactions.ts';
import type { MaskStore } from './editing/mask-store.ts';
import { drawImport, type PendingImport, readClipMasks } from './editing/pending-import.ts';
import { applyEdgeMove } from './editing/edge-moves.ts';
import type { MaskInBox } from './finding/new-objects.ts';
import { search } from './finding/search.ts';
import { maskEvents } from './mask-events.ts';
import { StudioPropagation } from './tracking/propagation.ts';
import type { StoredModels } from './tracking/stored-models.ts';
import { openSuggestions } from './tracking/suggestions.ts';
import { Renderer } from './viewing/renderer.ts';
import { checkRange } from './selection.ts';
import { CutSearch } from './shots/cut-search.ts';
import { cutsOf } from './shots/cuts.ts';
import { Proposals } from './shots/proposals.ts';
import { changeSettings, settingsOf } from './settings.ts';

/** The settings that the tracker cannot take on in mid-run. */
const REBUILDS_TRACKER = ['tracker', 'quality', 'mirror', 'scales', 'augmentReferences'] as const;

const NO_IMPORT = 'There is nothing to import. Choose the masks again.';

/** Runs a long call on the open project, with a job that closing the project also stops. */
export type ProjectJob = <T>(job: Job, task: (project: OpenProject, job: Job) => Promise<T>) => Promise<T>;

/** The project that is open: its parts, the order in which a person's actions reach them, and its events. */
export class OpenProject {
  readonly masks: MaskStore;
  readonly store: ProjectStore;
  readonly renderer: Renderer;
  readonly interactions: StudioInteractions;
  readonly propagation: StudioPropagation;
  readonly cutSearch: CutSearch;
  readonly proposals: Proposals;
  readonly useEngine: UseEngine;
  readonly models: StoredModels;
  readonly maskInBox: MaskInBox = (...box) => this.interactions.maskInBox(...box);
  readonly #engine: EngineLink;
  readonly #events: Events;
  readonly #actions = new ActionQueue();
  readonly #closing = new AbortController();
  #clip: StudioFootage;
  #access: ClipAccess;
  #announced: { text: string; objects: ProjectState['objects'] };
  #previewed: (PendingImport & { hasPrompts: boolean }) | undefined;

  constructor(
    masks: MaskStore,
    clip: StudioFootage,
    { engine, events, models }: { engine: EngineLink; events: Events; models: StoredModels },
  ) {
    this.models = models;
    this.masks = masks;
    this.store = masks.store;
    this.#clip = clip;
    this.#access = this.#accessAtLevels();
    this.#engine = engine;
    this.#events = events;
    this.useEngine = (job, task) => engine.use(this.within(job), () => this.#subject(), task);
    this.renderer = new Renderer(masks, () => this.#clip);
    this.interactions = new StudioInteractions(masks, this.useEngine);
    this.cutSearch = new CutSearch(this.store, () => this.#clip);
    this.proposals = new Proposals(masks, this.useEngine);
    this.propagation = new StudioPropagation(masks, this.useEngine, events, this.cutSearch, (job, request, track) =>
      search(job, this, request, track),
    );
    const { objects, ...rest } = this.state;
    this.#announced = { text: JSON.stringify(rest), objects };
    this.store.onCommit = (before, changes) => this.#announceCommit(before, changes);
  }

  get id(): string {
    return this.store.project.id;
  }

  get clip(): StudioFootage {
    return this.#clip;
  }

  get state(): ProjectState {
    const { name, objects, undo, redo, layer } = this.store.project;
    return {
      name,
      objects,
      suggestions: openSuggestions(this.store),
      cuts: cutsOf(this.store.project),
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
    const { objects, ...state } = this.state;
    const text = JSON.stringify(state);
    const known = this.#announced;
    const areSame = objects.length === known.objects.length && objects.every((one, i) => one === known.objects[i]);
    if ((text === known.text && areSame) || this.#closing.signal.aborted) return;
    this.#announced = { text, objects };
    this.#events.emit({ kind: 'project', state, objects: areSame ? undefined : objects });
  }

  /** Runs an action that changes no mask, after those that came before it and do not wait for a model. */
  inTurn<T>(action: () => T | Promise<T>): Promise<T> {
    return this.#actions.run(action, 'project');
  }

  /** An action that changes masks, and so ends the interaction in progress. */
  changeMasks<T>(action: () => T | Promise<T>, subject?: string): Promise<T> {
    return this.#actions.run(async () => {
      const result = await action();
      this.interactions.end();
      return result;
    }, subject);
  }

  edit(frame: number, object: ObjectId, edit: Edit, options?: EditOptions): Promise<void> {
    return this.changeMasks(() => applyEdit(this.masks, frame, object, edit, options), `${frame} ${object}`);
  }

  moveEdge(frame: number, object: ObjectId, loop: Point[], options?: EditOptions): Promise<void> {
    return this.changeMasks(() => applyEdgeMove(this.masks, frame, object, loop, options), `${frame} ${object}`);
  }

  async prompt(job: Job, frame: number, object: ObjectId, prompt: Prompt, options?: EditOptions): Promise<void> {
    const loading = this.#engine.isReadyFor(this.#subject()) ? undefined : this.useEngine(job, async () => {});
    // It is awaited only when the prompt's turn to wait comes.
    loading?.catch(() => {});
    const answer = () => this.interactions.prompt(job, frame, object, prompt, options);
    try {
      await this.#actions.run(answer, `${frame} ${object}`, loading);
    } catch (error) {
      if (isAbort(error) && job.signal.aborted) await this.#actions.run(() => this.#dropIfUnmarked(object));
      throw error;
    }
  }

  answerAgain(job: Job, options?: EditOptions): Promise<void> {
    return this.#actions.run(() => this.interactions.answerAgain(job, options));
  }

  async travel(way: 'undo' | 'redo'): Promise<{ frame?: number }> {
    return this.#actions.run(async () => {
      if (way === 'undo' || this.store.project.redo.length > 0) await this.propagation.pause();
      const step = await this.store.travel(way);
      if (step) this.interactions.travelled(way, step.id);
      return { frame: step?.frame };
    });
  }

  async propagate(job: Job, options: PropagateOptions): Promise<PropagateResult> {
    await this.changeMasks(() => {});
    return this.propagation.run(job, options);
  }

  async objectAt(frame: number, { x, y }: Point): Promise<ObjectId> {
    const shown = this.store.project.objects.filter(({ hidden }) => !hidden).map(({ id }) => id);
    const { masks } = await this.masks.read(frame, shown);
    return [...masks].findLast(([, mask]) => covers(mask, x, y))?.[0] ?? 0;
  }

  updateSettings(changes: Partial<ProjectSettings>): Promise<void> {
    return this.inTurn(async () => {
      const before = settingsOf(this.store.project);
      const settings = changeSettings(this.store.project.settings, changes);
      const after = settingsOf({ settings });
      if (after.trim) checkRange(after.trim, this.store.project.frameCount);
      if (REBUILDS_TRACKER.some((name) => String(before[name]) !== String(after[name]))) await this.propagation.pause();
      if (lookKey(before) !== lookKey(after)) {
        this.#clip.checkLook(after);
        await this.propagation.pause();
        // Before the page hears of the change, and asks for the picture.
        this.#access = this.#accessAtLevels(after);
      }
      // The trim is part of the work. Other settings are ways of doing it, and undo passes over them.
      if (JSON.stringify(before.trim) !== JSON.stringify(after.trim)) {
        await this.store.change({ name: 'Trim' }, (draft) => draft.changeSettings({ trim: after.trim }));
      }
      await this.store.update((project) => (project.settings = settings));
      // Memory settings apply at once, to a run under way too. The engine's state tells of a failure.
      if (this.#engine.isStarted) this.useEngine(new Job(), () => Promise.resolve()).catch(() => {});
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
    const { objects, frames, placements, notes } = found;
    const hasBoxes = frames.some((frame) => found.boxes?.(frame).size);
    this.#previewed = { ...found, hasPrompts: hasBoxes && choices.boxesAre === 'prompts' };
    return { objects, frames, placements, notes, hasBoxes };
  }

  renderImport(frame: number, size: Size): Promise<ImageBitmap> {
    this.masks.checkFrame(frame);
    if (!this.#previewed) throw new InputError(NO_IMPORT);
    return drawImport(this.#previewed, this.#clip, frame, size);
  }

  cancelImport(): void {
    this.#previewed?.close();
    this.#previewed = undefined;
  }

  importEffect(scope: ImportScope): ImportEffect {
    if (!this.#previewed) throw new InputError(NO_IMPORT);
    return expectedEffect(this.store, planImport(this.store, this.#previewed, scope));
  }

  async applyImport(job: Job, { asReferences, ...scope }: ImportChoice): Promise<ImportEffect> {
    const found = this.#previewed;
    if (!found) throw new InputError(NO_IMPORT);
    const { hasPrompts, frames } = found;
    const maskInBox = (frame: number, box: Box): Promise<CroppedMask | undefined> => this.maskInBox(job, frame, box);
    const references =
      asReferences || hasPrompts ? framesIn({ first: 0, last: this.store.project.frameCount - 1 }) : [];
    const request = { ...scope, references, ...(hasPrompts && { maskInBox }) };
    if (hasPrompts) {
      await this.useEngine(job, () => Promise.resolve());
      // The masks are made while the project is held, and a run would be waiting for the project.
      await this.propagation.pause();
    }
    let effect!: ImportEffect;
    await this.changeMasks(() =>
      this.store.change({ name: 'Import masks', frame: scope.range?.first ?? frames[0] }, async (draft) => {
        effect = await importMasks(job, this.masks, draft, found, request);
      }),
    );
    this.cancelImport();
    return effect;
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
    await this.#actions.run(() => this.store.close());
    this.#clip.close();
  }

  /** Takes back an object that was made only for a mark which never came, and leaves no step to redo. */
  async #dropIfUnmarked(object: ObjectId): Promise<void> {
    const last = this.store.project.undo.at(-1);
    if (!last?.awaitsMark || last.objects[0][0] !== object) return;
    await this.store.travel('undo');
    await this.store.update(({ redo }) => redo.pop());
  }

  /** A new access makes the engine drop what it has cached of the frames. */
  #accessAtLevels(settings = settingsOf(this.store.project)): ClipAccess {
    this.#clip.setLook(settings);
    return accessTo(this.#clip, this.masks);
  }

  #subject(): Subject {
    const { width, height, frameCount } = this.store.project;
    return { shape: { width, height, frameCount }, access: this.#access, settings: settingsOf(this.store.project) };
  }

  #announceCommit(before: ProjectRecord, changes: FrameChanges): void {
    if (this.#closing.signal.aborted) return;
    // Objects go first, so that the page never sees a mask of an object that it does not know yet.
    this.announce();
    for (const event of maskEvents(this.store, before, changes)) this.#events.emit(event);
  }
}

function accessTo(clip: StudioFootage, masks: MaskStore): ClipAccess {
  return {
    pixels: async (frame, request) => handOver(await clip.reader('engine').pixels(frame, request)),
    mask: async (key) => (await masks.maskAt(key.object, key))!,
  };
}

/** Moves a picture to the other thread instead of copying it. */
export function handOver<Picture extends { data: ArrayBufferView }>(picture: Picture): Picture {
  return transfer(picture, [picture.data.buffer]);
}

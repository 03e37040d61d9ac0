import type { NamedBlob } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import {
  CLASSES_CHANNEL,
  type ClipChanges,
  type CollectionSettings,
  type CollectionView,
  type ListedClass,
  type ObjectClass,
  type PropagationReport,
} from '../../studio/collections/contract.ts';
import { plural } from '../kit/format.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import type { Studio } from '../state/connection.svelte.ts';
import { attempt } from '../state/problems.ts';
import { Task } from '../state/task.svelte.ts';
import { backUpCollection } from './back-up.ts';

/** How often the clips are listed again while a task is changing them. */
const REFRESH_MS = 1000;

/** The page's copy of a collection, and its long tasks. It outlives its screen, so clips are added while one is open. */
export class Collection {
  view: CollectionView;
  /** How the last files were read. */
  notes = $state.raw<string[]>([]);
  readonly adding = new Task();
  readonly propagating = new Task();
  /** A change that reaches into many clips. */
  readonly changing = new Task();
  readonly backingUp = new Task();
  readonly #studio: Studio;
  readonly #news = new BroadcastChannel(CLASSES_CHANNEL);
  #reading: Promise<unknown> | undefined;
  #run: Promise<unknown> | undefined;
  /** The engine serves one clip at a time, so "Propagate all" runs only while the collection's own screen shows. */
  #isShown = false;
  #holds = 0;
  #refreshes = 0;

  constructor(studio: Studio, view: CollectionView) {
    this.#studio = studio;
    this.view = $state.raw(view);
    this.#news.onmessage = ({ data }) => data === this.id && this.refresh();
  }

  get id(): string {
    return this.view.id;
  }

  async refresh(): Promise<void> {
    const turn = ++this.#refreshes;
    const view = await attempt(this.#studio.viewCollection(this.id));
    if (view && turn === this.#refreshes) this.view = view;
  }

  /** Takes up a run that a reload, or a visit to a clip, cut short. */
  show(): void {
    this.#isShown = true;
    this.#resume();
  }

  async hide(): Promise<void> {
    this.#isShown = false;
    await this.#suspend();
  }

  async add(files: NamedBlob[]): Promise<void> {
    const notes = files.length > 0 ? await attempt(this.#studio.addClips(this.id, files)) : undefined;
    if (!notes) return;
    this.notes = notes;
    await this.readClips();
  }

  async addMasks(files: NamedBlob[]): Promise<void> {
    if (files.length === 0) return;
    const report = await this.#changeClips((job) => this.#studio.addMasks(job, this.id, files));
    if (!report) return;
    const { imported, failed, notes } = report;
    this.notes = [...failed.map(({ name, problem }) => `${name} got no masks. ${problem}`), ...notes];
    const tone = failed.length > 0 || imported.length === 0 ? 'warning' : 'success';
    const detail = failed.length > 0 ? `${plural(failed.length, 'clip')} failed.` : undefined;
    toasts.show({ tone, title: `Imported masks into ${plural(imported.length, 'clip')}`, detail });
  }

  async undo(): Promise<void> {
    const step = this.view.undo;
    const notes = step && (await this.#changeClips((job) => this.#studio.undoCollection(job, this.id)));
    if (!notes) return;
    const stays = notes.length > 0;
    toasts.show({ tone: stays ? 'warning' : 'info', title: `Undone: ${step}`, detail: notes.join(' '), stays });
  }

  async backUp(): Promise<void> {
    await this.alone(() => this.backingUp.run((job) => backUpCollection(job, this.#studio, this.view)));
  }

  async readClips(): Promise<void> {
    const reading = this.#watching(this.adding.run((job) => this.#studio.readClips(job, this.id)));
    this.#reading = reading;
    const notes = (await reading) ?? [];
    this.notes = [...this.notes, ...notes];
  }

  async stopAdding(): Promise<void> {
    this.adding.cancel();
    await this.#reading;
  }

  dismissWaiting(): Promise<void> {
    return this.#change(this.#studio.dismissWaiting(this.id));
  }

  rename(name: string): Promise<void> {
    return this.#change(this.#studio.renameCollection(this.id, name));
  }

  configure(changes: CollectionSettings): Promise<void> {
    return this.alone(() => this.#change(this.#studio.configureCollection(this.id, changes)));
  }

  updateClip(clip: string, changes: ClipChanges): Promise<void> {
    return this.#change(this.#studio.updateClip(this.id, clip, changes));
  }

  releaseClip(clip: string): Promise<void> {
    return this.alone(() => this.#change(this.#studio.releaseClip(this.id, clip)));
  }

  deleteClip(clip: string): Promise<void> {
    return this.alone(() => this.#change(this.#studio.deleteProject(clip)));
  }

  async setClasses(classes: ListedClass[] | NamedBlob): Promise<void> {
    const notes = await this.#changeClips((job) => this.#studio.setClasses(job, this.id, classes));
    if (!notes || Array.isArray(classes)) return;
    const title = `The list now has ${this.view.classes.length} ${this.view.classes.length === 1 ? 'class' : 'classes'}`;
    toasts.show({ tone: 'success', title, detail: notes.join(' '), stays: notes.length > 0 });
  }

  addClass(name: string): Promise<void> {
    return this.#change(this.#studio.addClass(this.id, name));
  }

  async updateClass(name: string, changes: Partial<ObjectClass>): Promise<void> {
    await this.#changeClips((job) => this.#studio.updateClass(job, this.id, name, changes));
  }

  async deleteClass(name: string): Promise<void> {
    await this.#changeClips((job) => this.#studio.deleteClass(job, this.id, name));
  }

  propagateAll(): void {
    this.#run ??= this.#propagate().finally(() => (this.#run = undefined));
  }

  async pause(): Promise<void> {
    await this.#suspend();
    await this.#change(this.#studio.pausePropagateAll(this.id));
  }

  /** Holds "Propagate all" back during a task that needs the clips to itself. */
  async alone<T>(task: () => Promise<T>): Promise<T> {
    this.#holds++;
    try {
      await this.#suspend();
      return await task();
    } finally {
      this.#holds--;
      this.#resume();
    }
  }

  #resume(): void {
    if (this.#isShown && this.#holds === 0 && this.view.propagating) this.propagateAll();
  }

  async #suspend(): Promise<void> {
    this.propagating.cancel();
    await this.#run;
  }

  async #propagate(): Promise<void> {
    const running = this.propagating.run((job) => this.#studio.propagateAll(job, this.id));
    const report = await this.#watching(running);
    if (report?.finished) tellOf(report);
  }

  async #watching<T>(work: Promise<T>): Promise<T> {
    let ended = false;
    const ending = work.finally(() => (ended = true));
    while (!ended) {
      await this.refresh();
      await Promise.race([ending, new Promise((resolve) => setTimeout(resolve, REFRESH_MS))]);
    }
    await this.refresh();
    return ending;
  }

  async #change(change: Promise<unknown>): Promise<void> {
    await attempt(change);
    await this.refresh();
  }

  #changeClips<T>(change: (job: Job) => Promise<T>): Promise<T | undefined> {
    return this.alone(() => this.changing.run(change).finally(() => this.refresh()));
  }
}

function tellOf({ tracked, failed }: PropagationReport): void {
  if (failed.length === 0) return toasts.show({ tone: 'success', title: `Tracked ${plural(tracked.length, 'clip')}` });
  const title = `${plural(failed.length, 'clip')} could not be tracked`;
  toasts.show({ tone: 'warning', title, detail: `${failed[0].name}: ${failed[0].problem}`, stays: true });
}

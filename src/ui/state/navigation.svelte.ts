import type { NamedBlob } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import type { OpenedProject } from '../../studio/contract.ts';
import type { Collection } from '../collection/collection.svelte.ts';
import { OpenCollections } from '../collection/open-collections.ts';
import { type Toast, toasts } from '../kit/toasts.svelte.ts';
import type { Connection, Studio } from './connection.svelte.ts';
import { attempt, describeError } from './problems.ts';
import { formatRoute, parseRoute, type Route } from './route.ts';
import { protectStorage } from './storage.ts';
import { Task } from './task.svelte.ts';

/** How the editor begins. */
export interface EditorStart {
  frame: number;
  propagate: boolean;
  /** The one that the project is a clip of. */
  collection?: Collection;
}

/** Opens and closes projects and collections, in step with the address. */
export class Navigation {
  readonly opening = new Task();
  readonly collections: OpenCollections;
  /** The collection whose screen is showing. */
  collection = $state.raw<Collection>();
  /** What is being opened, if it exists and is not being made. */
  returning = $state(kindOf(parseRoute(location.hash)));
  /** Why the last project did not open. */
  failure = $state.raw<Toast>();
  arrival: EditorStart = { frame: 0, propagate: false };
  readonly #connection: Connection;
  readonly #studio: Studio;
  readonly #moves = new SerialQueue();

  constructor(connection: Connection, studio: Studio) {
    this.#connection = connection;
    this.#studio = studio;
    this.collections = new OpenCollections(studio);
  }

  /** Several clips make a collection, and anything else a project. */
  async create(files: NamedBlob[]): Promise<void> {
    this.failure = undefined;
    const made = await this.opening.run(
      async (job) => {
        const made = await this.#studio.createCollection(files, 2);
        if (!made) job.signal.throwIfAborted();
        return made ?? 'project';
      },
      (error) => (this.failure = describeError(error)),
    );
    if (made === 'project') return this.#createWith((job) => this.#studio.createProject(job, files), false);
    if (!made) return;
    history.pushState(null, '', formatRoute({ collection: made.id, frame: 0 }));
    await this.followAddress();
    if (!this.collection) return;
    void protectStorage();
    this.collection.notes = made.notes;
    await this.collection.readClips();
  }

  /** Makes a project in which everyone is to be hidden, and starts on it. */
  hideEveryone(files: NamedBlob[]): Promise<void> {
    return this.#createWith(async (job) => {
      const opened = await this.#studio.createProject(job, files);
      await this.#studio.updateSettings({ hidesEveryone: true });
      return { ...(await this.#studio.snapshot()), notices: opened.notices };
    }, true);
  }

  createSample(): Promise<void> {
    return this.#createWith((job) => this.#studio.createSample(job), true);
  }

  /** Call it at the start, and whenever the address changes. */
  followAddress(): Promise<void> {
    return this.#moves.run(async () => {
      const route = parseRoute(location.hash);
      const { project, collection, frame } = route;
      if ((project ?? collection) === (this.#connection.project ?? this.collection)?.id) return;
      this.returning = kindOf(route);
      await this.#close();
      if (project) await this.#reopen(project, frame);
      else if (collection) await this.#showCollection(collection);
      this.returning = undefined;
    });
  }

  async #close(): Promise<void> {
    const { collection } = this;
    this.collection = undefined;
    await collection?.hide();
    if (!this.#connection.project) return;
    this.#connection.show(undefined);
    toasts.clear();
    await attempt(this.#studio.closeProject());
  }

  async #reopen(project: string, frame: number): Promise<void> {
    const collection = await attempt(this.collections.around(project));
    if (await this.#open(() => this.#studio.openProject(project), { frame, propagate: false, collection })) return;
    history.replaceState(null, '', formatRoute({ frame: 0 }));
    const retry = { label: 'Try again', run: () => (location.hash = formatRoute({ project, frame })) };
    this.failure &&= { action: retry, ...this.failure };
  }

  async #showCollection(id: string): Promise<void> {
    try {
      this.collection = await this.collections.get(id);
      this.collection.show();
    } catch (error) {
      this.failure = describeError(error);
      history.replaceState(null, '', formatRoute({ frame: 0 }));
    }
  }

  #createWith(create: (job: Job) => Promise<OpenedProject>, propagate: boolean): Promise<void> {
    return this.#moves.run(async () => {
      const opened = await this.#open(create, { frame: 0, propagate });
      if (!opened) return;
      history.pushState(null, '', formatRoute({ project: opened.id, frame: 0 }));
      const { notes } = opened.footage;
      if (notes.length > 0)
        toasts.show({ tone: 'info', title: 'About this footage', detail: notes.join(' '), stays: true, lapses: true });
      // There is now work to lose. Without this, the browser may clear the site's storage when the disk fills.
      void protectStorage();
    });
  }

  async #open(open: (job: Job) => Promise<OpenedProject>, arrival: EditorStart): Promise<OpenedProject | undefined> {
    this.failure = undefined;
    this.arrival = arrival;
    this.#connection.show(undefined);
    const opened = await this.opening.run(open, (error) => (this.failure = describeError(error)));
    if (!opened) return undefined;
    this.#connection.show(opened);
    const detail = opened.notices.join(' ');
    if (detail) toasts.show({ tone: 'info', title: 'About this project', detail, stays: true, lapses: true });
    return opened;
  }
}

function kindOf({ project, collection }: Route): 'project' | 'collection' | undefined {
  return project ? 'project' : collection ? 'collection' : undefined;
}

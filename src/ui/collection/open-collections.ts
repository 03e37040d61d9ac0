import type { Job } from '../../base/job.ts';
import type { Studio } from '../state/connection.svelte.ts';
import { Collection } from './collection.svelte.ts';

/** The collections that this page has shown. Each may still be adding clips. */
export class OpenCollections {
  readonly #studio: Studio;
  readonly #open = new Map<string, Collection>();

  constructor(studio: Studio) {
    this.#studio = studio;
  }

  get isAdding(): boolean {
    return [...this.#open.values()].some(({ adding }) => adding.running);
  }

  /** As it is now. */
  async get(id: string): Promise<Collection> {
    const view = await this.#studio.viewCollection(id);
    const collection = this.#open.get(id) ?? new Collection(this.#studio, view);
    collection.view = view;
    this.#open.set(id, collection);
    return collection;
  }

  /** The one that a project is a clip of, if any. */
  async around(project: string): Promise<Collection | undefined> {
    const id = await this.#studio.collectionOf(project);
    return id === undefined ? undefined : this.get(id);
  }

  async delete(job: Job, id: string): Promise<void> {
    await this.#open.get(id)?.stopAdding();
    this.#open.delete(id);
    await this.#studio.deleteCollection(job, id);
  }
}

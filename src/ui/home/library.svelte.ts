import type { CollectionSummary } from '../../studio/collections/contract.ts';
import type { ProjectSummary } from '../../studio/contract.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import type { Studio } from '../state/connection.svelte.ts';
import { attempt } from '../state/problems.ts';
import { protectStorage, type StorageState, storageState } from '../state/storage.ts';
import { Task } from '../state/task.svelte.ts';

/** The stored projects, newest first, and the room they take. */
export class PageLibrary {
  projects = $state.raw<ProjectSummary[]>();
  collections = $state.raw<CollectionSummary[]>([]);
  storage = $state.raw<StorageState>();
  readonly copying = new Task();
  readonly #studio: Studio;

  constructor(studio: Studio) {
    this.#studio = studio;
  }

  get hasWork(): boolean {
    return Boolean(this.projects?.length) || this.collections.length > 0;
  }

  async refresh(): Promise<void> {
    this.collections = (await attempt(this.#studio.listCollections())) ?? [];
    const projects = (await attempt(this.#studio.listProjects())) ?? [];
    this.projects = projects.toSorted((a, b) => b.modified - a.modified);
    this.storage = await storageState();
  }

  async rename(id: string, name: string): Promise<void> {
    await attempt(this.#studio.renameProject(id, name));
    await this.refresh();
  }

  async duplicate(id: string): Promise<void> {
    await this.copying.run((job) => this.#studio.duplicateProject(job, id));
    await this.refresh();
  }

  async delete(id: string, afterwards: () => Promise<void>): Promise<void> {
    await attempt(this.#studio.deleteProject(id).then(afterwards));
    await this.refresh();
  }

  /** Asks the browser never to clear the projects for want of disk space. */
  async protect(): Promise<void> {
    if (!(await protectStorage())) {
      toasts.show({
        tone: 'warning',
        title: 'The browser declined for now',
        advice: 'It usually agrees once Maskreel is installed or bookmarked. Until then, keep backups.',
      });
    }
    await this.refresh();
  }
}

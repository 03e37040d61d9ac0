import type { Remote } from '../../base/rpc.ts';
import type { StudioApi } from '../../studio/contract.ts';
import { ProjectBackup } from './project-backup.svelte.ts';

/** The backups of all projects. They outlive the editor, so a tied file gets the last change after its project closes. */
export class Backups {
  readonly #studio: Promise<Remote<StudioApi>>;
  readonly #projects = new Map<string, ProjectBackup>();

  constructor(studio: Promise<Remote<StudioApi>>) {
    this.#studio = studio;
  }

  /** Whether closing the page now would leave a tied file without the latest change. */
  get isWriting(): boolean {
    return [...this.#projects.values()].some(({ isBehind, trouble }) => isBehind && !trouble);
  }

  of(id: string): ProjectBackup {
    if (!this.#projects.has(id)) this.#projects.set(id, new ProjectBackup(id, this.#studio));
    return this.#projects.get(id)!;
  }

  noteChange(id: string, modified: number): void {
    this.of(id).noteChange(modified);
  }
}

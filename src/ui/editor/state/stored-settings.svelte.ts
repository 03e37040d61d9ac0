import type { ProjectSettings } from '../../../studio/contract.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Edits } from './edits.svelte.ts';

/** The project's settings with the changes that are on their way to the studio, so that a control answers at once. */
export class StoredSettings {
  readonly #project: Project;
  readonly #edits: Edits;
  #sent = $state.raw<Partial<ProjectSettings>[]>([]);

  constructor(project: Project, edits: Edits) {
    this.#project = project;
    this.#edits = edits;
  }

  get now(): ProjectSettings {
    return Object.assign({}, this.#project.state.settings, ...this.#sent) as ProjectSettings;
  }

  change(changes: Partial<ProjectSettings>): void {
    this.#sent = [...this.#sent, changes];
    void this.#edits.updateSettings(changes).then(() => (this.#sent = this.#sent.filter((one) => one !== changes)));
  }
}

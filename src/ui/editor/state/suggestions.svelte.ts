import { SUGGESTION_DEFAULTS } from '../../../studio/contract.ts';
import { toasts } from '../../kit/toasts.svelte.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import { Task } from '../../state/task.svelte.ts';

/** Asks which frames to annotate next. The answer arrives in the project's state. */
export class PageSuggestions {
  readonly task = new Task();
  settings = $state({ ...SUGGESTION_DEFAULTS });
  /** How many times it has answered. */
  answers = $state(0);
  readonly #studio: Studio;
  readonly #project: Project;

  constructor(studio: Studio, project: Project) {
    this.#studio = studio;
    this.#project = project;
  }

  get possible(): boolean {
    const { reference, predicted, stale } = this.#project.masks.counts;
    return reference > 0 && predicted + stale > 0;
  }

  async compute(): Promise<void> {
    const frames = await this.task.run((job) => this.#studio.suggest(job, $state.snapshot(this.settings)));
    if (frames) this.answers++;
    if (frames?.length !== 0) return;
    toasts.show({
      tone: 'info',
      title: 'No frame to suggest',
      advice: 'No other frame is doubtful, or differs from the references and has a large enough mask.',
    });
  }
}

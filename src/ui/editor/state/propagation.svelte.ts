import { untrack } from 'svelte';
import { clamp } from '../../../base/geometry.ts';
import type { PropagateOptions } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import { Task } from '../../state/task.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';

/** Starts, pauses and resumes the tracker. The picture follows its masks until the user goes elsewhere. */
export class PagePropagation {
  readonly task = new Task();

  /** Whether an object marked late is also looked for in earlier frames. */
  searchEarlier = $state(true);
  readonly #studio: Studio;
  readonly #project: Project;
  readonly #playhead: Playhead;

  constructor(studio: Studio, project: Project, playhead: Playhead) {
    this.#studio = studio;
    this.#project = project;
    this.#playhead = playhead;
    $effect(() => {
      const frame = project.lastChanged;
      if (frame !== undefined && untrack(() => playhead.motion) === 'following') playhead.frame = frame;
    });
  }

  /** The run that can be resumed, even after a reload. */
  get paused(): PropagateOptions | undefined {
    return this.#project.state.paused;
  }

  get possible(): boolean {
    const { reference, edited } = this.#project.masks.counts;
    return this.#project.lastFrame > 0 && reference + edited > 0;
  }

  start(direction: PropagateOptions['direction'], { everyFrame = false } = {}): Promise<void> {
    const { frame, span, range } = this.#playhead;
    const lateObjects = this.searchEarlier ? 'search' : 'enter';
    return this.#run({ direction, start: clamp(frame, span.first, span.last), range, lateObjects, everyFrame });
  }

  /** The one main button: propagate, pause or resume. */
  async toggle(): Promise<void> {
    if (this.task.running) this.task.cancel();
    else if (this.paused) await this.#run({ ...this.paused, resume: true });
    else await this.start('full');
  }

  async #run(options: PropagateOptions): Promise<void> {
    this.#playhead.follow();
    await this.task.run((job) => this.#studio.propagate(job, options));

    if (this.#playhead.motion === 'following') this.#playhead.hold();
  }
}

import { untrack } from 'svelte';
import { clamp } from '../../../base/geometry.ts';
import type { PropagateOptions } from '../../../studio/contract.ts';
import type { FindRequest } from '../../../workspace/records.ts';
import { toasts } from '../../kit/toasts.svelte.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import type { Project } from '../../state/project.svelte.ts';
import { Task } from '../../state/task.svelte.ts';
import { keysOf } from '../shortcuts.ts';
import type { Edits } from './edits.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';

/** Starts, pauses and resumes the tracker. The picture follows its masks until the user goes elsewhere. */
export class PagePropagation {
  readonly task = new Task();
  readonly #studio: Studio;
  readonly #project: Project;
  readonly #playhead: Playhead;
  readonly #edits: Edits;

  constructor(studio: Studio, project: Project, playhead: Playhead, edits: Edits) {
    this.#edits = edits;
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
    return this.#project.lastFrame > 0 && (reference + edited > 0 || this.#edits.isMarking);
  }

  start(direction: PropagateOptions['direction'], { everyFrame = false } = {}): Promise<unknown> {
    const { frame, span, range } = this.#playhead;
    return this.#run({ direction, start: clamp(frame, span.first, span.last), range, everyFrame });
  }

  /** Finds every thing of some classes within the trim, and tracks it. → whether it finished. */
  find(find: FindRequest): Promise<boolean> {
    return this.#run({ direction: 'full', find });
  }

  /** Begins a paused run afresh, in place of resuming it. */
  startOver(): Promise<unknown> {
    return this.paused?.find ? this.find(this.paused.find) : this.start('full', { everyFrame: true });
  }

  /** The one main button: propagate, pause or resume. */
  async toggle(): Promise<void> {
    if (this.task.running) this.task.cancel();
    else if (this.paused) await this.#resume(this.paused);
    else await this.start('full');
  }

  /** A range or a setting that was chosen during the pause counts. */
  #resume({ direction, start, everyFrame, range: begun, find }: PropagateOptions): Promise<unknown> {
    if (find) return this.#run({ direction, find, resume: true });
    const range = this.#playhead.range ?? begun;
    const { first, last } = range ?? this.#project.trim;
    return this.#run({ direction, start: clamp(start!, first, last), range, everyFrame, resume: true });
  }

  async #run(options: PropagateOptions): Promise<boolean> {
    this.#playhead.follow();
    const result = await this.task.run((job) => this.#edits.post(() => this.#studio.propagate(job, options)));
    if (result?.wasUpToDate) {
      const advice = `Correct a frame first, or press ${keysOf('propagateEveryFrame')} to track every frame afresh.`;
      toasts.show({ tone: 'info', title: 'There is nothing to track there', advice });
    }
    if (this.#playhead.motion === 'following') this.#playhead.hold();
    return result?.finished ?? false;
  }
}

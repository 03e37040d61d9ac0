import { type FrameRange, isWithin } from '../../../base/geometry.ts';
import { Job } from '../../../base/job.ts';
import type { ObjectRange } from '../../../studio/review/contract.ts';
import { Inquiry } from '../state/inquiry.svelte.ts';
import type { BaseParts } from '../state/parts.ts';
import type { Gaze } from './gaze.svelte.ts';

/** What the latest run changed: leads through it, and takes it back. */
export class Changes {
  /** Whether the earlier masks are shown beside the new ones. */
  compares = $state(false);
  readonly #parts: BaseParts;
  readonly #gaze: Gaze;
  readonly #inquiry: Inquiry<ObjectRange>;

  constructor(parts: BaseParts, gaze: Gaze) {
    this.#parts = parts;
    this.#gaze = gaze;
    this.#inquiry = new Inquiry(parts.project, parts.propagation.task, (job) => parts.studio.changes(job));
  }

  /** By object, and then by frame. */
  get all(): ObjectRange[] {
    return this.#parts.propagation.task.running ? [] : this.#inquiry.items;
  }

  /** The current object's on this frame, while comparing. */
  get here(): ObjectRange | undefined {
    const { objects, playhead } = this.#parts;
    if (!this.compares) return undefined;
    return this.all.find((change) => change.object === objects.current?.id && isWithin(change, playhead.frame));
  }

  async next(): Promise<void> {
    const { objects, playhead } = this.#parts;
    const all = await this.#inquiry.fresh();
    const id = objects.current?.id ?? 0;
    const isAhead = ({ object, first, last }: ObjectRange): boolean =>
      object > id || (object === id && (this.compares ? first > playhead.frame : last >= playhead.frame));
    const next = all.find(isAhead) ?? all.at(0);
    if (next) await this.open(next);
  }

  open({ object, first, last }: ObjectRange): Promise<void> {
    this.compares = true;
    return this.#gaze.show(object, Math.floor((first + last) / 2));
  }

  /** By default the chosen range, or else the whole change in view. */
  takeBack({ first, last }: FrameRange = this.#parts.playhead.range ?? this.here!): Promise<void> {
    const { studio, saving, objects, edits } = this.#parts;
    return saving.track(edits.post(() => studio.takeBack(new Job(), objects.current!.id, { first, last })));
  }
}

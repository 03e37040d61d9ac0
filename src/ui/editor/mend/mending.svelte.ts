import { type FrameRange, framesIn } from '../../../base/geometry.ts';
import { Job } from '../../../base/job.ts';
import type { ObjectId } from '../../../masks/types.ts';
import { shotAt } from '../../../shots/shots.ts';
import type { Reshaping } from '../../../studio/mending/contract.ts';
import { describeRange, plural } from '../../kit/format.ts';
import { toasts } from '../../kit/toasts.svelte.ts';
import { attempt } from '../../state/problems.ts';
import { Task } from '../../state/task.svelte.ts';
import type { BaseParts } from '../state/parts.ts';
import { interpolationEnds } from './reach.ts';

/** Mends without tracking: what they would act on, and those that are under way. Each says what it did. */
export class Mending {
  dialog = $state<'swap' | 'merge' | 'copy'>();
  /** Set to have the menu open, which takes it back. */
  wantsMenu = $state(false);
  /** Oldest first. The studio takes them in turn, so a second key press neither stops the first nor is lost. */
  tasks = $state.raw<Task[]>([]);
  readonly #parts: BaseParts;

  constructor(parts: BaseParts) {
    this.#parts = parts;
  }

  /** The chosen range, or else the current frame. */
  get range(): FrameRange {
    return this.#parts.edits.approvalRange;
  }

  /** The current object, unless it is locked. */
  get object(): ObjectId | undefined {
    const { current } = this.#parts.objects;
    return current?.locked === false ? current.id : undefined;
  }

  /** Whether that object has pixels somewhere in a range. */
  hasPixels(range: FrameRange): boolean {
    return framesIn(range).some((frame) => this.#hasMask(frame));
  }

  /** The frames that Interpolate would go between. */
  get ends(): FrameRange | undefined {
    const { frame, range } = this.#parts.playhead;
    return interpolationEnds((at) => this.#hasMask(at), this.shotAt(range?.first ?? frame), frame, range);
  }

  shotAt(frame: number): FrameRange {
    const { state, footage } = this.#parts.project;
    return shotAt(frame, state.cuts, footage.frameCount);
  }

  /** The objects that this one can be swapped or merged with, the likeliest first. */
  async partnersOf(object: ObjectId): Promise<ObjectId[]> {
    const { studio, project, playhead } = this.#parts;
    const nearest = await attempt(studio.nearestObjects(new Job(), object, playhead.range?.first ?? playhead.frame));
    return (nearest ?? []).filter((id) => project.object(id)?.locked === false);
  }

  swap(a: ObjectId, b: ObjectId, range: FrameRange): Promise<void> {
    const done = `Swapped ${this.#name(a)} and ${this.#name(b)} on ${describeRange(range)}`;
    return this.#mend(
      (job) => this.#parts.studio.swap(job, a, b, range),
      () => done,
    );
  }

  async merge(into: ObjectId, from: ObjectId): Promise<void> {
    const title = `Merged ${this.#name(from)} into ${this.#name(into)}`;
    if ((await this.#run((job) => this.#parts.studio.merge(job, into, from))) === undefined) return;
    this.#parts.objects.chosen = into;
    toasts.show({ tone: 'success', title });
  }

  async split(object: ObjectId, frame: number): Promise<void> {
    const added = await this.#run((job) => this.#parts.studio.split(job, object, frame));
    if (added === undefined) return;
    this.#parts.objects.chosen = added;
    toasts.show({ tone: 'success', title: `From frame ${frame} on, ${this.#name(object)} is ${this.#name(added)}` });
  }

  /** `range` goes from one frame that has a mask to another. Those between are replaced. */
  interpolate(object: ObjectId, range: FrameRange): Promise<void> {
    const between = describeRange({ first: range.first + 1, last: range.last - 1 });
    return this.#mend(
      (job) => this.#parts.studio.interpolate(job, object, range),
      () => `Interpolated ${this.#name(object)} on ${between}`,
    );
  }

  markAbsent(object: ObjectId, range: FrameRange): Promise<void> {
    return this.#mend(
      (job) => this.#parts.studio.markAbsent(job, object, range),
      () => `Marked ${this.#name(object)} absent on ${describeRange(range)}`,
    );
  }

  clear(object: ObjectId, range: FrameRange): Promise<void> {
    return this.#mend(
      (job) => this.#parts.studio.clear(job, object, range),
      () => `Cleared ${this.#name(object)} on ${describeRange(range)}`,
    );
  }

  /** A mend of a single frame gets no message, since the picture shows what it did. */
  reshape(object: ObjectId, range: FrameRange, how: Reshaping): Promise<void> {
    return this.#mend(
      (job) => this.#parts.studio.reshape(job, object, range, how),
      (count) => (range.first < range.last ? `Mended ${this.#name(object)} on ${plural(count, 'frame')}` : undefined),
    );
  }

  copyMask(object: ObjectId, frame: number, range: FrameRange): Promise<void> {
    return this.#mend(
      (job) => this.#parts.studio.copyMask(job, object, frame, range),
      (count) => `Copied the mask of ${this.#name(object)} to ${plural(count, 'frame')}`,
    );
  }

  cancel(): void {
    for (const task of this.tasks) task.cancel();
  }

  async #mend(work: (job: Job) => Promise<number>, describe: (count: number) => string | undefined): Promise<void> {
    const count = await this.#run(work);
    if (count === 0) return toasts.show({ tone: 'info', title: 'There was nothing to change' });
    const title = count && describe(count);
    if (title) toasts.show({ tone: 'success', title });
  }

  /** Undefined if it was cancelled or failed. */
  async #run<T>(work: (job: Job) => Promise<T>): Promise<T | undefined> {
    const { playhead, saving, edits } = this.#parts;
    const task = new Task();
    playhead.hold();
    this.tasks = [...this.tasks, task];
    const result = await task.run((job) => saving.track(edits.post(() => work(job))));
    this.tasks = this.tasks.filter((other) => other !== task);
    return result;
  }

  #hasMask(frame: number): boolean {
    const { object } = this;
    return object !== undefined && Boolean(this.#parts.project.masks.at(frame)[object]?.area);
  }

  #name(id: ObjectId): string | undefined {
    return this.#parts.project.object(id)?.name;
  }
}

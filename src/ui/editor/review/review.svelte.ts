import { clamp, type FrameRange, isWithin } from '../../../base/geometry.ts';
import type { ObjectRange, Problem } from '../../../studio/review/contract.ts';
import type { Mending } from '../mend/mending.svelte.ts';
import { Inquiry } from '../state/inquiry.svelte.ts';
import type { BaseParts } from '../state/parts.ts';
import { Changes } from './changes.svelte.ts';
import { Gaze } from './gaze.svelte.ts';

/** A way to settle a problem without tracking. */
interface Mend {
  label: string;
  tip: string;
  run(): Promise<unknown>;
}

type Parts = BaseParts & { mending: Mending };

const isSame = (a: Problem, b: Problem | undefined): boolean =>
  a.object === b?.object && a.first === b.first && a.reason === b.reason;

/** Leads through the problems, and offers a mend for the one in view. */
export class Review {
  readonly gaze: Gaze;
  readonly changes: Changes;
  readonly #parts: Parts;
  readonly #inquiry: Inquiry<Problem>;
  /** The one that was last gone to, and its place in the list, which its successor takes once it is settled. */
  #visited = $state.raw<{ problem: Problem; index: number }>();

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#inquiry = new Inquiry(parts.project, parts.propagation.task, (job) => parts.studio.problems(job));
    this.gaze = new Gaze(parts);
    this.changes = new Changes(parts, this.gaze);
  }

  /** A problem between two objects is there for each of them. */
  get ofEachObject(): Problem[] {
    return this.#parts.propagation.task.running ? [] : this.#inquiry.items;
  }

  /** Worst first, with a pair's problem once. */
  get problems(): Problem[] {
    const all = this.ofEachObject;
    const isTwin = (a: Problem, b: Problem): boolean => isSame({ ...a, object: a.other! }, b) && b.object < a.object;
    return all.filter((problem) => !problem.other || !all.some((other) => isTwin(problem, other)));
  }

  /** The current object's on this frame. An unanswered shot has a question of its own. */
  get here(): Problem | undefined {
    const { objects, playhead, questions } = this.#parts;
    if (questions.asked || this.changes.here) return undefined;
    const own = this.ofEachObject.filter((one) => one.object === objects.current?.id && isWithin(one, playhead.frame));
    return own.find((one) => isSame(one, this.#visited?.problem)) ?? own.at(0);
  }

  /** The mends for the problem in view, the likeliest first. */
  get mends(): Mend[] {
    const { project, mending } = this.#parts;
    if (!this.here) return [];
    const { object, other, first, last, reason } = this.here;
    if ([object, other].some((id) => project.object(id)?.locked)) return [];
    if (reason === 'swapped') {
      const run = () => mending.swap(object, other!, { first, last });
      return [{ label: 'Swap back', tip: 'Exchange their masks on these frames', run }];
    }
    if (reason !== 'lost') return [];
    const ends = { first: first - 1, last: last + 1 };
    const isBounded = [ends.first, ends.last].every((frame) => project.masks.at(frame)[object]?.area);
    const fill = () => mending.interpolate(object, ends);
    return [
      ...(isBounded ? [{ label: 'Fill the gap', tip: 'Interpolate between the masks on either side', run: fill }] : []),
      {
        label: 'It is absent',
        tip: 'Say that it cannot be seen on these frames',
        run: () => mending.markAbsent(object, { first, last }),
      },
    ];
  }

  /** Whether everything is tracked, and every mask approved. */
  get isSignedOff(): boolean {
    const { project, completeness } = this.#parts;
    return completeness.isComplete && this.unapproved(project.trim).length === 0;
  }

  /** The objects that have a mask to approve in this range. */
  unapproved(range: FrameRange): ObjectRange[] {
    const { project, objects } = this.#parts;
    const open = objects.all.filter(({ id }) => project.masks.approvalWithin(range, id) === 'open');
    return open.map(({ id }) => ({ object: id, first: range.first, last: range.last }));
  }

  async next(direction: 1 | -1 = 1): Promise<void> {
    await this.#inquiry.fresh();
    const { problems } = this;
    const at = problems.findIndex((problem) => isSame(problem, this.#visited?.problem));
    const index = at >= 0 ? at + direction : (this.#visited?.index ?? 0) + Math.min(0, direction);
    if (problems.length > 0) await this.open(problems.at(clamp(index, -1, problems.length) % problems.length)!);
  }

  open(problem: Problem): Promise<void> {
    const { layout, questions } = this.#parts;
    const { object, other, first, last, reason } = problem;
    this.#visited = { problem, index: this.problems.indexOf(problem) };
    this.changes.compares = false;
    layout.tab = 'review';
    const question = questions.all.find((one) => one.object === object && one.first === first);
    if (question) return this.gaze.show(object, questions.goTo(question));
    return this.gaze.show(object, first, { other, frames: [first - 1, ...(reason === 'lost' ? [last + 1] : [])] });
  }

  async mend({ run }: Mend): Promise<void> {
    await run();
    await this.#inquiry.fresh();
  }

  /** Says that the problem here is none, and goes on to the next. */
  async approveHere(): Promise<void> {
    const { project } = this.#parts;
    const problem = this.here!;
    const { object, other, first, last, reason } = problem;
    // Frames with no mask at all cannot be approved, so the masks on either side stand for them.
    const isLeftOut = reason === 'lost' && !project.masks.at(first)[object];
    const range = isLeftOut
      ? { first: Math.max(0, first - 1), last: Math.min(project.lastFrame, last + 1) }
      : { first, last: reason === 'swapped' ? first : last };
    this.#visited = { problem, index: Math.max(0, this.problems.indexOf(problem)) };
    await this.approve([object, other].flatMap((id) => (id ? { object: id, ...range } : [])));
    await this.next();
  }

  approve(ranges: ObjectRange[]): Promise<void> {
    const { saving, edits, studio } = this.#parts;
    return saving.track(edits.post(() => studio.approveAll(ranges)));
  }
}

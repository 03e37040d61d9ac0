import { untrack } from 'svelte';
import { isAbort } from '../../../base/errors.ts';
import type { FrameRange } from '../../../base/geometry.ts';
import { Job } from '../../../base/job.ts';
import type { ObjectId } from '../../../masks/types.ts';
import type { Proposal, StudioObject } from '../../../studio/contract.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import { isUnanswered } from '../../state/mask-index.ts';
import { reportError } from '../../state/problems.ts';
import type { Project } from '../../state/project.svelte.ts';
import type { Completeness } from './completeness.svelte.ts';
import type { Edits } from './edits.svelte.ts';
import type { Objects } from './objects.svelte.ts';
import type { Playhead } from './playhead.svelte.ts';
import type { PagePropagation } from './propagation.svelte.ts';
import type { Saving } from './saving.svelte.ts';

/** An object is looked for once its frame has been in view so long, in ms, so that stepping through frames costs nothing. */
const LOOKING_MS = 300;

/** Whether an object is in a shot. */
interface Question extends FrameRange {
  object: ObjectId;
}

interface Place {
  object: ObjectId;
  frame: number;
}

interface Parts {
  studio: Studio;
  project: Project;
  saving: Saving;
  objects: Objects;
  playhead: Playhead;
  propagation: PagePropagation;
  completeness: Completeness;
  edits: Edits;
}

/** Leads through the unanswered shots, and has a mask proposed for the one in view. */
export class Questions {
  readonly #parts: Parts;
  #found = $state.raw<Place & { proposal?: Proposal }>();
  /** Where the user was led to. From there, the rest of the shot is tried too. */
  #arrival: Place | undefined;

  constructor(parts: Parts) {
    const { project, playhead, edits } = (this.#parts = parts);
    const asked = $derived(this.asked?.id);
    $effect(() => {
      const { frame, motion } = playhead;
      // References and other objects' masks may change before the question is in view again.
      if (asked === undefined || project.source === 'missing') return void (this.#found = undefined);
      // A person's own mark goes first, and a proposal must not then lead them to another frame.
      if (motion !== 'still' || edits.isMarking) return;
      const place = { object: asked, frame };
      if (untrack(() => isSame(this.#found, place))) return;
      this.#found = undefined;
      const stop = new AbortController();
      const timer = setTimeout(() => this.#look(new Job(stop.signal), place), LOOKING_MS);
      return () => {
        clearTimeout(timer);
        stop.abort();
      };
    });
  }

  /** By shot, and then by object. */
  get all(): Question[] {
    const { project, completeness } = this.#parts;
    return completeness.unfinished
      .flatMap(({ object, unanswered = [], obstacle }) =>
        obstacle ? [] : unanswered.map((shot) => ({ object, ...shot })),
      )
      .filter(({ object, first }) => isUnanswered(project.masks.at(first)[object]))
      .sort((a, b) => a.first - b.first || a.object - b.object);
  }

  /** The current object, if it is unanswered on the current frame. */
  get asked(): StudioObject | undefined {
    const { project, objects, playhead, propagation } = this.#parts;
    const { current } = objects;
    const isOpen = current?.locked === false && isUnanswered(project.masks.at(playhead.frame)[current.id]);
    return isOpen && !propagation.task.running ? current : undefined;
  }

  get isLooking(): boolean {
    const { project, playhead } = this.#parts;
    const { asked } = this;
    if (asked === undefined || project.source === 'missing') return false;
    return !isSame(this.#found, { object: asked.id, frame: playhead.frame });
  }

  get proposal(): Proposal | undefined {
    return this.asked && !this.isLooking ? this.#found?.proposal : undefined;
  }

  /** Another object of this shot comes before a later shot. */
  goToNext(): void {
    const { all, asked } = this;
    const { frame } = this.#parts.playhead;
    const next =
      all.find(({ object, first, last }) => first > frame || (last >= frame && object > (asked?.id ?? 0))) ?? all.at(0);
    if (next) this.goTo(next);
  }

  /** → the frame gone to. */
  goTo({ object, first, last }: Question): number {
    const { objects, playhead } = this.#parts;
    this.#arrival = { object, frame: Math.ceil((first + last) / 2) };
    objects.chosen = object;
    playhead.goTo(this.#arrival.frame);
    return this.#arrival.frame;
  }

  accept(): Promise<void> {
    const { object, frame } = this.proposal!;
    return this.#answer((studio) => studio.acceptProposal(new Job(), object, frame));
  }

  notInThisShot(): Promise<void> {
    const { id } = this.asked!;
    return this.#answer((studio) => studio.markAbsentFromShots(new Job(), id, [this.#parts.playhead.frame]));
  }

  /** The current object's unanswered shots. */
  get ownShots(): Question[] {
    return this.all.filter(({ object }) => object === this.#parts.objects.current?.id);
  }

  notInOtherShots(): Promise<void> {
    const shots = this.ownShots;
    const frames = shots.map(({ first }) => first);
    return this.#answer((studio) => studio.markAbsentFromShots(new Job(), shots[0].object, frames));
  }

  async #answer(send: (studio: Studio) => Promise<void>): Promise<void> {
    const { studio, saving, playhead } = this.#parts;
    const { frame } = playhead;
    const isStored = await saving.track(send(studio).then(() => true));
    this.#found = undefined;
    if (isStored && playhead.frame === frame) this.goToNext();
  }

  async #look(job: Job, place: Place): Promise<void> {
    const { studio, playhead } = this.#parts;
    try {
      const proposal = await studio.propose(job, place.object, place.frame, {
        wholeShot: isSame(this.#arrival, place),
      });
      if (job.signal.aborted) return;
      this.#arrival = undefined;
      this.#found = { ...place, frame: proposal?.frame ?? place.frame, proposal };
      playhead.goTo(this.#found.frame);
    } catch (error) {
      if (isAbort(error) || job.signal.aborted) return;
      this.#found = place;
      reportError(error);
    }
  }
}

function isSame(one: Place | undefined, other: Place): boolean {
  return one?.object === other.object && one.frame === other.frame;
}

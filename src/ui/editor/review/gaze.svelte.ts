import { untrack } from 'svelte';
import { type Box, centreOf, framesIn, unionOf } from '../../../base/geometry.ts';
import type { ObjectId } from '../../../masks/types.ts';
import { attempt } from '../../state/problems.ts';
import { Inquiry } from '../state/inquiry.svelte.ts';
import type { BaseParts } from '../state/parts.ts';

/** The view's centre is that of its boxes over so many frames on either side, so that a wavering mask does not shake it. */
const STEADYING = 2;

/** Takes the view to an object, and keeps it there. */
export class Gaze {
  follows = $state(false);
  showsPath = $state(false);
  readonly #parts: BaseParts;
  #path = $state.raw<Inquiry<Box | undefined>>();
  #latest: object | undefined;

  constructor(parts: BaseParts) {
    const { studio, project, objects, playhead, propagation, viewport } = (this.#parts = parts);
    const traced = $derived(this.follows || this.showsPath ? objects.current?.id : undefined);
    $effect(() => {
      if (traced === undefined) return;
      const everyFrame = framesIn({ first: 0, last: project.lastFrame });
      this.#path = untrack(() => new Inquiry(project, propagation.task, () => studio.boxesOf(traced, everyFrame)));
      return () => (this.#path = undefined);
    });
    const followed = $derived(this.follows ? objects.current?.id : undefined);
    $effect(() => {
      if (followed !== undefined) void this.#frame([studio.boxesOf(followed, [untrack(() => playhead.frame)])]);
    });
    const isOnPath = $derived(this.follows && this.path.length > 0);
    $effect.pre(() => {
      const { frame, motion } = playhead;
      if (!isOnPath) return;
      // A run's frames are not in the path yet, and an edit must not move the picture under the pointer.
      const near = untrack(() => (motion === 'following' ? [] : this.path))
        .slice(Math.max(0, frame - STEADYING), frame + STEADYING + 1)
        .filter((box) => box !== undefined);
      if (near.length > 0) untrack(() => viewport.centreOn(centreOf(unionOf(near))));
    });
  }

  /** By frame, the current object's box, while it is followed or its path is shown. */
  get path(): (Box | undefined)[] {
    return this.#path?.items ?? [];
  }

  /** Chooses the object, goes to the frame, and frames it there, with what `around` names. */
  async show(object: ObjectId, frame: number, around: { frames?: number[]; other?: ObjectId } = {}): Promise<void> {
    const { studio, objects, playhead, edits } = this.#parts;
    playhead.goTo(frame);
    await edits.inTurn(() => (objects.chosen = object));
    const frames = [frame, ...(around.frames ?? [])];
    return this.#frame([object, around.other].flatMap((id) => (id ? studio.boxesOf(id, frames) : [])));
  }

  async #frame(asked: Promise<(Box | undefined)[]>[]): Promise<void> {
    this.#latest = asked;
    const boxes = (await attempt(Promise.all(asked)))?.flat().filter((box) => box !== undefined);
    if (boxes?.length && this.#latest === asked) this.#parts.viewport.frame(unionOf(boxes));
  }
}

import type { Point } from '../../base/geometry.ts';
import { covers } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { BaseParts } from '../editor/state/parts.ts';
import { toasts } from '../kit/toasts.svelte.ts';
import { Task } from '../state/task.svelte.ts';

interface Offer {
  object: ObjectId;
  frame: number;
  masks: CroppedMask[];
}

/** The things that look like the current object, until they are added or dismissed, or the frame is left. */
export class LookAlikes {
  readonly task = new Task();
  offer = $state.raw<Offer>();
  readonly #parts: BaseParts;

  constructor(parts: BaseParts) {
    this.#parts = parts;
    $effect(() => {
      void [parts.playhead.frame, parts.objects.current?.id];
      return () => this.dismiss();
    });
  }

  get isOpen(): boolean {
    return this.task.running || this.offer !== undefined;
  }

  get isPossible(): boolean {
    const { project, playhead, objects } = this.#parts;
    return Boolean(objects.current && project.masks.at(playhead.frame)[objects.current.id]?.area);
  }

  async find(): Promise<void> {
    const { studio, playhead, objects, edits } = this.#parts;
    const { id: object, name } = objects.current!;
    const { frame } = playhead;
    playhead.hold();
    this.offer = undefined;
    const masks = await this.task.run((job) => edits.post(() => studio.lookAlikes(job, object, frame)));
    if (masks?.length === 0) toasts.show({ tone: 'info', title: `Nothing else on this frame looks like ${name}` });
    else if (masks) this.offer = { object, frame, masks };
  }

  /** Leaves out the one at this point. */
  dropAt({ x, y }: Point): void {
    const masks = this.offer?.masks.filter((mask) => !covers(mask, x, y));
    this.offer = masks?.length ? { ...this.offer!, masks } : undefined;
  }

  async accept(): Promise<void> {
    const { studio, saving } = this.#parts;
    const { object, frame, masks } = this.offer!;
    this.offer = undefined;
    await saving.track(studio.addLookAlikes(object, frame, masks));
  }

  dismiss(): void {
    this.task.cancel();
    this.offer = undefined;
  }
}

import { InputError } from '../base/errors.ts';
import type { Job } from '../base/job.ts';
import { areas } from '../masks/label-map.ts';
import type { ObjectId } from '../masks/types.ts';
import type { ClipTracker } from '../vos/contract.ts';
import type { ClipAccess, PropagationRequest, Reference } from './contract.ts';
import { type PropagationHooks, Run } from './run.ts';

interface Encoded {
  /** Equal signatures mean equal memory entries. */
  signature: string;
  present: ObjectId[];
}

/** Keeps a tracker's permanent memory in step with the project's references, and starts runs over the clip. */
export class EnginePropagation {
  readonly #tracker: ClipTracker;
  readonly #clip: ClipAccess;
  readonly #mergesPasses: boolean;
  readonly #encoded = new Map<number, Encoded>();
  /** The frame that the objects' states describe. */
  readonly #position: { frame?: number } = {};

  constructor(tracker: ClipTracker, clip: ClipAccess, { mergesPasses }: { mergesPasses: boolean }) {
    this.#tracker = tracker;
    this.#clip = clip;
    this.#mergesPasses = mergesPasses;
  }

  async propagate(job: Job, request: PropagationRequest, augment: boolean, hooks: PropagationHooks): Promise<void> {
    await this.#encodeReferences(job, request.references, augment);
    const marked = this.#markedFrames(request.objects);
    if (marked.size === 0) throw new InputError('There is no mask to follow. Mark an object on some frame first.');
    const run = new Run({
      job,
      request,
      marked,
      hooks,
      tracker: this.#tracker,
      clip: this.#clip,
      position: this.#position,
    });
    try {
      if (request.changes) await run.followChanges(request.changes);
      else await run.cover(this.#mergesPasses);
    } finally {
      await run.end();
    }
  }

  async #encodeReferences(job: Job, references: Reference[], augment: boolean): Promise<void> {
    for (const frame of this.#encoded.keys()) {
      if (references.some((reference) => reference.frame === frame)) continue;
      this.#encoded.delete(frame);
      await this.#tracker.setReference(frame, undefined, augment);
    }
    for (const [index, { frame, objects, revision }] of references.entries()) {
      const signature = JSON.stringify([objects, revision, augment]);
      if (this.#encoded.get(frame)?.signature === signature) continue;
      job.advance('Reading references', index, references.length);
      const labels = await this.#clip.labels(frame);
      const area = areas(labels);
      await this.#tracker.setReference(frame, { labels, objects }, augment);
      this.#encoded.set(frame, { signature, present: objects.filter((id) => area[id] > 0) });
    }
  }

  /** For each object that has pixels in some reference, those references' frames. */
  #markedFrames(objects: ObjectId[]): Map<ObjectId, number[]> {
    const ordered = [...this.#encoded].sort(([a], [b]) => a - b);
    const framesWith = (id: ObjectId): number[] =>
      ordered.filter(([, { present }]) => present.includes(id)).map(([frame]) => frame);
    return new Map(objects.map((id) => [id, framesWith(id)] as const).filter(([, frames]) => frames.length > 0));
  }
}

import type { ObjectId } from '../../masks/types.ts';
import type { FoundObject } from '../contract.ts';
import { framesText, listSome } from './wording.ts';

/** Keeps account of the masks that a file has but that cover no pixel of the clip, to say so. */
export class Losses {
  readonly #empty = new Map<ObjectId, Set<number>>();

  add(frame: number, id: ObjectId): void {
    this.#empty.set(id, (this.#empty.get(id) ?? new Set()).add(frame));
  }

  /** Takes from each object the frames on which it has no pixels, and drops those that have none on any. */
  settle(found: FoundObject[]): { objects: FoundObject[]; notes: string[] } {
    const notes: string[] = [];
    const objects = found.map((object) => ({
      ...object,
      frames: object.frames.filter((frame) => !this.#empty.get(object.id)?.has(frame)),
    }));
    const gone = objects.filter(({ frames }) => frames.length === 0).map(({ name }) => `"${name}"`);
    const partly = objects
      .filter(({ id, frames }) => frames.length > 0 && this.#empty.has(id))
      .map(({ id, name }) => `"${name}" on ${framesText([...this.#empty.get(id)!])}`);
    const why = 'being outside the picture or too thin';
    if (gone.length > 0) notes.push(`Left out, as they have no pixels, ${why}: ${listSome(gone, 10)}.`);
    if (partly.length > 0) notes.push(`With no pixels, ${why}: ${listSome(partly, 10)}.`);
    return { objects: objects.filter(({ frames }) => frames.length > 0), notes };
  }
}

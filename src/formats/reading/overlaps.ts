import { areas } from '../../masks/label-map.ts';
import type { LabelMap, ObjectId } from '../../masks/types.ts';
import type { FoundObject } from '../contract.ts';
import { framesText, listSome } from './wording.ts';

/** A pixel has one object, so of masks that overlap, some pixels are lost. This keeps account, to say so. */
export class Overlaps {
  readonly #frames: number[] = [];
  readonly #empty = new Map<ObjectId, Set<number>>();

  /** `ids` are the objects that the files put on the frame, and `labels` is what came of them. */
  add(frame: number, ids: Iterable<ObjectId>, labels: LabelMap, overlapped: boolean): void {
    if (overlapped) this.#frames.push(frame);
    const pixels = areas(labels);
    for (const id of ids) if (pixels[id] === 0) this.#empty.set(id, (this.#empty.get(id) ?? new Set()).add(frame));
  }

  /** Takes from each object the frames on which it has no pixels, and drops those that have none on any. */
  settle(found: FoundObject[], onTop = 'the smaller is on top'): { objects: FoundObject[]; notes: string[] } {
    const notes = this.#frames.length > 0 ? [`Objects overlap on ${framesText(this.#frames)}: ${onTop}.`] : [];
    const objects = found.map((object) => ({
      ...object,
      frames: object.frames.filter((frame) => !this.#empty.get(object.id)?.has(frame)),
    }));
    const gone = objects.filter(({ frames }) => frames.length === 0).map(({ name }) => `"${name}"`);
    const partly = objects
      .filter(({ id, frames }) => frames.length > 0 && this.#empty.has(id))
      .map(({ id, name }) => `"${name}" on ${framesText([...this.#empty.get(id)!])}`);
    const why = 'being under other objects, outside the picture or too thin';
    if (gone.length > 0) notes.push(`Left out, as they have no pixels, ${why}: ${listSome(gone, 10)}.`);
    if (partly.length > 0) notes.push(`With no pixels, ${why}: ${listSome(partly, 10)}.`);
    return { objects: objects.filter(({ frames }) => frames.length > 0), notes };
  }
}

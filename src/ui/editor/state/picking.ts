import { type Box, boxAround, type Point } from '../../../base/geometry.ts';
import type { ObjectId } from '../../../masks/types.ts';
import type { Studio } from '../../state/connection.svelte.ts';
import { attempt } from '../../state/problems.ts';
import type { Edits } from './edits.svelte.ts';
import type { Objects } from './objects.svelte.ts';
import type { Shown } from './shown.svelte.ts';

/** In screen pixels: the side of the square in which a small object that was just missed is still found. */
const NEAR = 16;

interface Parts {
  studio: Studio;
  objects: Objects;
  edits: Edits;
  shown: Shown;
}

/** Chooses an object on the picture. Doing it again goes on to the one beneath. */
export class Picking {
  /** In source pixels, while it is over the stage, which sets it. */
  pointer: Point | undefined;
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Among the objects at a point of the source, or without one, among all that are in view. */
  async pick(at = this.pointer): Promise<void> {
    const { objects, edits, shown } = this.#parts;
    const { frame, window, scale } = shown;
    if (frame === undefined) return;
    const places = at ? [1e-3, NEAR / scale].map((side) => boxAround(at, { width: side, height: side })) : [window];
    await edits.inTurn(async () => {
      const ids = await this.#firstFound(frame, places);
      if (ids.length > 0) objects.chosen = ids[(ids.indexOf(objects.current!.id) + 1) % ids.length];
    });
  }

  async #firstFound(frame: number, places: Box[]): Promise<ObjectId[]> {
    for (const place of places) {
      const ids = await attempt(this.#parts.studio.objectsIn(frame, place));
      if (ids?.length) return ids;
    }
    return [];
  }
}

/** Objects out of their background, as both the canvas and the exports get them. */
import { Cutter } from '../../matting/cutter.ts';
import type { Solver } from '../../matting/solver.ts';
import { matteOfMasks } from '../../masks/cropped.ts';
import { sumMattes } from '../../masks/overlay.ts';
import type { Matte, ObjectId, RgbaImage } from '../../masks/types.ts';
import { type FrameMasks, type MaskStore, softMatte } from '../editing/mask-store.ts';

export function openCutter(masks: MaskStore, image: (frame: number) => Promise<RgbaImage>, solver: Solver): Cutter {
  const { store } = masks;
  return new Cutter(
    {
      image,
      labels: (frame, objects) =>
        masks.labels(
          frame,
          objects.map(({ id }) => id),
        ),
      revision(frame, objects) {
        if (frame < 0 || frame >= store.project.frameCount) return undefined;
        const keys = objects.map(({ id }) => store.entry(frame, id)?.key);
        return keys.some(Boolean) ? keys.join() : undefined;
      },
    },
    solver,
  );
}

/** Without matting: the objects together, with the tracker's soft edges where they have any. */
export function trackedMatte(masks: FrameMasks, ids: ObjectId[]): Matte {
  const present = ids.filter((id) => masks.masks.has(id));
  const hard = present.filter((id) => !masks.soft.get(id)).map((id) => masks.masks.get(id)!);
  const soft = present.filter((id) => masks.soft.get(id));
  return soft.reduce((sum, id) => sumMattes([sum, softMatte(masks, id)]), matteOfMasks(hard, masks));
}

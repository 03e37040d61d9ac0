/** Objects out of their background, as both the canvas and the exports get them. */
import { Cutter } from '../../matting/cutter.ts';
import type { Solver } from '../../matting/solver.ts';
import { emptyLabels } from '../../masks/label-map.ts';
import { sumMattes } from '../../masks/overlay.ts';
import type { Matte, ObjectId, RgbaImage } from '../../masks/types.ts';
import { type FrameMasks, type MaskStore, softMatte } from '../editing/mask-store.ts';

export function openCutter(masks: MaskStore, image: (frame: number) => Promise<RgbaImage>, solver: Solver): Cutter {
  const { store } = masks;
  return new Cutter(
    {
      image,
      labels: async (frame) => (await masks.read(frame)).labels,
      revision(frame, objects) {
        if (frame < 0 || frame >= store.project.frameCount) return undefined;
        const { entries, mask } = store.frame(frame);
        return objects.some(({ id }) => entries[id]?.area) ? mask?.key : undefined;
      },
    },
    solver,
  );
}

/** Without matting: the objects together, with the tracker's soft edges where they have any. */
export function trackedMatte(masks: FrameMasks, ids: ObjectId[]): Matte {
  const mattes = ids.filter((id) => masks.entries[id]?.area).map((id) => softMatte(masks, id));
  return mattes.length > 0 ? sumMattes(mattes) : emptyLabels(masks.labels);
}

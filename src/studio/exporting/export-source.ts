import { InputError } from '../../base/errors.ts';
import type { ExportSource } from '../../formats/contract.ts';
import type { Matte, ObjectId, RgbaImage } from '../../masks/types.ts';
import { localSolver, type Solver } from '../../matting/solver.ts';
import type { FrameReader } from '../../media/contract.ts';
import type { StudioFootage } from '../projects/footage.ts';
import { openCutter, trackedMatte } from '../viewing/cut-outs.ts';
import type { ExportRequest } from './contract.ts';
import { isReference } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { chooseFrames, chooseObjects, onlyObjects } from '../selection.ts';

export interface OpenSource extends ExportSource {
  /** Those of `frames` on which none of `objects` was ever segmented. */
  unsegmented: number[];
  /** Like `softMatte`, for all of `objects` as one. */
  wholeMatte(frame: number): Promise<Matte>;
  close(): void;
}

/** The chosen frames and objects of a project, as exporters read them. Throws InputError if there are no such. */
export function openSource(
  { masks, clip, solver = localSolver }: { masks: MaskStore; clip: StudioFootage; solver?: Solver },
  request: ExportRequest,
): OpenSource {
  const { store } = masks;
  const { matting = false, every = 1 } = request;
  if (typeof matting !== 'boolean') throw new InputError(`“matting” must be true or false, not ${matting}.`);
  const frames = chooseFrames(store.project, request);
  const objects = chooseObjects(store.project, request.objects);
  const ids = objects.map(({ id }) => id);
  const isSegmented = (frame: number) => ids.some((id) => store.frame(frame).entries[id]);
  let reader: FrameReader | undefined;
  const image = async (frame: number): Promise<RgbaImage> => (reader ??= clip.footage.reader()).pixels(frame);
  const cutter = matting ? openCutter(masks, image, solver) : undefined;

  async function matte(frame: number, wanted: ObjectId[]): Promise<Matte> {
    if (!cutter) return trackedMatte(await masks.read(frame), wanted);
    const matted = objects.filter(({ id }) => wanted.includes(id));
    const result = cutter.matte(frame, matted);
    if (every === 1 && frame !== frames.at(-1)) cutter.prepare(frame + 1, matted);
    return result;
  }

  return {
    ...clip.layout,
    frames,
    objects: objects.map(({ id, name, colour, category }) => ({ id, name, colour, category })),
    references: frames.filter((frame) => ids.some((id) => isReference(store.frame(frame).entries[id]))),
    unsegmented: frames.filter((frame) => !isSegmented(frame)),
    image,
    labels: async (frame) => (isSegmented(frame) ? onlyObjects(await masks.copy(frame), ids).labels : undefined),
    softMatte: (frame, object) => matte(frame, [object]),
    wholeMatte: (frame) => matte(frame, ids),
    foreground: cutter && ((frame, alpha) => cutter.foreground(frame, alpha)),
    close: () => reader?.close(),
  };
}

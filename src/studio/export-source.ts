import type { ExportSource } from '../formats/contract.ts';
import type { FrameReader } from '../media/contract.ts';
import type { Clip } from './clip.ts';
import type { ExportRequest } from './export-contract.ts';
import { isReference } from './mask-states.ts';
import { type Masks, softMatte } from './masks.ts';
import { chooseFrames, chooseObjects, onlyObjects } from './selection.ts';

export interface OpenSource extends ExportSource {
  /** Those of `frames` on which none of `objects` was ever segmented. */
  unsegmented: number[];
  close(): void;
}

/** The chosen frames and objects of a project, as exporters read them. Throws InputError if there are no such. */
export function openSource({ masks, clip }: { masks: Masks; clip: Clip }, request: ExportRequest): OpenSource {
  const { store } = masks;
  const frames = chooseFrames(store.project, request);
  const objects = chooseObjects(store.project, request.objects);
  const ids = objects.map(({ id }) => id);
  const isSegmented = (frame: number) => ids.some((id) => store.frame(frame).entries[id]);
  let reader: FrameReader | undefined;
  return {
    ...clip.layout,
    frames,
    objects: objects.map(({ id, name, colour, category }) => ({ id, name, colour, category })),
    references: frames.filter((frame) => ids.some((id) => isReference(store.frame(frame).entries[id]))),
    unsegmented: frames.filter((frame) => !isSegmented(frame)),
    image: async (frame) => (reader ??= clip.footage.reader()).pixels(frame),
    labels: async (frame) => (isSegmented(frame) ? onlyObjects(await masks.copy(frame), ids).labels : undefined),
    softMatte: async (frame, object) => softMatte(await masks.read(frame), object),
    close: () => reader?.close(),
  };
}

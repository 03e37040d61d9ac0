/** Where objects are, without their pixels. */
import type { Box } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { ObjectId } from '../../masks/types.ts';
import { isInLabelMap } from '../../workspace/format-1.ts';
import { type FrameRecord, idsOf } from '../../workspace/records.ts';
import type { MaskStore } from '../editing/mask-store.ts';

/** Records are never changed in place, so each is measured once. */
const measured = new WeakMap<FrameRecord, FrameRecord>();

/** The store's frames, ascending. Entries of format 1 have no box, and get one from their pixels. */
export async function framesWithBoxes(job: Job, masks: MaskStore): Promise<FrameRecord[]> {
  const frames = masks.store.frames();
  for (const record of masks.store.project.labelMapsUntil ? frames : []) {
    if (measured.has(record) || !Object.values(record.entries).some(isInLabelMap)) continue;
    job.signal.throwIfAborted();
    const entries = { ...record.entries };
    for (const id of idsOf(entries)) {
      if (isInLabelMap(entries[id])) entries[id] = { ...entries[id], box: (await masks.maskAt(id, entries[id]))?.box };
    }
    measured.set(record, { frame: record.frame, entries });
  }
  return frames.map((record) => measured.get(record) ?? record);
}

/** For each wanted frame, the object's box there, or else on the nearest frame that has one. */
export function nearestBoxes(frames: FrameRecord[], id: ObjectId, wanted: number[]): (Box | undefined)[] {
  const shown = frames.filter(({ entries }) => entries[id]?.box);
  const boxes = new Map<number, Box | undefined>();
  let index = 0;
  for (const frame of wanted.toSorted((a, b) => a - b)) {
    const distanceOf = (at: number): number => Math.abs(shown[at]?.frame - frame);
    while (distanceOf(index + 1) < distanceOf(index)) index++;
    boxes.set(frame, shown[index]?.entries[id].box);
  }
  return wanted.map((frame) => boxes.get(frame));
}

import type { FrameRange } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { type FrameRecord, idsOf, type ProjectRecord } from '../../workspace/records.ts';
import { knownShotAt } from '../shots/cuts.ts';

/**
 * For each found object, the frames on which it is to be tracked. It has left where its track ends with an empty mask,
 * and so costs nothing there. A track that ends with pixels goes on to the end of its shot. `frames` are ascending.
 */
export function lifespansOf(project: ProjectRecord, frames: FrameRecord[]): Map<ObjectId, FrameRange> {
  const found = new Set(project.objects.flatMap(({ id, found }) => (found ? id : [])));
  const ends = new Map<ObjectId, { first: FrameRecord; last: FrameRecord }>();
  for (const record of found.size > 0 ? frames : []) {
    for (const id of idsOf(record.entries)) {
      if (found.has(id)) ends.set(id, { first: ends.get(id)?.first ?? record, last: record });
    }
  }
  return new Map(
    [...ends].map(([id, records]) => {
      const reach = (end: keyof FrameRange): number => {
        const { frame, entries } = records[end];
        return entries[id].area > 0 ? knownShotAt(project, frame)[end] : frame;
      };
      return [id, { first: reach('first'), last: reach('last') }];
    }),
  );
}

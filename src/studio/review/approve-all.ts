import { framesIn } from '../../base/geometry.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { checkRange } from '../selection.ts';
import type { ObjectRange } from './contract.ts';

export async function approveAll(store: ProjectStore, ranges: ObjectRange[]): Promise<void> {
  for (const range of ranges) checkRange(range, store.project.frameCount);
  await store.change({ name: 'Approve' }, (draft) => {
    for (const { object, ...range } of ranges) {
      for (const frame of framesIn(range)) {
        const entry = store.entry(frame, object);
        if (entry && !entry.approved && entry.shot !== 'unanswered') {
          draft.setEntry(frame, object, { ...entry, approved: true });
        }
      }
    }
  });
}

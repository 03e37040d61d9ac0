import { framesIn } from '../../base/geometry.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { releaseRivals } from '../editing/corrections.ts';
import { type Lane, needsWork, standingOf } from './lane.ts';
import { RUN_STEP } from './predictions.ts';

/**
 * What a run does for an object in a shot where it has no reference: no network runs, and the masks that are due
 * become empty and wait for an answer. An answer that was given stands. → whether any was due.
 */
export async function leaveEmpty(store: ProjectStore, lane: Lane): Promise<boolean> {
  const { id, basis } = lane;
  const step = await store.change(RUN_STEP, (draft) => {
    if (objectOf(draft.project, id)?.locked !== false) return;
    for (const frame of framesIn(lane.range).filter((frame) => needsWork(standingOf(lane, frame)))) {
      const shot = lane.entry(frame)?.shot ?? 'unanswered';
      draft.setEntry(frame, id, { state: 'predicted', area: 0, revision: draft.tick, basis, shot });
      releaseRivals(draft, store, frame, id);
    }
  });
  return step !== undefined;
}

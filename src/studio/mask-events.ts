/** Tells the page what a commit did to the masks, at a cost that follows what changed. */
import type { FrameChanges, ProjectStore } from '../workspace/project-store.ts';
import { idsOf, type ProjectRecord } from '../workspace/records.ts';
import type { StudioEvent } from './contract.ts';
import { basisAt, isSettled, summaryOf } from './editing/mask-states.ts';

export function maskEvents(store: ProjectStore, before: ProjectRecord, changes: FrameChanges): StudioEvent[] {
  const { project } = store;
  const events: StudioEvent[] = [];
  const moved = idsOf({ ...before.bases, ...project.bases, ...before.shotBases, ...project.shotBases }).filter(
    (id) => before.bases[id] !== project.bases[id] || before.shotBases?.[id] !== project.shotBases?.[id],
  );
  for (const object of moved) {
    const [stale, fresh]: number[][] = [[], []];
    store.each(object, (entry, frame) => {
      const was = basisAt(before, object, frame).basis;
      const is = basisAt(project, object, frame).basis;
      if (was !== is && (entry.basis === was || entry.basis === is) && !isSettled(entry))
        (entry.basis === is ? fresh : stale).push(frame);
    });
    if (stale.length + fresh.length === 0) continue;
    events.push({ kind: 'staleness', object, stale: Int32Array.from(stale), fresh: Int32Array.from(fresh) });
  }
  const masks: Extract<StudioEvent, { kind: 'masks' }>['masks'] = [];
  for (const [frame, entries] of changes) {
    for (const [id, entry] of entries) masks.push([frame, id, entry && summaryOf(project, id, frame, entry)]);
  }
  return masks.length > 0 ? [...events, { kind: 'masks', masks }] : events;
}

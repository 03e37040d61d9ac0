/** Whether a run can keep the stored masks that a correction does not reach, and where it must look. */
import type { FrameRange } from '../../base/geometry.ts';
import type { Changes } from '../../engine/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import type { MaskEntry, ProjectRecord } from '../../workspace/records.ts';
import { DOUBTFUL_BELOW } from '../collections/contract.ts';
import { ALWAYS_STALE, basisOf, isSettled, isStale } from '../editing/mask-states.ts';
import { type Leg, trackedObjects } from './run-plan.ts';
import { settingsOf } from '../settings.ts';

/** In a stretch of doubtful or empty masks, one frame in so many is tried. Tracking goes on from any that changes. */
const PROBE_EVERY = 20;

/** Call it as a run begins. Masks made with other settings are not kept by later runs. */
export function noteSettings(project: ProjectRecord): void {
  const { tracker, quality, memory, mirror, scales, augmentReferences, levels } = settingsOf(project);
  const settings = JSON.stringify([tracker, quality, memory, mirror, scales, augmentReferences, levels]);
  if (project.trackedWith?.settings !== settings) project.trackedWith = { settings, since: project.clock + 1 };
}

/** Undefined if every frame must be tracked: some have no mask, or nothing tells what made the masks stale. */
export function changesFor(store: ProjectStore, { direction, range, lateObjects, objects }: Leg): Changes | undefined {
  const [{ project }, tracked] = [store, trackedObjects(store, objects)];
  if (direction !== 'full' || !project.trackedWith) return undefined;
  const earliest = Math.min(...tracked.values());
  const [corrected, doubtful] = [new Set<number>(), new Set<number>()];
  for (const [id, marked] of tracked) {
    const first = lateObjects === 'enter' && marked > earliest ? Math.max(range.first, marked) : range.first;
    let [oldestBasis, inDoubt] = [Infinity, 0];
    for (let frame = first; frame <= range.last; frame++) {
      const entry: MaskEntry | undefined = store.frame(frame).entries[id];
      if (isSettled(entry)) continue;
      if (!entry || entry.basis === ALWAYS_STALE || entry.revision < project.trackedWith.since) return undefined;
      if (!isStale(project, id, entry)) continue;
      oldestBasis = Math.min(oldestBasis, entry.basis ?? 0);
      if (entry.area > 0 && (entry.quality ?? 1) >= DOUBTFUL_BELOW) inDoubt = 0;
      else if (inDoubt++ % PROBE_EVERY === 0) doubtful.add(frame);
    }
    if (oldestBasis === Infinity) continue;
    const own = store.frames().filter(({ entries }) => isSettled(entries[id]) && entries[id].revision > oldestBasis);
    if (own.length === 0 || own.some(({ frame }) => frame < first || frame > range.last)) return undefined;
    for (const { frame } of own) corrected.add(frame);
  }
  const ascending = (frames: Set<number>): number[] => [...frames].sort((a, b) => a - b);
  return corrected.size > 0 ? { corrected: ascending(corrected), doubtful: ascending(doubtful) } : undefined;
}

/** After such a run, the masks that it left alone are as good as new. `begun` is the project as the run found it. */
export function confirmRest(
  draft: Draft,
  store: ProjectStore,
  begun: ProjectRecord,
  range: FrameRange,
  ids: ObjectId[],
): void {
  for (let frame = range.first; frame <= range.last; frame++) {
    const { entries } = store.frame(frame);
    const kept = ids.filter(
      (id) => entries[id] && isStale(begun, id, entries[id]) && entries[id].revision <= begun.clock,
    );
    if (kept.length === 0) continue;
    const confirmed = kept.map((id) => [id, { ...entries[id], basis: basisOf(begun, id) }]);
    draft.setEntries(frame, { ...entries, ...Object.fromEntries(confirmed) });
  }
}

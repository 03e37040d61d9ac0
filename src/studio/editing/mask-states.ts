/** What the stored entries mean. */
import type { ObjectId } from '../../masks/types.ts';
import { type FrameRecord, idsOf, type MaskEntry, type ProjectRecord } from '../../workspace/records.ts';
import type { FrameSummary } from '../contract.ts';

/** A basis that no object ever has. */
export const ALWAYS_STALE = -1;

type Bases = Pick<ProjectRecord, 'bases'>;

export function basisOf(project: Bases, id: ObjectId): number {
  return project.bases[id] ?? 0;
}

export function isStale(project: Bases, id: ObjectId, entry: MaskEntry): boolean {
  return entry.state === 'predicted' && entry.basis !== basisOf(project, id);
}

/** A person's work, which no prediction may replace. */
export function isSettled(entry: MaskEntry | undefined): boolean {
  return entry !== undefined && entry.state !== 'predicted';
}

export function isReference(entry: MaskEntry | undefined): boolean {
  return entry?.state === 'reference' || entry?.state === 'absent';
}

export function asReference({ area, revision }: Pick<MaskEntry, 'area' | 'revision'>): MaskEntry {
  return { state: area > 0 ? 'reference' : 'absent', area, revision };
}

export function summarise(project: Bases, { entries }: FrameRecord): FrameSummary {
  const summary: FrameSummary = {};
  for (const id of idsOf(entries)) {
    const { state, area, quality } = entries[id];
    summary[id] = { state: isStale(project, id, entries[id]) ? 'stale' : state, area };
    if (quality !== undefined) summary[id].quality = quality;
  }
  return summary;
}

/** The frames on which a prediction turned stale, or fresh again, between two versions of the project. */
export function framesChangedInStaleness(before: Bases, after: Bases, frames: () => FrameRecord[]): number[] {
  const moved = idsOf({ ...before.bases, ...after.bases }).filter((id) => before.bases[id] !== after.bases[id]);
  if (moved.length === 0) return [];
  return frames()
    .filter(({ entries }) =>
      moved.some((id) => entries[id] && isStale(before, id, entries[id]) !== isStale(after, id, entries[id])),
    )
    .map(({ frame }) => frame);
}

/** What the stored entries mean. */
import type { ObjectId } from '../../masks/types.ts';
import { type FrameRecord, idsOf, type MaskEntry, type ProjectRecord } from '../../workspace/records.ts';
import type { FrameSummary, MaskSummary } from '../contract.ts';

/** A basis that no object ever has. */
export const ALWAYS_STALE = -1;

type Bases = Pick<ProjectRecord, 'bases'>;

export function basisOf(project: Bases, id: ObjectId): number {
  return project.bases[id] ?? 0;
}

/** A person's work, or a mask that a person has approved. No run changes it. */
export function isSettled(entry: MaskEntry | undefined): boolean {
  return entry !== undefined && (entry.state !== 'predicted' || entry.approved === true);
}

export function isStale(project: Bases, id: ObjectId, entry: MaskEntry): boolean {
  return !isSettled(entry) && entry.basis !== basisOf(project, id);
}

export function isReference(entry: MaskEntry | undefined): boolean {
  return entry?.state === 'reference' || entry?.state === 'absent';
}

/** Whether the tracker learns from it: it is a reference, or becomes one at the next run. */
export function teaches(entry: MaskEntry | undefined): boolean {
  return isReference(entry) || entry?.state === 'edited';
}

export function asReference({ area, revision, key, bytes, box, approved }: MaskEntry): MaskEntry {
  return { state: area > 0 ? 'reference' : 'absent', area, revision, key, bytes, box, approved };
}

/** A prediction that must be tracked again, whatever its neighbours are found to be. */
export function asDisputed(entry: MaskEntry): MaskEntry {
  return { ...entry, state: 'predicted', basis: ALWAYS_STALE };
}

export function summaryOf(project: Bases, id: ObjectId, entry: MaskEntry): MaskSummary {
  const { state, area, quality, approved } = entry;
  const summary: MaskSummary = { state: isStale(project, id, entry) ? 'stale' : state, area };
  if (quality !== undefined) summary.quality = quality;
  if (approved) summary.approved = true;
  return summary;
}

export function summarise(project: Bases, { entries }: FrameRecord): FrameSummary {
  return Object.fromEntries(idsOf(entries).map((id) => [id, summaryOf(project, id, entries[id])]));
}

/** What the stored entries mean. */
import { isWithin } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import {
  type FrameRecord,
  idsOf,
  type MaskEntry,
  type ProjectRecord,
  type ShotBasis,
} from '../../workspace/records.ts';
import type { FrameSummary, MaskSummary } from '../contract.ts';

/** A basis that no object ever has. */
export const ALWAYS_STALE = -1;

type Bases = Pick<ProjectRecord, 'bases' | 'corrections' | 'shotBases'>;

/** The object's basis in the shot of this frame, and the corrections that led to it. */
export function basisAt(project: Bases, id: ObjectId, frame: number): Pick<ShotBasis, 'basis' | 'corrections'> {
  const shot = project.shotBases?.[id]?.find((one) => isWithin(one, frame));
  return shot
    ? { basis: shot.basis, corrections: shot.corrections }
    : { basis: project.bases[id] ?? 0, corrections: project.corrections?.[id] };
}

/** A person's work, or a mask that a person has approved. No run changes it. */
export function isSettled(entry: MaskEntry | undefined): boolean {
  return entry !== undefined && (entry.state !== 'predicted' || entry.approved === true);
}

export function isStale(project: Bases, id: ObjectId, frame: number, entry: MaskEntry): boolean {
  return !isSettled(entry) && entry.basis !== basisAt(project, id, frame).basis;
}

export function isReference(entry: MaskEntry | undefined): boolean {
  return entry?.state === 'reference' || entry?.state === 'absent';
}

/** Whether the tracker learns from it: it is a reference, or becomes one at the next run. */
export function teaches(entry: MaskEntry | undefined): boolean {
  return isReference(entry) || entry?.state === 'edited';
}

/** Whether the tracker can start from it. */
export function showsObject(entry: MaskEntry | undefined): boolean {
  return teaches(entry) && entry!.area > 0;
}

export function asReference({ area, revision, key, bytes, box, pieces, approved }: MaskEntry): MaskEntry {
  return { state: area > 0 ? 'reference' : 'absent', area, revision, key, bytes, box, pieces, approved };
}

/** A prediction that must be tracked again, whatever its neighbours are found to be. */
export function asDisputed(entry: MaskEntry): MaskEntry {
  return { ...entry, state: 'predicted', basis: ALWAYS_STALE };
}

export function summaryOf(project: Bases, id: ObjectId, frame: number, entry: MaskEntry): MaskSummary {
  const { state, area, quality, approved, shot } = entry;
  const summary: MaskSummary = { state: isStale(project, id, frame, entry) ? 'stale' : state, area };
  if (quality !== undefined) summary.quality = quality;
  if (approved) summary.approved = true;
  if (shot) summary.shot = shot;
  return summary;
}

export function summariseFrame(project: Bases, { frame, entries }: FrameRecord): FrameSummary {
  return Object.fromEntries(idsOf(entries).map((id) => [id, summaryOf(project, id, frame, entries[id])]));
}

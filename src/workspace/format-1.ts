/**
 * Format 1 kept one label map for each frame. Its records are converted as they are read, so an old project opens
 * even on a full disk, and its undo history needs no rewriting.
 */
import type { ObjectId } from '../masks/types.ts';
import {
  type FrameRecord,
  type HistoryRecord,
  idsOf,
  type MaskEntry,
  type ProjectRecord,
  type RunRecord,
  type Tick,
} from './records.ts';

/** The masks of all objects on a frame. A pixel counts only if its object has an entry that points here. */
export interface LabelMapRecord {
  /** Indexed PNG at source size. */
  png: Uint8Array;
  soft: Record<ObjectId, Uint8Array>;
}

export interface StoredFrame extends FrameRecord {
  mask?: { key: Tick; bytes: number };
}

/** A step of format 1 exchanges whole frames. */
export type StoredHistory = HistoryRecord | { other: StoredFrame };

export function isInLabelMap({ key, box }: MaskEntry): boolean {
  return key !== undefined && box === undefined;
}

export function upgradeFrame({ frame, entries, mask }: StoredFrame): FrameRecord {
  if (!mask) return { frame, entries };
  const pointed = idsOf(entries).map((id) => [id, entries[id].area > 0 ? { ...entries[id], ...mask } : entries[id]]);
  return { frame, entries: Object.fromEntries(pointed) };
}

/** `current` gives the version of a frame that the step would be exchanged with. */
export function upgradeHistory(stored: StoredHistory, current: (frame: number) => FrameRecord): HistoryRecord {
  if (!('other' in stored)) return stored;
  const { frame, entries } = upgradeFrame(stored.other);
  const ids = idsOf({ ...current(frame).entries, ...entries });
  return { frame, others: Object.fromEntries(ids.map((id) => [id, { entry: entries[id], ownsPixels: false }])) };
}

export function upgradeProject(project: ProjectRecord): ProjectRecord {
  if (project.labelMapsUntil !== undefined) return project;
  const old = project.run as (RunRecord & { running: boolean }) | undefined;
  // Its step exchanges whole frames, so what is left of the run gets a step of its own.
  const run = old && ({ ...old, step: undefined, state: old.running ? 'running' : 'paused' } as const);
  return { ...project, run, labelMapsUntil: project.clock };
}

/** The label maps that some frame has, or that some step could bring back. */
export function labelMapsInUse(frames: FrameRecord[], history: StoredHistory[]): Set<Tick> {
  const remembered = history.flatMap((stored) =>
    'other' in stored
      ? Object.values(upgradeFrame(stored.other).entries)
      : Object.values(stored.others).flatMap(({ entry }) => entry ?? []),
  );
  const all = [...frames.flatMap(({ entries }) => Object.values(entries)), ...remembered];
  return new Set(all.filter(isInLabelMap).map(({ key }) => key!));
}

export function bytesOfLabelMap({ png, soft }: LabelMapRecord): number {
  return Object.values(soft).reduce((sum, packed) => sum + packed.length, png.length);
}

/** How far the work on a clip has come, from its stored entries alone. */
import { framesIn } from '../../base/geometry.ts';
import type { ProgressRecord } from '../../workspace/collections.ts';
import { type FrameRecord, idsOf, type ProjectRecord } from '../../workspace/records.ts';
import { objectsWithPixels } from '../exporting/labelled-objects.ts';
import { isSearched } from '../finding/searched.ts';
import { problemsIn } from '../review/problems.ts';
import { trimOf } from '../selection.ts';
import { settingsOf } from '../settings.ts';
import { unfinishedIn } from '../tracking/unfinished.ts';
import type { ClipState } from './contract.ts';

/** Rises when a ProgressRecord gains a field, so that the cached ones are made again. */
const RECORD_VERSION = 2;

/** Changes whenever `progressOf` could. Undo and redo move no clock, so the last step counts too. */
export function stampOf(project: ProjectRecord): string {
  const { clock, undo, trackedWith } = project;
  return JSON.stringify([RECORD_VERSION, clock, undo.at(-1)?.id, trimOf(project), trackedWith?.lateObjects]);
}

/** `frames` are ascending. */
export function progressOf(project: ProjectRecord, frames: FrameRecord[]): ProgressRecord {
  const range = trimOf(project);
  const marked = frames.filter(({ entries }) => idsOf(entries).length > 0);
  const settings = settingsOf(project);
  const withMasks = new Set(marked.map(({ frame }) => frame));
  const labelled = framesIn(range).filter((frame) => withMasks.has(frame) || isSearched(settings, frame));
  const owed = new Set(
    unfinishedIn(project, frames, range).flatMap(({ untracked, stale }) => [...untracked, ...stale]),
  );
  const done = labelled.filter((frame) => !owed.has(frame));
  return {
    id: project.id,
    stamp: stampOf(project),
    labelled: labelled.length,
    untracked: marked.length === 0 ? 0 : range.last - range.first + 1 - done.length,
    doubtful: new Set(problemsIn(project, frames, range).flatMap(framesIn)).size,
    marked: [...objectsWithPixels(frames)],
  };
}

export function stateOf({ labelled, untracked, doubtful }: ProgressRecord, done = false): ClipState {
  if (done) return 'done';
  if (untracked > 0) return 'marked';
  if (labelled === 0) return 'untouched';
  return doubtful > 0 ? 'doubtful' : 'tracked';
}

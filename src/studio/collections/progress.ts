/** How far the work on a clip has come, from its stored entries alone. */
import type { ObjectId } from '../../masks/types.ts';
import type { ProgressRecord } from '../../workspace/collections.ts';
import { type FrameRecord, idsOf, type ProjectRecord, type Tick } from '../../workspace/records.ts';
import { isSettled, isStale } from '../editing/mask-states.ts';
import { trimOf } from '../selection.ts';
import { type ClipState, DOUBTFUL_BELOW } from './contract.ts';

/** Changes whenever `progressOf` could. Undo and redo move no clock, so the last step counts too. */
export function stampOf(project: ProjectRecord): string {
  const objects = project.objects.map(({ id, locked }) => (locked ? -id : id));
  return JSON.stringify([project.clock, project.undo.at(-1)?.id, trimOf(project), objects]);
}

/** `frames` are ascending. */
export function progressOf(project: ProjectRecord, frames: FrameRecord[]): ProgressRecord {
  const { first, last } = trimOf(project);
  const marks = marksOf(project, frames);
  const earliest = Math.min(...marks.map(({ frame }) => frame));
  const labelled = frames.filter(({ frame, entries }) => frame >= first && frame <= last && idsOf(entries).length > 0);

  const isTracked = ({ frame, entries }: FrameRecord) =>
    marks.every(({ id, frame: marked, revisions }) => {
      if (entries[id]) return !isStale(project, id, entries[id]);
      // An object that is marked late may enter there, and a mask that came with the object's own leaves it out on purpose.
      const hasYetToEnter = marked > earliest && frame < marked;
      return hasYetToEnter || Object.values(entries).some((entry) => isSettled(entry) && revisions.has(entry.revision));
    });
  const isDoubtful = ({ entries }: FrameRecord) =>
    Object.values(entries).some(({ state, quality = 1 }) => state === 'predicted' && quality < DOUBTFUL_BELOW);
  const isUntouched = !frames.some(({ entries }) => idsOf(entries).length > 0);
  return {
    id: project.id,
    stamp: stampOf(project),
    labelled: labelled.length,
    untracked: isUntouched ? 0 : last - first + 1 - labelled.filter(isTracked).length,
    doubtful: labelled.filter(isDoubtful).length,
  };
}

/** The objects that can be tracked: the first frame on which each was marked, and when its marks were made. */
function marksOf(
  project: ProjectRecord,
  frames: FrameRecord[],
): { id: ObjectId; frame: number; revisions: Set<Tick> }[] {
  return project.objects.flatMap(({ id, locked }) => {
    const marked = locked ? [] : frames.filter(({ entries }) => isSettled(entries[id]) && entries[id].area > 0);
    const revisions = new Set(marked.map(({ entries }) => entries[id].revision));
    return marked.length > 0 ? [{ id, frame: marked[0].frame, revisions }] : [];
  });
}

export function stateOf({ labelled, untracked, doubtful }: ProgressRecord, done = false): ClipState {
  if (done) return 'done';
  if (untracked > 0) return 'marked';
  if (labelled === 0) return 'untouched';
  return doubtful > 0 ? 'doubtful' : 'tracked';
}

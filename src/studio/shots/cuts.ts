/** A project's cuts: those that were found so far, with a person's additions and removals. */
import type { FrameRange } from '../../base/geometry.ts';
import { shotAt } from '../../shots/shots.ts';
import type { ProjectRecord } from '../../workspace/records.ts';

/** Ascending. */
export function cutsOf({ foundCuts, cutEdits = {} }: ProjectRecord): number[] {
  const all = new Set([...(foundCuts?.frames ?? []), ...Object.keys(cutEdits).map(Number)]);
  return [...all].filter((frame) => cutEdits[frame] !== false).sort((a, b) => a - b);
}

/** Footage that has yet to be searched may divide it further. */
export function knownShotAt(project: ProjectRecord, frame: number): FrameRange {
  return shotAt(frame, cutsOf(project), project.frameCount);
}

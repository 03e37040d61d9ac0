/** A project's cuts: those that were found so far, with a person's additions and removals. */
import { type FrameRange, isWithin } from '../../base/geometry.ts';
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

/** As much of a frame's shot as is certain to be that shot. */
export function searchedShotAt(project: ProjectRecord, frame: number): FrameRange {
  const shot = knownShotAt(project, frame);
  const searched = project.foundCuts?.searched.find((range) => isWithin(range, frame)) ?? { first: frame, last: frame };
  return { first: Math.max(shot.first, searched.first), last: Math.min(shot.last, searched.last) };
}

/** The frames that a search has been through. One with no mask there is empty, and not unlabelled. */
import { type FrameRange, framesIn, isWithin, rangesOf } from '../../base/geometry.ts';
import type { FindRequest } from '../../workspace/records.ts';
import type { ProjectSettings } from '../contract.ts';

export function isSearched({ searched }: ProjectSettings, frame: number): boolean {
  return searched?.some((range) => isWithin(range, frame)) ?? false;
}

/** Whether a frame may show someone who is to be found, and has not been. */
export function awaitsSearch(
  settings: ProjectSettings,
  run: { find?: FindRequest } | undefined,
  frame: number,
): boolean {
  return run?.find !== undefined || (settings.hidesEveryone === true && !isSearched(settings, frame));
}

export function withSearched({ searched = [] }: ProjectSettings, range: FrameRange): Pick<ProjectSettings, 'searched'> {
  const frames = new Set([...searched, range].flatMap(framesIn));
  return { searched: rangesOf([...frames].sort((a, b) => a - b)) };
}

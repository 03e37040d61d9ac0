/** What tracking still owes each object, from the stored entries alone. Hints, exports and collections all ask here. */
import { type FrameRange, isWithin, rangesOf } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { isCutBetween, shotsIn } from '../../shots/shots.ts';
import {
  type FrameRecord,
  idsOf,
  type LateObjects,
  type MaskEntries,
  type ProjectRecord,
  type Tick,
} from '../../workspace/records.ts';
import type { Unfinished } from '../contract.ts';
import { isStale, showsObject } from '../editing/mask-states.ts';
import { settingsOf } from '../settings.ts';
import { cutsOf } from '../shots/cuts.ts';
import { lifespansOf } from './lifespans.ts';

/** For each object that can be tracked, the first frame on which a person marked it. `frames` are ascending. */
export function firstMarks(frames: FrameRecord[]): Map<ObjectId, number> {
  const marks = new Map<ObjectId, number>();
  for (const { frame, entries } of frames) {
    for (const id of idsOf(entries)) {
      if (!marks.has(id) && showsObject(entries[id])) marks.set(id, frame);
    }
  }
  return marks;
}

/** The objects that are not looked for before their first mark, each with that frame. */
export function entrancesOf(marks: Map<ObjectId, number>, lateObjects: LateObjects): Map<ObjectId, number> {
  const earliest = [...marks.values()].reduce((least, frame) => Math.min(least, frame), Infinity);
  return new Map(lateObjects === 'enter' ? [...marks].filter(([, frame]) => frame > earliest) : []);
}

/** The objects with untracked, stale or unanswered frames in a range. One that has no pixels anywhere is owed nothing. */
export function unfinishedIn(project: ProjectRecord, frames: FrameRecord[], { first, last }: FrameRange): Unfinished[] {
  const marks = firstMarks(frames);
  const entrances = entrancesOf(marks, project.trackedWith?.lateObjects ?? settingsOf(project).lateObjects);
  const inRange = new Array<MaskEntries | undefined>(last - first + 1);
  for (const { frame, entries } of frames) if (frame >= first && frame <= last) inRange[frame - first] = entries;
  const cuts = cutsOf(project);
  const lifespans = lifespansOf(project, frames);
  let written: Map<Tick, Set<number>> | undefined;

  return project.objects.flatMap(({ id, locked, found }) => {
    if (found?.isCover) return [];
    const lifespan = lifespans.get(id);
    const [missing, stale, waiting]: number[][] = [[], [], []];
    for (let frame = first; frame <= last; frame++) {
      const entry = inRange[frame - first]?.[id];
      if (lifespan && !isWithin(lifespan, frame)) continue;
      if (!entry) missing.push(frame);
      else if (isStale(project, id, frame, entry)) stale.push(frame);
      else if (entry.shot === 'unanswered') waiting.push(frame);
    }
    if (missing.length + stale.length + waiting.length === 0) return [];
    const revisions = new Set(frames.flatMap(({ entries }) => (entries[id]?.area ? entries[id].revision : [])));
    if (revisions.size === 0) return [];
    // An import of consecutive frames leaves an object out on purpose. A lone frame may mark only those that enter there.
    const imports =
      missing.length > 0 ? [...revisions].map((one) => (written ??= framesByRevision(frames)).get(one)!) : [];
    const leftOut = new Set(
      imports.flatMap((all) => [...all].filter((frame) => all.has(frame - 1) || all.has(frame + 1))),
    );
    const entrance = lifespan?.first ?? entrances.get(id) ?? 0;
    const untracked = missing.filter((frame) => frame >= entrance && !leftOut.has(frame));
    const obstacle = locked ? 'locked' : marks.has(id) ? undefined : 'no-reference';
    if (untracked.length + stale.length + waiting.length === 0) return [];
    const unanswered = waiting.length > 0 ? shotsOf(waiting, cuts) : undefined;
    return { object: id, untracked, stale, obstacle, ...(unanswered && { unanswered }) };
  });
}

/** For each shot, from the first of these frames in it to the last. They are ascending. */
export function shotsOf(frames: number[], cuts: number[]): FrameRange[] {
  const shots: FrameRange[] = [];
  for (const range of rangesOf(frames).flatMap((range) => shotsIn(range, cuts))) {
    const previous = shots.at(-1);
    if (previous && !isCutBetween(previous.last, range.first, cuts)) previous.last = range.last;
    else shots.push(range);
  }
  return shots;
}

/** The frames that were written together. */
function framesByRevision(frames: FrameRecord[]): Map<Tick, Set<number>> {
  const written = new Map<Tick, Set<number>>();
  for (const { frame, entries } of frames) {
    for (const { revision } of Object.values(entries))
      written.set(revision, (written.get(revision) ?? new Set()).add(frame));
  }
  return written;
}

/** The one list of problems. It follows from the stored entries alone, so imported tracks have it too. */
import { type FrameRange, framesIn, isWithin, type Size } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { shotsIn } from '../../shots/shots.ts';
import type { Finding, FrameRecord, MaskEntries, ProjectRecord } from '../../workspace/records.ts';
import { isStale } from '../editing/mask-states.ts';
import { areKin } from '../editing/stacking.ts';
import { cutsOf } from '../shots/cuts.ts';
import { type Problem, PROBLEM_REASONS } from './contract.ts';
import { type ShotEntries, isVouchedFor } from './entries.ts';
import { pairEvents } from './pair-events.ts';
import { runsOverCut, type TrackEvent, trackEvents } from './track-events.ts';

/** Events of one object that begin within so many frames of the first are one problem. */
const ONE_MOMENT = 4;

const rankOf = ({ reason }: Problem): number => PROBLEM_REASONS.indexOf(reason);

/** Worst first. */
export function problemsIn(project: ProjectRecord, frames: FrameRecord[], range: FrameRange): Problem[] {
  const byFrame = new Map(frames.map(({ frame, entries }) => [frame, entries]));
  return shotsIn(range, cutsOf(project))
    .flatMap((shot) => problemsOfShot(project, (frame) => byFrame.get(frame) ?? {}, shot))
    .sort((a, b) => rankOf(a) - rankOf(b) || a.first - b.first || a.object - b.object);
}

function problemsOfShot(
  project: ProjectRecord,
  entriesOn: (frame: number) => MaskEntries,
  shot: FrameRange,
): Problem[] {
  const records = framesIn(shot).map(entriesOn);
  const objects = project.objects.filter(({ found }) => !found?.isCover);
  const tracks = new Map(objects.map(({ id }) => [id, records.map((entries) => entries[id])]));
  const pairs = pairEvents(tracks, records.length, (a, b) => areKin(project, a, b));
  const byObject = new Map<ObjectId, Problem[]>(
    objects.map(({ id, found }) => {
      const entries = tracks.get(id)!;
      const events = found ? eventsOfFound(found, entries, shot, project) : trackEvents(entries, project);
      return [id, events.map((one) => ({ object: id, ...one }))];
    }),
  );
  for (const pair of pairs) {
    byObject.get(pair.object)!.push(pair);
    byObject.get(pair.other)!.push({ ...pair, object: pair.other, other: pair.object });
  }
  const followsCut = cutsOf(project).includes(shot.first);

  return [...byObject].flatMap(([object, events]) => {
    const entries = tracks.get(object)!;
    if (followsCut && runsOverCut(entriesOn(shot.first - 1)[object], entries[0])) {
      events.push({ object, first: 0, last: 0, reason: 'new-shot' });
    }
    // A correction among stale masks has answered what is wrong there. The next run shows whether it was enough.
    const isCorrected = ({ first, last }: Problem): boolean => {
      const around = framesIn({ first: first - 1, last: last + 1 }).filter((at) => entries[at]);
      return (
        around.some((at) => ['edited', 'reference', 'absent'].includes(entries[at]!.state)) &&
        around.some((at) => isStale(project, object, shot.first + at, entries[at]!))
      );
    };
    return merged(events)
      .filter((problem) => !isCorrected(problem))
      .map((problem) => ({ ...problem, first: shot.first + problem.first, last: shot.first + problem.last }));
  });
}

/** A found object's track may be shorter than its shot. Frames count from the shot's first. */
function eventsOfFound(
  { unconfirmed = [] }: Finding,
  entries: ShotEntries,
  shot: FrameRange,
  picture: Size,
): TrackEvent[] {
  const start = entries.findIndex(Boolean);
  const own = trackEvents(entries.slice(start, entries.findLastIndex(Boolean) + 1), picture);
  const open = unconfirmed.flatMap((range): TrackEvent | [] => {
    const frames = framesIn(range).flatMap((frame) => (isWithin(shot, frame) ? frame - shot.first : []));
    const unseen = frames.filter((at) => entries[at]?.area && !isVouchedFor(entries, at));
    return unseen.length > 0 ? { first: unseen[0], last: unseen.at(-1)!, reason: 'unconfirmed' } : [];
  });
  return [...own.map((event) => ({ ...event, first: start + event.first, last: start + event.last })), ...open];
}

/** Events that fall together are told by the worst of them, which keeps its own frames, since a mend goes by them. */
function merged(events: Problem[]): Problem[] {
  const kept: Problem[] = [];
  for (const event of events.sort((a, b) => rankOf(a) - rankOf(b) || a.first - b.first)) {
    const isNear = (frame: number): boolean => Math.abs(event.first - frame) <= ONE_MOMENT;
    // The way back from a swap, and the return after a gap, belong to it.
    const explains = ({ first, last, reason }: Problem): boolean =>
      isNear(first) || (['swapped', 'lost'].includes(reason) && event.reason !== 'came-back' && isNear(last + 1));
    const standsAlone = ['swapped', 'lost', 'new-shot', 'unconfirmed'].includes(event.reason);
    if (standsAlone || !kept.some(explains)) kept.push(event);
  }
  return kept;
}

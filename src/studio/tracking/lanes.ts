/** From the stored project to the planner's lanes. */
import { InputError } from '../../base/errors.ts';
import { type FrameRange, overlapOf } from '../../base/geometry.ts';
import { areaOf, sharedArea } from '../../masks/cropped.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf, type MaskEntry, type ObjectRecord, type RunRecord } from '../../workspace/records.ts';
import { basisAt, isReference } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { ancestorsOf } from '../editing/stacking.ts';
import { trimOf } from '../selection.ts';
import { cutsOf } from '../shots/cuts.ts';
import { type Lane, splitAt } from './lane.ts';
import { lifespansOf } from './lifespans.ts';
import { entrancesOf, firstMarks } from './unfinished.ts';

/** A reference with this share of the smaller mask in common with another object says that both are there. */
const OVERLAID = 0.5;

/** The marked objects that are not locked. */
export function openObjects(store: ProjectStore): ObjectRecord[] {
  const marks = firstMarks(store.frames());
  return store.project.objects.filter(({ id, locked }) => marks.has(id) && !locked);
}

/** The objects that a run can take. Throws InputError if there is none. */
export function trackableObjects(store: ProjectStore, only?: ObjectId[]): ObjectId[] {
  const isWanted = (id: ObjectId): boolean => only?.includes(id) ?? true;
  const open = openObjects(store).flatMap(({ id }) => (isWanted(id) ? id : []));
  if (open.length > 0) return open;
  if ([...firstMarks(store.frames()).keys()].some(isWanted)) {
    throw new InputError('Every marked object is locked. Unlock one to propagate it.');
  }
  if (store.frames().some(({ entries }) => Object.values(entries).some(({ area }) => area > 0))) {
    throw new InputError('There is no reference to propagate from. Save a frame whose mask is right as a reference.');
  }
  throw new InputError('There is no mask to propagate. Mark an object on one frame, or import a mask.');
}

/** The frames that a run covers. */
export function spanOf(
  store: ProjectStore,
  { direction, start, range = trimOf(store.project) }: RunRecord,
): FrameRange {
  return {
    first: direction === 'forward' ? Math.max(start, range.first) : range.first,
    last: direction === 'backward' ? Math.min(start, range.last) : range.last,
  };
}

/** One for each object and shot. Call it while nothing changes, once edited masks have become references. */
export async function lanesOf(masks: MaskStore, run: RunRecord, ids: ObjectId[]): Promise<Lane[]> {
  const { store } = masks;
  const { project } = store;
  const span = spanOf(store, run);
  const frames = store.frames();
  const entrances = entrancesOf(firstMarks(frames), run.lateObjects);
  const lifespans = lifespansOf(project, frames);
  const otherSettings = project.trackedWith?.since ?? 0;
  const lanes = ids.map((id): Lane => {
    const references = new Map<number, MaskEntry>();
    store.each(id, (entry, frame) => isReference(entry) && references.set(frame, entry));
    const { first, last } = lifespans.get(id) ?? { first: entrances.get(id) ?? 0, last: span.last };
    return {
      id,
      level: 0,
      shot: { first: 0, last: project.frameCount - 1 },
      references,
      ...basisAt(project, id, 0),
      range: { first: Math.max(span.first, first), last: Math.min(span.last, last) },
      since: run.since,
      redoneBefore: (frame) =>
        run.everyFrame && frame >= span.first && frame <= span.last
          ? Math.max(run.since, otherSettings)
          : otherSettings,
      entry: (frame) => store.entry(frame, id),
    };
  });
  await setLevels(masks, lanes);
  const cuts = cutsOf(project);
  return lanes
    .flatMap((lane) => splitAt(lane, cuts))
    .map((lane) => ({ ...lane, ...basisAt(project, lane.id, lane.shot.first) }));
}

/** Keeps apart a part and its parent, and two objects of which a person has laid one over the other. */
async function setLevels(masks: MaskStore, lanes: Lane[]): Promise<void> {
  const { store } = masks;
  const apart = new Map(lanes.map(({ id }) => [id, new Set<ObjectId>()]));
  const separate = (a: ObjectId, b: ObjectId): void => void (apart.get(a)?.add(b), apart.get(b)?.add(a));
  for (const { id, references } of lanes) {
    for (const ancestor of ancestorsOf(store.project, id)) separate(id, ancestor);
    for (const [frame, own] of references) {
      const { entries } = store.frame(frame);
      for (const other of own.box ? idsOf(entries) : []) {
        const theirs = entries[other];
        if (other === id || !apart.has(other) || apart.get(id)!.has(other) || theirs.area === 0) continue;
        const boxes = overlapOf(own.box!, theirs.box ?? own.box!);
        if (!boxes || boxes.width * boxes.height < OVERLAID * Math.min(own.area, theirs.area)) continue;
        const [a, b] = await Promise.all([masks.maskAt(id, own), masks.maskAt(other, theirs)]);
        if (sharedArea(a, b) >= OVERLAID * Math.min(areaOf(a), areaOf(b))) separate(id, other);
      }
    }
  }
  const levels = new Map<ObjectId, number>();
  const depthOf = ({ id }: Lane): number => ancestorsOf(store.project, id).length;
  for (const lane of lanes.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const taken = [...apart.get(lane.id)!].map((other) => levels.get(other));
    while (taken.includes(lane.level)) lane.level++;
    levels.set(lane.id, lane.level);
  }
}

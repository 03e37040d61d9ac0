/** From the stored project to what the engine is asked for. */
import { InputError } from '../../base/errors.ts';
import type { FrameRange } from '../../base/geometry.ts';
import type { PropagationRequest, Reference } from '../../engine/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf, type RunRecord } from '../../workspace/records.ts';
import type { PropagateOptions } from '../contract.ts';
import { isReference, isSettled, isStale } from '../editing/mask-states.ts';

export type Leg = Pick<RunRecord, 'direction' | 'start' | 'range' | 'lateObjects' | 'objects'>;

export function legOf({ direction, lateObjects = 'search', ...options }: PropagateOptions, frameCount: number): Leg {
  const { first, last } = options.range ?? { first: 0, last: frameCount - 1 };
  const start = options.start ?? (direction === 'backward' ? last : first);
  if (![first, last, start].every((frame) => Number.isInteger(frame) && frame >= 0 && frame < frameCount)) {
    throw new InputError(`Propagation needs frames from 0 to ${frameCount - 1}.`);
  }
  if (first > last) throw new InputError(`The range ends at frame ${last}, before it begins at ${first}.`);
  if ((direction === 'forward' && start > last) || (direction === 'backward' && start < first)) {
    throw new InputError(`Going ${direction} from frame ${start} never reaches the range ${first} to ${last}.`);
  }
  return {
    direction,
    start: Math.min(last, Math.max(first, start)),
    range: { first, last },
    lateObjects,
    objects: options.objects,
  };
}

/** The objects that can be tracked, each with the first frame on which a person marked it. */
export function trackedObjects(store: ProjectStore, only?: ObjectId[]): Map<ObjectId, number> {
  const marked = new Map<ObjectId, number>();
  const frames = store.frames();
  for (const { frame, entries } of frames) {
    for (const id of idsOf(entries)) {
      if (only && !only.includes(id)) continue;
      if (!marked.has(id) && isSettled(entries[id]) && entries[id].area > 0) marked.set(id, frame);
    }
  }
  const open = store.project.objects.filter(({ id, locked }) => marked.has(id) && !locked);
  if (open.length > 0) return new Map(open.map(({ id }) => [id, marked.get(id)!]));
  if (marked.size > 0) throw new InputError('Every marked object is locked. Unlock one to propagate it.');
  if (frames.some(({ entries }) => Object.values(entries).some(({ area }) => area > 0))) {
    throw new InputError('There is no reference to propagate from. Save a frame whose mask is right as a reference.');
  }
  throw new InputError('There is no mask to propagate. Mark an object on one frame, or import a mask.');
}

export function requestFor(store: ProjectStore, leg: Leg): PropagationRequest {
  const objects = [...trackedObjects(store, leg.objects).keys()];
  const references: Reference[] = [];
  const edits: PropagationRequest['edits'] = [];
  for (const { frame, entries } of store.frames()) {
    const known = objects.filter((id) => isReference(entries[id]));
    const edited = objects.filter((id) => entries[id]?.state === 'edited');
    const revision = fingerprint(known.flatMap((id) => [id, entries[id].revision]));
    if (known.length > 0) references.push({ frame, objects: known, revision });
    if (edited.length > 0) edits.push({ frame, objects: edited });
  }
  const seeded = objects.filter((id) => canSeed(store, leg.start, id));
  const { direction, start, range, lateObjects } = leg;
  return { direction, start, range, lateObjects, objects, references, edits, seeded };
}

/** The frames that a run covers. */
export function spanOf({ direction, start, range }: Leg): FrameRange {
  return { first: direction === 'forward' ? start : range.first, last: direction === 'backward' ? start : range.last };
}

/** The stretches that a run has yet to cover. The stored masks say so, so this holds after a killed tab too. */
export function gapsOf(store: ProjectStore, run: RunRecord): FrameRange[] {
  const tracked = [...trackedObjects(store, run.objects)];
  const earliest = Math.min(...tracked.map(([, marked]) => marked));
  const gaps: FrameRange[] = [];
  const { first, last } = spanOf(run);
  for (let frame = first; frame <= last; frame++) {
    const { entries } = store.frame(frame);
    const done = tracked.every(([id, marked]) => {
      const yetToEnter = run.lateObjects === 'enter' && marked > earliest && frame < marked;
      const isSeed = run.direction !== 'full' && frame === run.start && canSeed(store, frame, id);
      return yetToEnter || isSeed || isSettled(entries[id]) || entries[id]?.revision >= run.since;
    });
    if (done) continue;
    const previous = gaps.at(-1);
    if (previous?.last === frame - 1) previous.last = frame;
    else gaps.push({ first: frame, last: frame });
  }
  return run.direction === 'backward' ? gaps.reverse() : gaps;
}

/** Covers a gap from the finished frame beside it. */
export function legAcross(run: Leg, { first, last }: FrameRange): Leg {
  const span = spanOf(run);
  if (run.direction !== 'backward' && first > span.first) {
    return { ...run, direction: 'forward', start: first - 1, range: { first: first - 1, last } };
  }
  if (run.direction !== 'forward' && last < span.last) {
    return { ...run, direction: 'backward', start: last + 1, range: { first, last: last + 1 } };
  }
  return { ...run, range: { first, last } };
}

/** Whether the stored mask is good enough to start from. */
function canSeed(store: ProjectStore, frame: number, id: ObjectId): boolean {
  const entry = store.frame(frame).entries[id];
  return entry?.area > 0 && !isStale(store.project, id, entry);
}

/** A polynomial hash that stays within the safe integers. */
function fingerprint(numbers: number[]): number {
  return numbers.reduce((hash, number) => (hash * 65_599 + number) % 68_719_476_731, 0);
}

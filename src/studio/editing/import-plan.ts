/** What an import will do, worked out from its list of objects and frames, with no pixels. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { type FrameRange, framesIn, isWithin, rangesOf } from '../../base/geometry.ts';
import { LIMITS } from '../../base/limits.ts';
import type { MaskImport } from '../../formats/contract.ts';
import type { ObjectId } from '../../masks/types.ts';
import { objectOf } from '../../workspace/draft.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf, type MaskEntry } from '../../workspace/records.ts';
import type { ImportEffect, ImportScope } from '../contract.ts';
import { checkRange } from '../selection.ts';
import { LEAVE_OUT, matchObjects } from './import-targets.ts';
import { isSettled } from './mask-states.ts';
import { ObjectIdSchema } from './objects.ts';

interface ImportPlan {
  /** For each id in the files that is taken, the project's. */
  targets: Map<ObjectId, ObjectId>;
  frames: number[];
  /** The project's ids that get a mask on a frame. */
  markedOn(frame: number): ReadonlySet<ObjectId>;
  /** The objects that are taken to be absent from a frame unless the files give them a mask there. */
  coveredOn(frame: number): ObjectId[];
}

export function planImport(store: ProjectStore, found: MaskImport, scope: ImportScope): ImportPlan {
  const { project } = store;
  const range = scope.range ?? { first: 0, last: project.frameCount - 1 };
  checkRange(range, project.frameCount);
  const targets = targetsOf(store, found, scope);
  const [marked, between, gone] = (['frames', 'between', 'gone'] as const).map((kind) => byFrame(found, targets, kind));
  const listed = [...new Set([...found.frames, ...between.keys()])].sort((a, b) => a - b);
  const frames = [...new Set([...listed, ...gone.keys()])].filter((at) => isWithin(range, at)).sort((a, b) => a - b);
  if (frames.length === 0 && scope.range) {
    throw new InputError(`Nothing would be imported: no mask is on frames ${range.first} to ${range.last}.`);
  }
  if (found.objects.length > 0 && targets.size === 0 && !scope.replace) {
    throw new InputError('Nothing would be imported: every object in these masks is left out or locked.');
  }

  const own = new Set(targets.values());
  const others = store.frames().flatMap(({ entries }) => (scope.replace ? idsOf(entries) : []));
  const all = new Set([...own, ...others.filter((id) => !objectOf(project, id)?.locked)]);
  const followed = followedObjects(rangesOf(listed), (at) => [...(marked.get(at) ?? []), ...(between.get(at) ?? [])]);
  function coveredOn(frame: number): ObjectId[] {
    const isEmpty = !marked.has(frame) && !between.has(frame);
    const told = followed.has(frame) ? (scope.replace ? all : isEmpty ? own : followed.get(frame)!) : [];
    return [...told, ...(gone.get(frame) ?? [])].filter((id) => !between.get(frame)?.has(id));
  }
  return { targets, frames, markedOn: (frame) => marked.get(frame) ?? new Set(), coveredOn };
}

/** In the project's ids. A frame that has only objects that are left out is there too. */
function byFrame(
  { objects }: MaskImport,
  targets: Map<ObjectId, ObjectId>,
  kind: 'frames' | 'between' | 'gone',
): Map<number, Set<ObjectId>> {
  const frames = new Map<number, Set<ObjectId>>();
  for (const object of objects) {
    for (const frame of object[kind] ?? []) {
      if (!frames.has(frame)) frames.set(frame, new Set());
      if (targets.has(object.id)) frames.get(frame)!.add(targets.get(object.id)!);
    }
  }
  return frames;
}

/** Masks that will turn out to be the same count as replaced. */
export function expectedEffect(store: ProjectStore, plan: ImportPlan): ImportEffect {
  const effect = noEffect(plan);
  for (const frame of plan.frames) {
    const marked = plan.markedOn(frame);
    for (const id of new Set([...marked, ...plan.coveredOn(frame)]))
      count(effect, store.entry(frame, id), marked.has(id));
  }
  return effect;
}

export function noEffect({ targets }: ImportPlan): ImportEffect {
  const objects = new Set(targets.values()).size;
  return { objects, added: 0, replaced: 0, removed: 0, unchanged: 0, missed: 0, settled: 0 };
}

export function count(effect: ImportEffect, before: MaskEntry | undefined, getsMask: boolean): void {
  if (before?.area) effect[getsMask ? 'replaced' : 'removed']++;
  else if (getsMask) effect.added++;
  if (isSettled(before) && (getsMask || before!.area > 0)) effect.settled++;
}

/**
 * By frame, the objects that the files follow there: those with two masks or more in its run of neighbouring frames.
 * A mask by itself may show only some of the objects, as YouTube-VOS's first annotations do.
 */
function followedObjects(runs: FrameRange[], idsOn: (frame: number) => ObjectId[]): Map<number, Set<ObjectId>> {
  const followed = new Map<number, Set<ObjectId>>();
  for (const run of runs) {
    const seen = new Set<ObjectId>();
    const again = new Set<ObjectId>();
    for (const frame of framesIn(run)) {
      for (const id of idsOn(frame)) (seen.has(id) ? again : seen).add(id);
      followed.set(frame, again);
    }
  }
  return followed;
}

function targetsOf({ project }: ProjectStore, found: MaskImport, scope: ImportScope): Map<ObjectId, ObjectId> {
  const mapping = { ...matchObjects(found.objects, project.objects), ...scope.mapping };
  const targets = new Map<ObjectId, ObjectId>();
  for (const { id, frames } of found.objects) {
    const target = mapping[id];
    if (target === LEAVE_OUT) continue;
    if (!v.is(ObjectIdSchema, target)) {
      throw new InputError(`Object ids run from 1 to ${LIMITS.objects}, not ${String(target)}.`);
    }
    const existing = objectOf(project, target);
    const isNeeded = existing || !scope.range || frames.some((frame) => isWithin(scope.range!, frame));
    if (isNeeded && !existing?.locked) targets.set(id, target);
  }
  return targets;
}

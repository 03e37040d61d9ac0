/** What the latest run changed. Its undo step holds the masks that it replaced, so nothing more is stored. */
import { InputError } from '../../base/errors.ts';
import { type FrameRange, isWithin, rangesOf } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { sharedArea } from '../../masks/cropped.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { ProjectStore } from '../../workspace/project-store.ts';
import { idsOf, type MaskEntry, type Step } from '../../workspace/records.ts';
import { releaseRivals } from '../editing/corrections.ts';
import { isSettled } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { checkUnlocked } from '../editing/objects.ts';
import { RUN_STEP } from '../tracking/predictions.ts';
import type { ObjectRange } from './contract.ts';

/** A mask has changed if its IoU with the earlier one is less than this. Above it, only the outline has wavered. */
const SAME = 0.9;

interface Replacement {
  earlier: MaskEntry;
  /** Whether the earlier mask differs from the mask of this key, once they have been compared. */
  verdict?: { key?: number; differs: boolean };
}

/** By object and frame. A step is replaced whenever it grows, so each is read once. */
type Replacements = Map<ObjectId, Map<number, Replacement>>;
const known = new WeakMap<Step, Replacements>();

export async function changesOf(job: Job, masks: MaskStore): Promise<ObjectRange[]> {
  const changes: ObjectRange[] = [];
  for (const [object, own] of await replacementsIn(masks.store)) {
    const frames = await changedFrames(job, masks, object, own);
    changes.push(...rangesOf(frames).map((range) => ({ object, ...range })));
  }
  return changes.sort((a, b) => a.object - b.object || a.first - b.first);
}

export async function earlierMask(masks: MaskStore, id: ObjectId, frame: number): Promise<CroppedMask | undefined> {
  return masks.maskAt(id, (await replacementsIn(masks.store)).get(id)?.get(frame)?.earlier);
}

export async function takeBack(job: Job, masks: MaskStore, id: ObjectId, range: FrameRange): Promise<void> {
  const { store } = masks;
  await store.change({ name: 'Take back', frame: range.first }, async (draft) => {
    checkUnlocked(draft.project, id);
    const own = new Map([...((await replacementsIn(store)).get(id) ?? [])].filter(([at]) => isWithin(range, at)));
    const frames = await changedFrames(job, masks, id, own);
    if (frames.length === 0) throw new InputError('The latest run changed none of this object’s masks there.');
    for (const [done, frame] of frames.entries()) {
      job.advance('Taking back', done, frames.length);
      await masks.write(draft, frame, id, { state: 'touched' }, await masks.maskAt(id, own.get(frame)!.earlier));
      releaseRivals(draft, store, frame, id);
    }
  });
}

async function replacementsIn(store: ProjectStore): Promise<Replacements> {
  const step = store.project.undo.findLast(({ name }) => name === RUN_STEP.name);
  if (!step) return new Map();
  if (known.has(step)) return known.get(step)!;
  const found: Replacements = new Map();
  for (const { frame, others } of await store.replacedBy(step)) {
    for (const id of idsOf(others)) {
      const { entry: earlier, ownsPixels } = others[id];
      // A first mask replaces nothing, and neither does one in a shot that was not tracked.
      if (earlier && ownsPixels && !earlier.shot) found.set(id, (found.get(id) ?? new Map()).set(frame, { earlier }));
    }
  }
  known.set(step, found);
  return found;
}

/** Ascending. */
async function changedFrames(job: Job, masks: MaskStore, id: ObjectId, own: Map<number, Replacement>) {
  const frames: number[] = [];
  for (const [frame, replacement] of own) {
    job.signal.throwIfAborted();
    const entry = masks.store.entry(frame, id);
    if (!entry || isSettled(entry)) continue;
    if (!replacement.verdict || replacement.verdict.key !== entry.key) {
      replacement.verdict = { key: entry.key, differs: await differ(masks, id, replacement.earlier, entry) };
    }
    if (replacement.verdict.differs) frames.push(frame);
  }
  return frames.sort((a, b) => a - b);
}

async function differ(masks: MaskStore, id: ObjectId, a: MaskEntry, b: MaskEntry): Promise<boolean> {
  if (Math.min(a.area, b.area) < SAME * Math.max(a.area, b.area)) return true;
  const shared = sharedArea(await masks.maskAt(id, a), await masks.maskAt(id, b));
  return shared < SAME * (a.area + b.area - shared);
}

import { InputError } from '../../base/errors.ts';
import { type FrameRange, framesIn, overlapOf } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { proxy } from '../../base/rpc.ts';
import type { FramePrediction, MaskKey } from '../../engine/contract.ts';
import { areaOf, sharedArea } from '../../masks/cropped.ts';
import { compete } from '../../masks/logits.ts';
import type { CroppedMask, ObjectId } from '../../masks/types.ts';
import type { Proposal } from '../contract.ts';
import { settle } from '../editing/edits.ts';
import { isSettled, isStale, showsObject } from '../editing/mask-states.ts';
import type { MaskStore } from '../editing/mask-store.ts';
import { checkUnlocked, findObject } from '../editing/objects.ts';
import { areKin } from '../editing/stacking.ts';
import type { UseEngine } from '../tracking/engine-link.ts';
import { isSure } from '../tracking/lane.ts';

/** Where in a shot an object is looked for, in this order, as shares of its length. */
const TRIED = [1 / 2, 1 / 6, 5 / 6];
/** A mask is of another object if it has this IoU with that one's. */
const TAKEN = 0.5;

/** Looks for objects in shots where they have no reference. What it finds is no mask until it is accepted. */
export class Proposals {
  readonly #masks: MaskStore;
  readonly #useEngine: UseEngine;
  /** The latest for each object. */
  readonly #offered = new Map<ObjectId, Proposal>();

  constructor(masks: MaskStore, useEngine: UseEngine) {
    this.#masks = masks;
    this.#useEngine = useEngine;
  }

  /** The first sure mask on a few of these frames, or else the likeliest. */
  async propose(job: Job, object: ObjectId, range: FrameRange): Promise<Proposal | undefined> {
    const { store } = this.#masks;
    const { name } = findObject(store.project, object);
    const references: MaskKey[] = [];
    store.each(object, (entry, frame) => {
      if (showsObject(entry)) references.push({ frame, object, key: entry.key, box: entry.box });
    });
    if (references.length === 0) throw new InputError(`“${name}” has no reference to be looked for by. Mark it first.`);
    const open = framesIn(range).filter((frame) => !isSettled(store.entry(frame, object)));
    const frames = [...new Set(TRIED.flatMap((share) => open[Math.floor(share * open.length)] ?? []))];
    let best: Proposal | undefined;
    for (const [done, frame] of frames.entries()) {
      job.advance('Looking for the object', done, frames.length);
      const found = await this.#look(job, object, frame, references);
      if (found && (!best || found.quality! > best.quality!)) best = found;
      if (best?.isSure) break;
    }
    job.signal.throwIfAborted();
    if (best) this.#offered.set(object, best);
    return best;
  }

  /** Makes the object's latest proposal, which must be for this frame, a reference. */
  async accept(object: ObjectId, frame: number): Promise<void> {
    await this.#masks.store.change({ name: 'Accept proposal', frame }, (draft) => {
      checkUnlocked(draft.project, object);
      const proposal = this.#offered.get(object);
      if (proposal?.frame !== frame)
        throw new InputError(`Nothing is proposed for object ${object} on frame ${frame}.`);
      if (isSettled(draft.entry(frame, object))) {
        const { name } = findObject(draft.project, object);
        throw new InputError(`“${name}” was marked or approved on frame ${frame} after this was proposed.`);
      }
      return settle(this.#masks, draft, frame, object, 'reference', proposal.mask);
    });
  }

  async #look(job: Job, object: ObjectId, frame: number, references: MaskKey[]): Promise<Proposal | undefined> {
    let delivered: FramePrediction | undefined;
    const deliver = async (prediction: FramePrediction): Promise<ObjectId[]> => {
      delivered = prediction;
      return [object];
    };
    const passes = [{ object, from: frame, to: frame }];
    await this.#useEngine(job, (engine) =>
      engine.track(job, { step: 1, passes, references, proposes: true }, proxy(deliver)),
    );
    const objects = delivered?.objects ?? [];
    const mask = compete(objects, this.#masks.store.project).at(0)?.mask;
    if (!mask || (await this.#isTaken(object, frame, mask))) return undefined;
    const [{ quality }] = objects;
    return { object, frame, mask, quality, isSure: isSure({ area: areaOf(mask), quality }) };
  }

  async #isTaken(object: ObjectId, frame: number, mask: CroppedMask): Promise<boolean> {
    const { project } = this.#masks.store;
    const { masks, entries } = await this.#masks.read(frame);
    return [...masks].some(([id, theirs]) => {
      if (id === object || !overlapOf(mask.box, theirs.box)) return false;
      if (isStale(project, id, frame, entries[id]) || areKin(project, id, object)) return false;
      const shared = sharedArea(mask, theirs);
      return shared >= TAKEN * (areaOf(mask) + areaOf(theirs) - shared);
    });
  }
}

import type { Job } from '../base/job.ts';
import type { ObjectId } from '../masks/types.ts';
import type { ClipTracker, GivenMasks } from '../vos/contract.ts';
import type { ClipAccess, Deliver, MaskKey, Pass, Sweep } from './contract.ts';

/** With two, one frame is decoded while the backbone has another and the heads a third. */
const FRAMES_AHEAD = 2;

interface PropagationHooks {
  deliver: Deliver;
  /** Awaited before each frame, so that more urgent work can go first. */
  turn(): Promise<unknown>;
}

function byFrame(keys: MaskKey[]): Map<number, MaskKey[]> {
  const frames = new Map<number, MaskKey[]>();
  for (const key of keys) frames.set(key.frame, [...(frames.get(key.frame) ?? []), key]);
  return frames;
}

/** Steps a tracker through the passes that it is given. What to track, and when to stop, is the studio's to say. */
export class EnginePropagation {
  readonly #tracker: ClipTracker;
  readonly #clip: ClipAccess;
  /** By frame, what the tracker's permanent memory was made from. */
  readonly #encoded = new Map<number, { keys: MaskKey[]; augment: boolean }>();
  /** Where the tracker's other memory stands: the frame that was stepped last, the way, and the objects on it. */
  #position?: { frame: number; step: number; objects: ObjectId[] };

  constructor(tracker: ClipTracker, clip: ClipAccess) {
    this.#tracker = tracker;
    this.#clip = clip;
  }

  /** Empties all memory but the references. */
  forget(): void {
    this.#position = undefined;
    this.#tracker.forget();
  }

  async track(job: Job, sweep: Sweep, augment: boolean, hooks: PropagationHooks): Promise<void> {
    const { step, passes } = sweep;
    const references = byFrame(sweep.references);
    await this.#encodeReferences(job, references, augment);
    const marked = new Map(passes.map(({ object }) => [object, [] as number[]]));
    for (const { frame, object, key } of sweep.references) if (key !== undefined) marked.get(object)?.push(frame);

    const continues = await this.#carryOn(sweep);
    if (!continues) this.forget();
    const frames = framesOf(sweep).slice(continues ? 1 : 0);
    const seeds = byFrame(passes.flatMap(({ seed }) => seed ?? []));
    const open = new Set(passes);
    const holds = ({ from, to }: Pass, frame: number): boolean =>
      step * from <= step * frame && step * frame <= step * to;
    let delivery: Promise<unknown> = Promise.resolve();
    this.#tracker.begin({ frames, marked, continues });
    try {
      for (const [index, frame] of frames.entries()) {
        const active = [...open].filter((pass) => holds(pass, frame));
        const starting = seeds.get(frame) ?? [];
        if (active.length + starting.length === 0) continue;
        job.signal.throwIfAborted();
        // A reference keeps the others off its pixels even where its own object goes no further.
        const beside = references.get(frame)?.filter(({ object }) => marked.has(object)) ?? [];
        const given = await this.#givenMasks([...beside, ...starting]);
        const objects = [...new Set([...active.map(({ object }) => object), ...given.keys()])].sort((a, b) => a - b);
        const upcoming = frames.slice(index + 1, index + 1 + FRAMES_AHEAD);
        if (this.#position && this.#position.frame !== frame - step) this.forget();
        this.#position = undefined;
        const predictions = await this.#tracker.step({
          frame,
          upcoming,
          proposes: sweep.proposes,
          isChecked: sweep.isChecked,
          objects,
          given: given.size ? given : undefined,
        });
        this.#position = { frame, step, objects };
        if (predictions.length > 0) {
          await delivery;
          delivery = hooks.deliver({ frame, objects: predictions, memory: this.#tracker.gauges }).then((ended) => {
            for (const pass of active) if (ended.includes(pass.object)) open.delete(pass);
            if (this.#tracker.keepsObjectsApart) this.#distrust(ended);
          });
          // A refusal is raised at the next await of it, a frame later.
          delivery.catch(() => {});
        }
        await hooks.turn();
      }
    } finally {
      this.#tracker.begin({ frames: [], continues: true, marked });
      await delivery;
    }
  }

  /** → whether memory serves on from where the last sweep stopped. If so, objects that are new to it are started there. */
  async #carryOn({ step, passes, resumes }: Sweep): Promise<boolean> {
    const at = this.#position;
    if (!resumes || at?.step !== step) return false;
    const first = passes.filter(({ from }) => step * from <= step * at.frame + 1);
    const waiting = first.map(({ object }) => object).filter((object) => at.objects.includes(object));
    if (waiting.length === 0 || first.some(({ seed }) => seed?.frame !== at.frame)) return false;
    const joining = first.flatMap(({ object, seed }) => (waiting.includes(object) ? [] : seed!));
    if (joining.length === 0) return true;
    if (!this.#tracker.keepsObjectsApart) return false;
    const given = await this.#givenMasks(joining);
    this.#position = undefined;
    await this.#tracker.step({ frame: at.frame, upcoming: [], objects: [...given.keys()], given, waiting });
    this.#position = { ...at, objects: [...waiting, ...given.keys()] };
    return true;
  }

  /** What the tracker remembers of these objects no longer follows from what is stored. */
  #distrust(objects: ObjectId[]): void {
    const at = this.#tracker.keepsObjectsApart ? this.#position : undefined;
    this.#position = at && { ...at, objects: at.objects.filter((object) => !objects.includes(object)) };
  }

  async #encodeReferences(job: Job, references: Map<number, MaskKey[]>, augment: boolean): Promise<void> {
    for (const [frame, { keys }] of this.#encoded) {
      if (references.has(frame)) continue;
      this.#distrust(changedBetween(keys, []));
      this.#encoded.delete(frame);
      await this.#tracker.setReference(frame, undefined, augment);
    }
    for (const [index, [frame, keys]] of [...references].sort(([a], [b]) => a - b).entries()) {
      const before = this.#encoded.get(frame);
      const changed = changedBetween(before?.augment === augment ? before.keys : [], keys);
      if (changed.length === 0) continue;
      job.advance('Reading references', index, references.size);
      this.#distrust(changed);
      await this.#tracker.setReference(frame, await this.#givenMasks(keys), augment);
      this.#encoded.set(frame, { keys, augment });
    }
  }

  async #givenMasks(keys: MaskKey[]): Promise<GivenMasks> {
    const masks: GivenMasks = new Map();
    for (const key of keys) {
      const read = () => this.#clip.mask(key);
      if (!masks.has(key.object))
        masks.set(
          key.object,
          key.key === undefined ? undefined : { key: key.key, box: key.box ?? (await read()).box, read },
        );
    }
    return masks;
  }
}

/** The objects whose references on one frame differ. */
function changedBetween(before: MaskKey[], after: MaskKey[]): ObjectId[] {
  const lacking = (these: MaskKey[], those: MaskKey[]): MaskKey[] =>
    these.filter(({ object, key }) => !those.some((other) => other.object === object && other.key === key));
  return [...lacking(before, after), ...lacking(after, before)].map(({ object }) => object);
}

/** From the first seed to the last frame of any pass. */
function framesOf({ step, passes }: Sweep): number[] {
  const first = passes.reduce((least, { from, seed }) => Math.min(least, step * (seed?.frame ?? from)), Infinity);
  const last = passes.reduce((most, { to }) => Math.max(most, step * to), -Infinity);
  // Adding 0 turns −0 into 0.
  return Array.from({ length: last - first + 1 }, (_, index) => step * (first + index) + 0);
}

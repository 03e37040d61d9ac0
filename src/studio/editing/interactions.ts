/** Clicks, scribbles and boxes. Each prompt is an undo step, and undoing it takes the prompt back too. */
import { InputError } from '../../base/errors.ts';
import type { Box } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { InteractionRequest, Prompt } from '../../engine/contract.ts';
import { cropMask, joined, sameMask } from '../../masks/cropped.ts';
import type { CroppedMask, Masks, ObjectId } from '../../masks/types.ts';
import { type Extent, EXTENTS } from '../../networks/contract.ts';
import { isPositive } from '../../vos/interaction/prompts.ts';
import type { Tick } from '../../workspace/records.ts';
import type { EditOptions, InteractionState } from '../contract.ts';
import { settingsOf } from '../settings.ts';
import type { UseEngine } from '../tracking/engine-link.ts';
import { settle, stateAfterEdit } from './edits.ts';
import { isStale } from './mask-states.ts';
import type { MaskStore } from './mask-store.ts';
import { checkUnlocked } from './objects.ts';
import { holderOf, pointsElsewhere, spareNeighbours } from './prompt-reach.ts';
import { areKin } from './stacking.ts';

const STEP_NAMES = { click: 'Click', scribble: 'Scribble', box: 'Box' };

interface Answered extends Omit<InteractionState, 'frame' | 'object'> {
  /** None if the prompt changed nothing. */
  step?: Tick;
}

interface Interaction {
  id: number;
  frame: number;
  object: ObjectId;
  /** The object's mask before the first prompt, and whether a tracker had made it. */
  before?: CroppedMask;
  wasTracked: boolean;
  taken: Answered[];
  undone: Answered[];
}

let lastInteraction = 0;

/** The caller makes one call at a time. */
export class StudioInteractions {
  readonly #masks: MaskStore;
  readonly #useEngine: UseEngine;
  #current: Interaction | undefined;

  constructor(masks: MaskStore, useEngine: UseEngine) {
    this.#masks = masks;
    this.#useEngine = useEngine;
  }

  get state(): InteractionState | undefined {
    if (!this.#current?.taken.length) return undefined;
    const { frame, object, taken } = this.#current;
    const { prompts, extent, withheld, replaced, inside } = taken.at(-1)!;
    return { frame, object, prompts, extent, withheld, replaced, inside };
  }

  async prompt(job: Job, frame: number, object: ObjectId, prompt: Prompt, options?: EditOptions): Promise<void> {
    checkUnlocked(this.#masks.store.project, object);
    this.#masks.checkFrame(frame);
    const interaction = await this.#continueOrStart(frame, object, prompt);
    await this.#answer(job, interaction, withPrompt(interaction.taken.at(-1)?.prompts ?? [], prompt), options);
  }

  /** Answers the prompts in progress with the click settings as they are now. */
  async answerAgain(job: Job, options?: EditOptions): Promise<void> {
    const { state } = this;
    if (!state) return;
    checkUnlocked(this.#masks.store.project, state.object);
    await this.#answer(job, this.#current!, state.prompts, options);
  }

  async #answer(job: Job, interaction: Interaction, prompts: Prompt[], { touchUp }: EditOptions = {}): Promise<void> {
    const masks = this.#masks;
    const { store } = masks;
    const { frame, object, before, wasTracked, taken } = interaction;
    const isRepeat = prompts === taken.at(-1)?.prompts;
    const prompt = prompts.at(-1)!;
    const [first] = prompts;
    const replaced = !first.add && wasTracked && before !== undefined && pointsElsewhere(first, before);
    const start = first.add || replaced ? undefined : before;
    const latest = (await masks.read(frame, [object])).masks.get(object);
    // The engine keeps its answers by this number, and they depend on the mask that it starts from.
    const request = { frame, interaction: 2 * interaction.id + Number(!start), start, latest, prompts };
    const { shape, extent } = await this.#predict(job, request);

    const others = await this.#neighbours(frame, object);
    const spares = shape && !before && !prompts.some(({ take }) => take);
    const { mask: own, withheld } = spares ? spareNeighbours(shape, first, others) : { mask: shape, withheld: [] };
    const mask = first.add ? joined(before, own) : own;
    if (isRepeat && sameMask(mask, latest)) return;
    const name = isRepeat ? 'Click settings' : STEP_NAMES[prompt.kind];
    const step = await store.change({ name, frame, marks: object }, async (draft) => {
      job.signal.throwIfAborted();
      // An empty mask would become an Absent reference, which only taking a whole mask away can mean.
      if (!mask && (isPositive(prompt) || !latest)) return;
      await settle(masks, draft, frame, object, stateAfterEdit(store.entry(frame, object), mask, touchUp), mask);
    });
    const inside = mask && !before ? holderOf(mask, others) : undefined;
    const answered = { prompts, extent, withheld, replaced: replaced && step !== undefined, inside, step };
    this.#current = { ...interaction, taken: [...taken, answered], undone: [] };
  }

  end(): void {
    this.#current = undefined;
  }

  /** Follows an undo or redo of this step. */
  travelled(way: 'undo' | 'redo', step: Tick): void {
    if (!this.#current) return;
    const { taken, undone } = this.#current;
    const [from, to] = way === 'undo' ? [taken, undone] : [undone, taken];
    if (from.at(-1)?.step === step) to.push(from.pop()!);
    else this.end();
  }

  /** What a box selects by itself. Nothing is stored. */
  async maskInBox(job: Job, frame: number, box: Box): Promise<CroppedMask | undefined> {
    const prompts: Prompt[] = [{ kind: 'box', box }];
    return (await this.#predict(job, { frame, interaction: 2 * ++lastInteraction, prompts })).shape;
  }

  /**
   * A part that is added is found by itself, and whatever follows it corrects the whole. While a tracked mask is being
   * corrected, every box starts afresh. So does a prompt after those that left a stored mask as it was.
   */
  async #continueOrStart(frame: number, object: ObjectId, prompt: Prompt): Promise<Interaction> {
    const current = this.#current;
    const prompts = current?.frame === frame && current.object === object ? current.taken.at(-1)?.prompts : undefined;
    const rereadsFirst = prompts?.length === 1 && rereads(prompts, prompt);
    const isCorrecting = prompts !== undefined && current!.wasTracked;
    const hasMissed = current?.before !== undefined && current.taken.every(({ step }) => step === undefined);
    const startsAfresh = prompt.add || prompts?.[0].add || hasMissed || (isCorrecting && prompt.kind === 'box');
    if (prompts && (rereadsFirst || !startsAfresh)) return current!;
    const { entries, masks } = await this.#masks.read(frame, [object]);
    const wasTracked = entries[object]?.state === 'predicted' || (isCorrecting && prompt.kind === 'box');
    return { id: ++lastInteraction, frame, object, before: masks.get(object), wasTracked, taken: [], undone: [] };
  }

  /** The other objects' masks on a frame, but for stale ones and those of the object's parts and parents. */
  async #neighbours(frame: number, object: ObjectId): Promise<Masks> {
    const { project } = this.#masks.store;
    const { entries, masks } = await this.#masks.read(frame);
    const counts = (id: ObjectId): boolean =>
      id !== object && !isStale(project, id, frame, entries[id]) && !areKin(project, id, object);
    return new Map([...masks].filter(([id]) => counts(id)));
  }

  async #predict(
    job: Job,
    request: Omit<InteractionRequest, 'settings'>,
  ): Promise<{ shape?: CroppedMask; extent?: Extent }> {
    const settings = settingsOf(this.#masks.store.project).clicks;
    const result = await job.race(() =>
      this.#useEngine(job, (engine) => engine.interact(job, { ...request, settings })),
    );
    return { shape: cropMask(result), extent: result.extent };
  }
}

/** Whether a prompt is the last one again, to be read in another way. */
function rereads(prompts: Prompt[], prompt: Prompt): boolean {
  const bare = (one?: Prompt): string =>
    JSON.stringify(one, ['kind', 'at', 'points', 'box', 'positive', 'x', 'y', 'width', 'height']);
  const hasReading = (prompt.kind === 'click' && prompt.extent !== undefined) || prompt.take || prompt.add;
  return Boolean(hasReading) && bare(prompt) === bare(prompts.at(-1));
}

function withPrompt(prompts: Prompt[], prompt: Prompt): Prompt[] {
  const extent = prompt.kind === 'click' ? prompt.extent : undefined;
  if (extent !== undefined && !EXTENTS.includes(extent)) {
    throw new InputError(`A click's extent is one of ${EXTENTS.join(', ')}, and not ${JSON.stringify(extent)}.`);
  }
  if (prompt.add && !isPositive(prompt)) throw new InputError('Only a positive prompt can add a part.');
  return [...(rereads(prompts, prompt) ? prompts.slice(0, -1) : prompts), prompt];
}

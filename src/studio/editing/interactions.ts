/** Clicks, scribbles and boxes. Each prompt is an undo step, and undoing it takes the prompt back too. */
import { InputError } from '../../base/errors.ts';
import { Job } from '../../base/job.ts';
import type { InteractionResult, Prompt } from '../../engine/contract.ts';
import { EXTENTS } from '../../networks/contract.ts';
import type { LabelMap, Matte, ObjectId } from '../../masks/types.ts';
import type { Draft } from '../../workspace/draft.ts';
import type { Tick } from '../../workspace/records.ts';
import type { BoxedObject, InteractionState } from '../contract.ts';
import { place, stateAfterEdit } from './edits.ts';
import type { UseEngine } from '../tracking/engine-link.ts';
import type { FrameMasks, MaskStore } from './mask-store.ts';
import { checkUnlocked, freeId, lockedIds, newObject } from './objects.ts';
import { recount } from './rewrite.ts';
import { settingsOf } from '../settings.ts';

const STEP_NAMES = { click: 'Click', scribble: 'Scribble', box: 'Box' };
/** An overlap below this share of a new shape is only two outlines that touch. */
const GRAZE = 0.03;

interface Answered extends Omit<InteractionState, 'frame' | 'object'> {
  step: Tick;
}

interface Interaction {
  id: number;
  frame: number;
  object: ObjectId;
  /** The frame before the first prompt. */
  start: LabelMap;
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
    const { prompts, extent, withheld } = taken.at(-1)!;
    return { frame, object, prompts, extent, withheld };
  }

  async prompt(frame: number, object: ObjectId, prompt: Prompt): Promise<void> {
    const { store } = this.#masks;
    checkUnlocked(store.project, object);
    const interaction = await this.#continueOrStart(frame, object);
    const prompts = withPrompt(interaction.taken.at(-1)?.prompts ?? [], prompt);
    const shape = await this.#predict(new Job(), interaction.id, frame, object, prompts);
    const spares = !prompts.some(({ take }) => take) && !interaction.start.data.includes(object);
    const locked = lockedIds(store.project);
    const withheld = spares ? spareOthers(shape, interaction.start).filter((id) => !locked.includes(id)) : [];
    const step = await store.change({ name: STEP_NAMES[prompt.kind], frame }, async (draft) => {
      const masks = await this.#masks.copy(frame);
      const entry = masks.entries[object];
      const given = giveBack(masks, interaction, shape, draft);
      const touched = [...given, ...place(draft, masks.labels, object, shape)];
      recount(draft, masks, [object], touched, (_, area) => ({ state: stateAfterEdit(entry, area) }));
      draft.outdate(object);
      await this.#masks.write(draft, frame, masks);
    });
    const answered = { prompts, extent: shape.extent, withheld, step: step! };
    this.#current = { ...interaction, taken: [...interaction.taken, answered], undone: [] };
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

  async addBoxedObjects(job: Job, boxed: BoxedObject[]): Promise<ObjectId[]> {
    const ids: ObjectId[] = [];
    const frames = [...new Set(boxed.map(({ frame }) => frame))];
    await this.#masks.store.change({ name: 'Add found objects', frame: frames[0] }, async (draft) => {
      for (const { name, category } of boxed) {
        const id = freeId(draft.project);
        draft.setObject(id, newObject(id, { name, category }));
        ids.push(id);
      }
      let done = 0;
      for (const frame of frames) {
        const masks = await this.#masks.copy(frame);
        for (const [index, { name, box }] of [...boxed.entries()].filter(([, item]) => item.frame === frame)) {
          job.advance('Making masks', done++, boxed.length);
          const shape = await this.#predict(job, ++lastInteraction, frame, ids[index], [{ kind: 'box', box }]);
          // A found object goes behind what a person has marked, and behind the objects found before it.
          const yields = (id: ObjectId) => id === 0 || masks.entries[id].state === 'predicted';
          shape.data = shape.data.map((value, i) => (value && yields(masks.labels.data[i]) ? value : 0));
          const touched = place(draft, masks.labels, ids[index], shape);
          recount(draft, masks, [ids[index]], touched, () => ({ state: 'reference' }));
          if (masks.entries[ids[index]].area > 0) continue;
          throw new InputError(`No mask was found for “${name}” on frame ${frame}. Leave it out, or mark it by hand.`);
        }
        await this.#masks.write(draft, frame, masks);
      }
    });
    return ids;
  }

  async #continueOrStart(frame: number, object: ObjectId): Promise<Interaction> {
    const current = this.#current;
    if (current?.frame === frame && current.object === object && current.taken.length > 0) return current;
    const start = (await this.#masks.read(frame)).labels;
    return { id: ++lastInteraction, frame, object, start, taken: [], undone: [] };
  }

  #predict(
    job: Job,
    interaction: number,
    frame: number,
    object: ObjectId,
    prompts: Prompt[],
  ): Promise<InteractionResult> {
    const settings = settingsOf(this.#masks.store.project).clicks;
    return this.#useEngine(job, (engine) => engine.interact({ frame, object, interaction, prompts, settings }));
  }
}

function withPrompt(prompts: Prompt[], prompt: Prompt): Prompt[] {
  const extent = prompt.kind === 'click' ? prompt.extent : undefined;
  if (extent !== undefined && !EXTENTS.includes(extent)) {
    throw new InputError(`A click's extent is one of ${EXTENTS.join(', ')}, and not ${JSON.stringify(extent)}.`);
  }
  const bare = (one?: Prompt): string =>
    JSON.stringify(one, ['kind', 'at', 'points', 'box', 'positive', 'x', 'y', 'width', 'height']);
  const rereads = (extent !== undefined || prompt.take) && bare(prompt) === bare(prompts.at(-1));
  return [...(rereads ? prompts.slice(0, -1) : prompts), prompt];
}

/** Clears the shape wherever an object lies. → those objects, but for any that it only grazed. */
function spareOthers({ data: shape }: Matte, { data: labels }: LabelMap): ObjectId[] {
  const overlaps = new Uint32Array(256);
  let area = 0;
  for (let i = 0; i < shape.length; i++) {
    if (!shape[i]) continue;
    area++;
    overlaps[labels[i]]++;
    if (labels[i]) shape[i] = 0;
  }
  return [...overlaps.keys()].filter((id) => id > 0 && overlaps[id] > GRAZE * area);
}

/** Pixels that an earlier prompt took from another object, and this one lets go, return to that object. */
function giveBack(masks: FrameMasks, { object, start }: Interaction, shape: Matte, draft: Draft): ObjectId[] {
  const open = new Uint8Array(256);
  for (const { id, locked } of draft.project.objects)
    open[id] = Number(id !== object && !locked && id in masks.entries);
  const given = new Set<ObjectId>();
  const { data } = masks.labels;
  for (let i = 0; i < data.length; i++) {
    if (data[i] === object && !shape.data[i] && open[start.data[i]]) given.add((data[i] = start.data[i]));
  }
  return [...given];
}

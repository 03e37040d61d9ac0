import { LRUCache } from 'lru-cache';
import { sameSize, wholeBox, type Box, type Size } from '../../base/geometry.ts';
import { cropImage, cropPlane, pastePlane } from '../../masks/resample.ts';
import type { Matte, Plane, RgbaImage } from '../../masks/types.ts';
import type { ClickNetwork, ClickSettings, ClickView, Extent, Prompt } from '../../networks/contract.ts';
import { correct } from './correct.ts';
import { confine, relativeTo, translate } from './prompts.ts';
import { replace } from './replace.ts';
import type { InteractionStep, Turn } from './step.ts';

/** Older steps are forgotten, and computed again should undo reach them. */
const HISTORY_BYTES = 128 * 2 ** 20;
/** The object's crop, and one other: the whole picture or a detail. */
const KEPT_VIEWS = 2;

interface InteractionSubject {
  network: ClickNetwork;
  picture: RgbaImage;
  /** The mask that the prompts correct, at the picture's size. */
  mask: Matte;
}

/** Clicks, boxes and scribbles for one object on one picture. The caller keeps the prompts, and makes one call at a time. */
export class InteractionSession {
  readonly #network: ClickNetwork;
  readonly #picture: RgbaImage;
  readonly #start: InteractionStep;
  /** By crop. */
  readonly #views = new LRUCache<string, ClickView>({ max: KEPT_VIEWS, dispose: (view) => view.dispose() });
  /** A cache: the answer to each prompt so far, by that prompt. */
  #answers: { prompt: string; step?: InteractionStep }[] = [];
  #settings = '';
  #disposed = false;

  constructor({ network, picture, mask }: InteractionSubject) {
    if (!sameSize(picture, mask)) throw new Error('The mask of an interaction must have the size of its picture.');
    const data = new Float32Array(mask.data.length);
    for (let index = 0; index < data.length; index++) if (mask.data[index]) data[index] = 1;
    this.#network = network;
    this.#picture = picture;
    this.#start = {
      probabilities: { width: picture.width, height: picture.height, data },
      carried: { fromStored: data.includes(1) },
    };
  }

  /**
   * The object's probabilities, at the picture's size, after all the prompts so far. Only new prompts are computed;
   * a shorter or different list undoes, and other settings start again. The signal is heeded before each look.
   */
  async apply(prompts: Prompt[], settings: ClickSettings, signal?: AbortSignal): Promise<Plane> {
    if (this.#disposed) throw new Error('This interaction has ended.');
    const confined = prompts.map((prompt) => confine(prompt, this.#picture));
    this.#rewind(confined, settings);
    while (this.#answers.length < confined.length) {
      await this.#answer(confined.slice(0, this.#answers.length + 1), settings, signal);
    }
    const { probabilities } = this.#latest;
    return { ...probabilities, data: probabilities.data.slice() };
  }

  /** How the latest prompt was read, if it was a first click and the network has other readings. */
  get extent(): Extent | undefined {
    return this.#latest.carried.extent;
  }

  /** Frees the views. The network stays the caller's. */
  dispose(): void {
    this.#disposed = true;
    this.#forget();
  }

  get #latest(): InteractionStep {
    return this.#answers.at(-1)?.step ?? this.#start;
  }

  #forget(): void {
    this.#views.clear();
    this.#answers = [];
  }

  /** Goes back to the last remembered step that these prompts and settings also lead through. */
  #rewind(prompts: Prompt[], settings: ClickSettings): void {
    const key = JSON.stringify(settings, Object.keys(settings).sort());
    if (key !== this.#settings) this.#forget();
    this.#settings = key;
    const differing = this.#answers.findIndex(({ prompt }, index) => prompt !== JSON.stringify(prompts[index]));
    if (differing >= 0) this.#answers.length = differing;
    if (!this.#answers.at(-1)?.step) this.#answers = [];
  }

  async #answer(prompts: Prompt[], settings: ClickSettings, signal?: AbortSignal): Promise<void> {
    const network = this.#network;
    const before = this.#latest;
    const initial = this.#start.probabilities;
    const translated = prompts.flatMap((prompt) => translate(prompt, network));
    const look: Turn['look'] = async (crop, previous, outside) => {
      signal?.throwIfAborted();
      const box = crop ?? wholeBox(initial);
      const view = await this.#view(crop, settings);
      const carried = { ...before.carried, extent: undefined };
      const relative = translated.map((prompt) => relativeTo(prompt, box));
      const predicted = await view.predict(relative, cropPlane(previous, box), carried);
      const probabilities = { ...initial, data: outside?.data.slice() ?? new Float32Array(initial.data.length) };
      pastePlane(probabilities, predicted, box);
      return { probabilities, crop, carried };
    };
    const zoomsOn = (object: Size): boolean => settings.zoomIn && (network.zoomsOn?.(object, initial) ?? true);
    const turn = { prompts, settings, initial, before, look, zoomsOn };
    const step = await (network.corrects ? correct(turn) : replace(turn, network.startsOver ? initial : undefined));

    this.#answers.push({ prompt: JSON.stringify(prompts.at(-1)), step });
    const kept = Math.max(2, Math.floor(HISTORY_BYTES / initial.data.byteLength));
    for (const entry of this.#answers.slice(0, -kept)) delete entry.step;
  }

  async #view(crop: Box | undefined, settings: ClickSettings): Promise<ClickView> {
    const key = crop ? [crop.x, crop.y, crop.width, crop.height].join() : 'whole';
    const view =
      this.#views.get(key) ??
      (await this.#network.look(crop ? cropImage(this.#picture, crop) : this.#picture, crop !== undefined, settings));
    this.#views.set(key, view);
    return view;
  }
}

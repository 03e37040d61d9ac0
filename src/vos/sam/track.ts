import type { Size } from '../../base/geometry.ts';
import type { ClipFrames, ObjectPrediction } from '../contract.ts';
import { type Colours, coloursOfPrediction } from './colours.ts';
import { ObjectMemory } from './memory.ts';
import type { ObjectState } from './object-state.ts';
import { Outliner } from './outline.ts';
import type { Prediction } from './prediction.ts';
import type { SamSettings } from './settings.ts';

/** An object's colours are noted on every so many frames, since light and pose change them. */
const NOTED_COLOURS = { every: 4, most: 8 };

interface Footage {
  clip: ClipFrames;
  source: Size;
  settings: SamSettings;
}

/** All that is kept of an object from one frame of a pass to the next. */
export class Track {
  readonly state: ObjectState;
  readonly memory: ObjectMemory;
  /** Newest first. */
  colours: Colours[] = [];
  readonly #footage: Footage;
  readonly #outliner: Outliner;

  constructor(footage: Footage, state: ObjectState) {
    this.state = state;
    this.memory = new ObjectMemory(footage.settings);
    this.#footage = footage;
    this.#outliner = new Outliner(footage.clip, footage.source, footage.settings.fitsEdges);
  }

  /** Moves the state on by one frame, on which it may not have been looked for. → whether the mask is trusted enough for memory. */
  advance(prediction: Prediction | undefined): boolean {
    const { state } = this;
    if (!prediction?.mask) {
      state.miss();
      return false;
    }
    const { mask, quality, continuity } = prediction;
    // The root, because with all of continuity a running ant stays out of memory for five frames on end.
    const trust = quality * (state.missing > 0 ? 1 : Math.sqrt(continuity));
    const isTrusted = trust >= this.#footage.settings.leastQuality;
    state.see(mask, quality, isTrusted);
    return isTrusted;
  }

  /** All that needs this frame's pixels, which are asked for at once. Call it after `advance`. */
  async draw(frame: number, prediction: Prediction | undefined): Promise<Omit<ObjectPrediction, 'id'>> {
    const { clip, source } = this.#footage;
    const isNoted = frame % NOTED_COLOURS.every === 0 && ['steady', 'tracked'].includes(this.state.phase);
    const [outline, colours] = await Promise.all([
      this.#outliner.draw(frame, prediction),
      isNoted && prediction && coloursOfPrediction(clip, source, frame, prediction),
    ]);
    if (colours) this.colours = [colours, ...this.colours].slice(0, NOTED_COLOURS.most);
    return { ...outline, quality: prediction?.quality, rivals: prediction?.rivals };
  }
}

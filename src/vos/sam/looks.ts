/** Where each object is looked for on a frame: first by its state, and again by what that look showed. */
import { sideOf, type Size, unionOf } from '../../base/geometry.ts';
import type { ObjectId } from '../../masks/types.ts';
import { chooseCrops, type Expectation, isCutOff, searchBox } from './crops.ts';
import type { ObjectState } from './object-state.ts';
import { credibilityOf, type Prediction } from './prediction.ts';
import type { Verdict } from './redetection.ts';
import type { SamSettings } from './settings.ts';

/** Below this credibility, a steady object gets its surroundings on the same frame. `monkey` keeps 0.78 among others. */
const UNSETTLED = 0.75;
/** Below this, a mask gets a second opinion. One that takes in two ants has 0.35, and `ants` played backwards is lost. */
const DISPUTED = 0.5;
/** What a search turns up is looked at again if the crop was so much wider than its own, as for `SHARING`. */
const TOO_COARSE = 1.5;
/** A mask of so many times the last one's side is more than the object and a look-alike. */
const OUTGROWN = 3;

export interface Searching {
  source: Size;
  settings: SamSettings;
}

/**
 * At the object's own place:
 * - `steady` has little around it, and few frames of memory;
 * - `context` has its surroundings, which tell it from its neighbours;
 * - `narrow` leaves them out again, where they have confused SAM.
 *
 * Elsewhere:
 * - `search` has the whole frame, or a part of it;
 * - `close` has what a search turned up.
 *
 * `widened` follows any of them whose mask was cut off, but `narrow` only if the object has outgrown it.
 */
export interface Look extends Expectation {
  kind: 'steady' | 'context' | 'narrow' | 'search' | 'close' | 'widened';
}

export function firstLook(id: ObjectId, state: ObjectState, frame: number, { source, settings }: Searching): Look {
  const { phase, lastBox, swept } = state;
  if (phase === 'lost')
    return { id, kind: 'search', box: lastBox && searchBox(lastBox, frame, source), reach: Infinity };
  const own = { id, box: swept };
  if (phase === 'steady') return { ...own, kind: 'steady', reach: settings.steady.reach, needsNoContext: true };
  return { ...own, kind: 'context', reach: phase === 'occluded' ? 2 * settings.reach : settings.reach };
}

export function nextLook(
  { id, kind, box }: Look,
  prediction: Prediction,
  verdict: Verdict,
  { missing, lastBox }: ObjectState,
  { source, settings }: Searching,
): Look | undefined {
  const { mask, view, seen, logits } = prediction;
  const { reach } = settings;
  const credibility = mask ? credibilityOf(prediction) : 0;
  if (kind === 'steady' && credibility < UNSETTLED) return { id, kind: 'context', box, reach };
  if (settings.secondOpinions && kind === 'context' && mask && missing === 0 && credibility < DISPUTED) {
    return { id, kind: 'narrow', box, reach: settings.steady.reach };
  }
  if (verdict !== 'taken' && ['steady', 'context', 'narrow'].includes(kind)) {
    // While it is occluded, every second frame pays for a search.
    const isDue = missing % 2 === 0 && sideOf(seen) < sideOf(source) - 1;
    return isDue ? { id, kind: 'search', reach: Infinity } : undefined;
  }
  if (!mask || verdict === 'refused') return undefined;
  // Widening a second opinion would bring back what had confused SAM, and loses `ants` mirrored.
  if (kind === 'narrow' && sideOf(mask.box) < OUTGROWN * sideOf(lastBox ?? mask.box)) return undefined;
  const close: Look = { id, kind: 'close', box: mask.box, reach };
  const isCoarse = (): boolean =>
    sideOf(view.crop) > TOO_COARSE * sideOf(chooseCrops([close], source, settings)[0].crop);
  if (kind === 'search' && isCoarse()) return close;
  if (verdict !== 'taken' || !isCutOff(mask.box, seen, source, seen.width / logits.width)) return undefined;
  if (kind === 'search') return { ...close, kind: 'widened' };
  return { id, kind: 'widened', box: unionOf([mask.box, box!]), reach };
}

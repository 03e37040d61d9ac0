/** Where is its edge? From a prediction's coarse logits to logits for the pixels around the mask. */
import {
  type Box,
  boxAround,
  boxInRaster,
  centreOf,
  clipBox,
  fitWithin,
  mapBox,
  sideOf,
  type Size,
  wholeBox,
} from '../../base/geometry.ts';
import { deblurred } from '../../masks/logits.ts';
import { samplePlane } from '../../masks/resample.ts';
import type { Plane } from '../../masks/types.ts';
import type { ClipFrames, ObjectPrediction } from '../contract.ts';
import { fitEdges } from './edges.ts';
import type { Prediction } from './prediction.ts';
import { removeNoise } from './specks.ts';
import { holdStill, type Patch } from './stillness.ts';

/** The longer side of the canvas that masks are made on. Soft edges are stored at no more. */
const LARGEST_CANVAS = 4096;
/** A patch reaches so many logits past the mask, where its soft edge has faded. */
const PATCH_MARGIN = 8;
/** Bilinear enlargement blurs logits by this share of their Laplacian. */
const ENLARGEMENT_BLUR = 1 / 8;
const NOWHERE: Plane = { width: 1, height: 1, data: Float32Array.of(-32) };

/** Draws one object's masks, frame after frame. */
export class Outliner {
  readonly #clip: ClipFrames;
  readonly #source: Size;
  readonly #canvas: Size;
  readonly #fitsEdges: boolean;
  #last?: Patch;

  constructor(clip: ClipFrames, source: Size, fitsEdges: boolean) {
    this.#clip = clip;
    this.#source = source;
    this.#canvas = fitWithin(source, LARGEST_CANVAS);
    this.#fitsEdges = fitsEdges;
  }

  async draw(frame: number, prediction: Prediction | undefined): Promise<Pick<ObjectPrediction, 'logits' | 'within'>> {
    const canvas = this.#canvas;
    const last = this.#last;
    this.#last = undefined;
    if (!prediction?.mask) return { logits: NOWHERE, within: { at: { x: 0, y: 0 }, canvas } };
    const { logits: coarse, seen, mask } = prediction;
    const [roi, bounds] = [seen, mask.box].map((box) => mapBox(box, this.#source, wholeBox(canvas)));
    const cell = { width: roi.width / coarse.width, height: roi.height / coarse.height };
    const patch = patchAround(bounds, cell, clipBox(roi, wholeBox(canvas)));
    const crisp = this.#fitsEdges ? deblurred(coarse, ENLARGEMENT_BLUR) : coarse;
    const logits = samplePlane(crisp, boxInRaster(patch, roi, coarse), patch);
    const within = { at: { x: patch.x, y: patch.y }, canvas };
    if (!this.#fitsEdges) return { logits, within };
    const crop = clipBox(mapBox(patch, canvas, wholeBox(this.#source)), wholeBox(this.#source));
    const picture = await this.#clip.pixels(frame, { crop, size: { width: patch.width, height: patch.height } });
    const fitted = fitEdges(logits, picture, sideOf(cell));
    const now = { box: patch, logits: fitted, picture };
    if (last) holdStill(now, last);
    this.#last = { ...now, logits: { ...fitted, data: fitted.data.slice() } };
    removeNoise(fitted, logits, sideOf(cell));
    return { logits: fitted, within };
  }
}

function patchAround(mask: Box, cell: Size, limit: Box): Box {
  const size = {
    width: mask.width + 2 * PATCH_MARGIN * cell.width,
    height: mask.height + 2 * PATCH_MARGIN * cell.height,
  };
  return clipBox(boxAround(centreOf(mask), size), limit);
}

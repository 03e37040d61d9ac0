/** The small layers that read single tokens. They cost less in plain arithmetic than their dispatches would. */
import type { Box } from '../../base/geometry.ts';
import { probabilityOf } from '../../masks/logits.ts';
import { emptyPlane } from '../../masks/resample.ts';
import { applyLayer, layerAt } from '../graph/layers.ts';
import type { Weights } from '../weights/weights.ts';
import { LOGIT, MOST_POINTERS, type MaskCandidate, type DecoderOutput, TOKEN } from './contract.ts';
import { feedForwardNames, WIDTH } from './layers.ts';
import { MASKS, OUTPUT_TOKENS } from './mask-decoder.ts';
import { sineTime } from './positions.ts';
import { logitOrder } from './prompt-encoder.ts';

type Head = (token: Float32Array) => Float32Array;

function headAt(weights: Weights, names = feedForwardNames(weights)): Head {
  const layers = names.map((name) => layerAt(weights, name).load());
  const relu = (x: Float32Array): Float32Array => x.map((value) => Math.max(0, value));
  return (token) => layers.reduce((x, layer, index) => applyLayer(layer, index > 0 ? relu(x) : x), token);
}

export class TokenHeads {
  /** The pointer of an object that is not in view. */
  readonly noObject: Float32Array;
  /** What marks a memory as one frame old, two, and so on, and last as a reference. */
  readonly ages: Float32Array;
  readonly #iou: Head;
  readonly #objectScore: Head;
  readonly #pointer: Head;
  readonly #time: Head;

  constructor(weights: Weights) {
    this.#iou = headAt(weights.at('mask_decoder.iou_prediction_head'));
    this.#objectScore = headAt(weights.at('mask_decoder.pred_obj_score_head'));
    this.#pointer = headAt(weights.at('object_pointer_proj'));
    this.#time = headAt(weights, ['temporal_positional_encoding_projection_layer']);
    this.noObject = weights.get('no_object_pointer').data;
    this.ages = weights.get('memory_temporal_positional_encoding').data;
  }

  /** What marks a pointer as so many frames away. */
  time(distance: number): Float32Array {
    return this.#time(sineTime(distance / MOST_POINTERS));
  }

  /** From the mask decoder's result, for the objects of one run. */
  outputsOf(result: Float32Array, rois: Box[]): DecoderOutput[] {
    const logitsEach = MASKS * (TOKEN / LOGIT) ** 2 * Math.max(...rois.map(({ width, height }) => width * height));
    const tokensEach = result.length / rois.length - logitsEach;
    return rois.map((roi, object) => {
      const start = rois.length * logitsEach + object * tokensEach;
      return this.#outputOf(result.subarray(object * logitsEach), result.slice(start, start + tokensEach), roi);
    });
  }

  #outputOf(result: Float32Array, tokens: Float32Array, roi: Box): DecoderOutput {
    const size = { width: (roi.width * TOKEN) / LOGIT, height: (roi.height * TOKEN) / LOGIT };
    const order = logitOrder(size.width, size.height);
    const token = (index: number): Float32Array => tokens.subarray(index * WIDTH, (index + 1) * WIDTH);
    const [objectScore] = this.#objectScore(token(OUTPUT_TOKENS.objectScore));
    const [singleMask, ...multimask] = [...this.#iou(token(OUTPUT_TOKENS.iou))].map((score, mask): MaskCandidate => {
      const logits = emptyPlane(size);
      for (let at = 0; at < order.length; at++) logits.data[order[at]] = result[MASKS * at + mask];
      const pointer = (): Float32Array =>
        objectScore > 0 ? this.#pointer(token(OUTPUT_TOKENS.firstMask + mask)) : this.noObject;
      return { logits, iou: probabilityOf(score), pointer };
    });
    return { singleMask, multimask, objectScore };
  }
}

/** SAM's heads as programs, for a grid of `side` by `side` tokens. Each looks only at the tokens `places`. */
import { Matrix, type Program, programOf, VARYING } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import { type RoiInputs, WIDTH } from './layers.ts';
import { maskDecoder } from './mask-decoder.ts';
import { memoryAttention } from './memory-attention.ts';
import { embedMask, promptTokens } from './prompt-encoder.ts';

function roiInputs(side: number): RoiInputs {
  const places = Matrix.indices('places');
  return { places, coarse: Matrix.input('coarse', side ** 2, WIDTH).gather(places) };
}

const noMask = (weights: Weights): Float32Array => weights.get('prompt_encoder.no_mask_embed.weight').data;

/** It takes `trackingFeeds`. Only onnxruntime runs the one for a batch of objects. */
export function trackingProgram(weights: Weights, side: number, isBatch = false): Program<'result'> {
  const roi = { ...roiInputs(side), isBatch };
  const image = memoryAttention(weights, side, roi).add(noMask(weights));
  const tokens = Matrix.constant(promptTokens(weights, []).data, WIDTH);
  const prompts = isBatch ? tokens.gather(Matrix.indices('prompts')) : tokens;
  const result = maskDecoder(weights, side, roi, image, prompts);
  return programOf(isBatch ? 'sam-tracking-batch' : 'sam-tracking', { result });
}

/** `offset` is added to each token's features. */
export function promptingProgram(
  weights: Weights,
  side: number,
  withMask: boolean,
  forClicks = false,
): Program<'result'> {
  const roi = { ...roiInputs(side), forClicks };
  const image = roi.coarse.add(Matrix.input('offset', 1, WIDTH)).add(withMask ? embedMask(weights) : noMask(weights));
  const result = maskDecoder(weights, side, roi, image, Matrix.input('prompts', VARYING, WIDTH));
  return programOf(withMask ? 'sam-prompting-with-mask' : 'sam-prompting', { result });
}

/** SAM's heads as programs, for a grid of `side` by `side` tokens. Each looks only at the tokens `places`. */
import { Matrix, type Program, programOf, VARYING } from '../graph/matrix.ts';
import type { Weights } from '../weights/weights.ts';
import { WIDTH } from './layers.ts';
import { maskDecoder } from './mask-decoder.ts';
import { memoryAttention } from './memory-attention.ts';
import { embedMask, promptTokens } from './prompt-encoder.ts';

function inputs(side: number): { coarse: Matrix; places: Matrix } {
  const places = Matrix.indices('places');
  return { places, coarse: Matrix.input('coarse', side ** 2, WIDTH).gather(places) };
}

const noMask = (weights: Weights): Float32Array => weights.get('prompt_encoder.no_mask_embed.weight').data;

export function trackingProgram(weights: Weights, side: number): Program<'result'> {
  const { coarse, places } = inputs(side);
  const image = memoryAttention(weights, side, coarse, places).add(noMask(weights));
  const prompts = Matrix.constant(promptTokens(weights, []).data, WIDTH);
  return programOf('sam-tracking', { result: maskDecoder(weights, side, image, places, prompts) });
}

/** `offset` is added to each token's features. */
export function promptingProgram(weights: Weights, side: number, withMask: boolean): Program<'result'> {
  const { coarse, places } = inputs(side);
  const image = coarse.add(Matrix.input('offset', 1, WIDTH)).add(withMask ? embedMask(weights) : noMask(weights));
  const result = maskDecoder(weights, side, image, places, Matrix.input('prompts', VARYING, WIDTH));
  return programOf(withMask ? 'sam-prompting-with-mask' : 'sam-prompting', { result });
}

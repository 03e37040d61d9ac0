import { concat } from '../graph/graph.ts';
import type { Weights } from '../weights/weights.ts';
import { chain, convolution, tracedRelu, type TracedLayer } from './differentiable.ts';

/**
 * Object-contextual representations (Yuan et al., 2020): from HRNet's features to one logit. With one class there
 * is one region, to which every pixel attends in full, so the stored query and key layers have no effect.
 */
export function ocrHead(weights: Weights): TracedLayer {
  const unit = (path: string, norm: string): TracedLayer =>
    chain(convolution(weights.at(path), '0', { norm }), tracedRelu);
  const logit = (name: string): TracedLayer => convolution(weights, name, { channels: 1 });
  const block = 'ocr_distri_head.object_context_block';

  return (features) => {
    const coarse = chain(unit('aux_head', '1'), logit('aux_head.3'))(features);
    const pixels = unit('conv3x3_ocr', '1')(features);
    const scores = coarse.output.sub(coarse.output.max(2, 3)).exp();
    const membership = scores.div(scores.sum(2, 3));
    const region = pixels.output.mul(membership).sum(2, 3);
    const context = chain(unit(`${block}.f_down`, '1.0'), unit(`${block}.f_up`, '1.0'))(region);
    const augmented = concat([context.output.resize(features, 'nearest'), pixels.output], 1);
    const fine = chain(unit('ocr_distri_head.conv_bn_dropout', '1.0'), logit('cls_head'))(augmented);

    return {
      output: fine.output,
      backward(gradient) {
        const [atContext, atPixels] = fine.backward(gradient).split(1, [context.output.shape[1], region.shape[1]]);
        const throughRegion = context.backward(atContext.sum(2, 3)).mul(membership);
        const atCoarse = throughRegion.mul(pixels.output.sub(region)).sum(1);
        return pixels.backward(atPixels.add(throughRegion)).add(coarse.backward(atCoarse));
      },
    };
  };
}

/** Layers that can also write their backward pass into the graph, which gives f-BRS gradients without autograd. */
import type { Value } from '../graph/graph.ts';
import type { Weight, Weights } from '../weights/weights.ts';
import { convWeights, shaped } from './layers.ts';

export interface Traced {
  output: Value;
  /** From the loss's gradient at the output, to that at the input. */
  backward(gradient: Value): Value;
}

export type TracedLayer = (x: Value) => Traced;

export function chain(...layers: TracedLayer[]): TracedLayer {
  return (input) =>
    layers.reduce<Traced>(
      (earlier, layer) => {
        const { output, backward } = layer(earlier.output);
        return { output, backward: (gradient) => earlier.backward(backward(gradient)) };
      },
      { output: input, backward: (gradient) => gradient },
    );
}

export const tracedRelu: TracedLayer = (x) => {
  const output = x.relu();
  return { output, backward: (gradient) => output.greater(0).where(gradient, 0) };
};

/** The kernel of the backward pass: turned by 180°, and, unless depthwise, with inputs and outputs exchanged. */
function adjoint({ data, shape: [outputs, inputs, height, width] }: Weight, tracedDepthwise: boolean): Weight {
  const taps = height * width;
  const turned = new Float32Array(data.length);
  for (let pair = 0; pair < outputs * inputs; pair++) {
    const target = (pair % inputs) * outputs + Math.floor(pair / inputs);
    for (let tap = 0; tap < taps; tap++) turned[(target + 1) * taps - 1 - tap] = data[pair * taps + tap];
  }
  return { data: turned, shape: [...(tracedDepthwise ? [outputs, 1] : [inputs, outputs]), height, width] };
}

/** With stride 1. `norm` names a batch normalisation to fold in. */
export function convolution(
  weights: Weights,
  name: string,
  options: { norm?: string; channels?: number } = {},
): TracedLayer {
  return (x) => {
    const [kernel, bias] = convWeights(weights, name, x.shape[1], options);
    return { output: x.conv(kernel, bias), backward: (gradient) => gradient.conv(adjoint(kernel, false)) };
  };
}

/** 3×3, without a bias. */
export function tracedDepthwise(weights: Weights, name: string): TracedLayer {
  return (x) => {
    const kernel = shaped(weights, `${name}.weight`, [x.shape[1], 1, 3, 3]);
    return { output: x.conv(kernel), backward: (gradient) => gradient.conv(adjoint(kernel, true)) };
  };
}

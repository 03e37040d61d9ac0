/** Linear layers from named weights. Asking twice gives the same object, so that programs share its packed copy. */
import type { Layer } from '../../runtime/program.ts';
import { elementCount } from '../../runtime/tensor.ts';
import type { Weights } from '../weights/weights.ts';

const derived = new WeakMap<object, Map<string, Layer>>();

/** `key` tells this layer from others made of the same source. */
export function layerFrom(source: object, key: string, layer: Layer): Layer {
  if (!derived.has(source)) derived.set(source, new Map());
  const known = derived.get(source)!;
  if (!known.has(key)) known.set(key, layer);
  return known.get(key)!;
}

/** PyTorch's Linear, or its Conv2d with inputs ordered [channel, y, x]. */
export function layerAt(weights: Weights, name: string): Layer {
  const tensor = weights.stored(`${name}.weight`);
  const [outputs, ...rest] = tensor.shape;
  const bias = weights.has(`${name}.bias`) ? weights.stored(`${name}.bias`) : undefined;
  if (bias && elementCount(bias.shape) !== outputs)
    throw new Error(`"${weights.fullName(name)}" has a bias of the wrong length.`);
  const load: Layer['load'] = () => ({ weight: tensor.load(), bias: bias?.load() });
  return layerFrom(tensor, 'layer', { inputs: elementCount(rest), outputs, load });
}

/** `from` gives the old input that each new one stands for, or −1 for one that is ignored. */
export function withInputs(layer: Layer, key: string, inputs: number, from: (input: number) => number): Layer {
  function load(): ReturnType<Layer['load']> {
    const { weight: old, bias } = layer.load();
    const weight = new Float32Array(layer.outputs * inputs);
    for (let input = 0; input < inputs; input++) {
      const source = from(input);
      if (source < 0) continue;
      for (let row = 0; row < layer.outputs; row++) weight[row * inputs + input] = old[row * layer.inputs + source];
    }
    return { weight, bias };
  }
  return layerFrom(layer, key, { inputs, outputs: layer.outputs, load });
}

/** A Conv2d with inputs ordered [y, x, channel]. Three channels are padded to four. */
export function convAt(weights: Weights, name: string): Layer {
  const [, channels, height, width] = weights.shapeOf(`${name}.weight`);
  const padded = channels === 3 ? 4 : channels;
  const taps = height * width;
  return withInputs(layerAt(weights, name), 'conv', taps * padded, (input) =>
    input % padded < channels ? (input % padded) * taps + Math.floor(input / padded) : -1,
  );
}

/** Outputs from `first` on, times a factor or one factor for each. */
export function outputsOf(layer: Layer, first: number, outputs: number, factor: number | Float32Array = 1): Layer {
  const { inputs } = layer;
  function load(): ReturnType<Layer['load']> {
    const all = layer.load();
    const weight = all.weight.slice(first * inputs, (first + outputs) * inputs);
    const bias = all.bias?.slice(first, first + outputs);
    for (let row = 0; factor !== 1 && row < outputs; row++) {
      const gain = typeof factor === 'number' ? factor : factor[row];
      for (let at = row * inputs; at < (row + 1) * inputs; at++) weight[at] *= gain;
      if (bias) bias[row] *= gain;
    }
    return { weight, bias };
  }
  return layerFrom(layer, `${first} ${outputs} ${typeof factor === 'number' ? factor : 'each'}`, {
    inputs,
    outputs,
    load,
  });
}

export function scaled(layer: Layer, factor: number | Float32Array): Layer {
  return outputsOf(layer, 0, layer.outputs, factor);
}

/** Marks a layer whose rounding to int8 the network tolerates. */
export function inInt8(layer: Layer): Layer {
  return layerFrom(layer, 'int8', { ...layer, int8: true });
}

/** Each layer applied to its own share of the inputs, as one layer: a block-diagonal matrix. */
export function sideBySide(layers: Layer[]): Layer {
  const [each] = layers;
  const inputs = layers.length * each.inputs;
  const outputs = layers.length * each.outputs;
  function load(): ReturnType<Layer['load']> {
    const all = { weight: new Float32Array(outputs * inputs), bias: new Float32Array(outputs) };
    layers.forEach((layer, index) => {
      const { weight, bias = [] } = layer.load();
      all.bias.set(bias, index * each.outputs);
      for (let row = 0; row < each.outputs; row++) {
        const corner = (index * each.outputs + row) * inputs + index * each.inputs;
        all.weight.set(weight.subarray(row * each.inputs, (row + 1) * each.inputs), corner);
      }
    });
    return all;
  }
  return layerFrom(each, 'side by side', { inputs, outputs, load });
}

/** Applies loaded numbers to one vector, in plain arithmetic. */
export function applyLayer({ weight, bias }: ReturnType<Layer['load']>, x: Float32Array): Float32Array {
  const y = new Float32Array(weight.length / x.length);
  for (let row = 0, at = 0; row < y.length; row++) {
    let sum = bias?.[row] ?? 0;
    for (let i = 0; i < x.length; i++) sum += weight[at++] * x[i];
    y[row] = sum;
  }
  return y;
}

/** Two layers with nothing between them, as one. */
export function chained(first: Layer, second: Layer): Layer {
  const { inputs } = first;
  const { inputs: middle, outputs } = second;
  if (first.outputs !== middle)
    throw new Error(`A layer with ${first.outputs} outputs cannot feed one with ${middle} inputs.`);
  function load(): ReturnType<Layer['load']> {
    const [a, b] = [first.load(), second.load()];
    const weight = new Float32Array(outputs * inputs);
    for (let row = 0; row < outputs; row++) {
      for (let k = 0; k < middle; k++) {
        const gain = b.weight[row * middle + k];
        for (let i = 0; i < inputs; i++) weight[row * inputs + i] += gain * a.weight[k * inputs + i];
      }
    }
    return { weight, bias: applyLayer(b, a.bias ?? new Float32Array(middle)) };
  }
  return layerFrom(first, 'chained', { inputs, outputs, load });
}

/** Numbers and layers that stand in for trained ones when a device is tested. They are the same every time. */
import type { Layer } from '../../runtime/program.ts';

/** From −gain to gain. */
export function noise(count: number, seed: number, gain = 1): Float32Array {
  const numbers = new Float32Array(count);
  let state = Math.round(1000 * seed);
  for (let i = 0; i < count; i++) {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    numbers[i] = (gain * state) / 2 ** 31;
  }
  return numbers;
}

export function noiseLayer(inputs: number, outputs: number): Layer {
  return { inputs, outputs, load: () => ({ weight: noise(inputs * outputs, 1.9, inputs ** -0.5) }) };
}

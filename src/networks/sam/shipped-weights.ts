/** The shipped form of SAM 2.1 tiny: each large matrix in 8 bits, with a scale for each row. */
import type { HostTensor } from '../../runtime/tensor.ts';
import { roundRows } from '../weights/rounding.ts';
import { type StoredTensor, Weights } from '../weights/weights.ts';

export const SAM_FILE = 'sam-tiny.safetensors';
/** Written in its place if it could not be downloaded: `{ "missing": cause }`. */
export const SAM_EXCUSE = 'sam-missing.json';
const SCALE = '.row_scales';
/** Smaller tensors stay floats. They are 2% of the numbers. */
const SMALLEST_ROUNDED = 32_768;

export function slimSam(published: Weights): Record<string, HostTensor> {
  const slim: Record<string, HostTensor> = {};
  for (const name of published.names()) {
    const { data, shape } = (slim[name] = published.get(name));
    if (data.length < SMALLEST_ROUNDED) continue;
    const { rounded, steps } = roundRows(data, shape[0]);
    slim[name] = { data: rounded, shape };
    slim[name + SCALE] = { data: Float32Array.from(steps), shape: [shape[0]] };
  }
  return slim;
}

/** The same tensors as the published file has. */
export function restoreSam(slim: Weights): Weights {
  function restored(name: string): StoredTensor {
    const tensor = slim.stored(name);
    if (!slim.has(name + SCALE)) return tensor;
    function load(): Float32Array {
      const data = tensor.load();
      const steps = slim.get(name + SCALE).data;
      const columns = data.length / steps.length;
      for (let row = 0, at = 0; row < steps.length; row++) for (let i = 0; i < columns; i++) data[at++] *= steps[row];
      return data;
    }
    return { shape: tensor.shape, load };
  }
  const names = slim.names().filter((name) => !name.endsWith(SCALE));
  return new Weights(slim.source, new Map(names.map((name) => [name, restored(name)])));
}

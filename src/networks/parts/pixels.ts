import type { RgbaImage } from '../../masks/types.ts';
import type { HostTensor } from '../../runtime/tensor.ts';
import { DEVIATION, MEAN } from './canvas.ts';

/** → [pixels, 4]: normalised red, green and blue, and a zero. */
export function pixelRows({ data }: RgbaImage): HostTensor<Float32Array> {
  const rows = new Float32Array(data.length);
  for (let channel = 0; channel < 3; channel++) {
    const [gain, offset] = [1 / 255 / DEVIATION[channel], MEAN[channel] / DEVIATION[channel]];
    for (let i = channel; i < rows.length; i += 4) rows[i] = data[i] * gain - offset;
  }
  return { data: rows, shape: [rows.length / 4, 4] };
}

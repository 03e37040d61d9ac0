import type { RgbaImage } from '../../masks/types.ts';
import type { HostTensor } from '../../runtime/tensor.ts';

/** ImageNet's, for RGB from 0 to 1. */
export const PIXEL_MEAN = [0.485, 0.456, 0.406];
export const PIXEL_DEVIATION = [0.229, 0.224, 0.225];

/** → [pixels, 4]: normalised red, green and blue, and a zero. */
export function pixelRows({ data }: RgbaImage): HostTensor<Float32Array> {
  const rows = new Float32Array(data.length);
  for (let channel = 0; channel < 3; channel++) {
    const [gain, offset] = [1 / 255 / PIXEL_DEVIATION[channel], PIXEL_MEAN[channel] / PIXEL_DEVIATION[channel]];
    for (let i = channel; i < rows.length; i += 4) rows[i] = data[i] * gain - offset;
  }
  return { data: rows, shape: [rows.length / 4, 4] };
}

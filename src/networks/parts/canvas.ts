/** How the published networks see a picture: normalised by ImageNet's statistics, and padded on all sides. */
import type { Box, Size } from '../../base/geometry.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Weight } from '../weights/weights.ts';

export const STRIDE = 16;
export const MEAN = [0.485, 0.456, 0.406];
export const DEVIATION = [0.229, 0.224, 0.225];

interface Padded {
  canvas: Size;
  /** Where the picture lies on the canvas. */
  picture: Box;
}

/** Each side grows to a multiple of 16. An odd pixel goes at the right or the bottom. */
export function padToStride({ width, height }: Size): Padded {
  const canvas = { width: Math.ceil(width / STRIDE) * STRIDE, height: Math.ceil(height / STRIDE) * STRIDE };
  return { canvas, picture: { x: (canvas.width - width) >> 1, y: (canvas.height - height) >> 1, width, height } };
}

/** → [1, 3, H, W]. Padding is `grey`, which is zero once normalised, or `black`. */
export function normaliseOnto(
  image: RgbaImage,
  { canvas, picture }: Padded,
  padding: 'grey' | 'black' = 'grey',
): Weight {
  const area = canvas.width * canvas.height;
  const data = new Float32Array(3 * area);
  for (let channel = 0; channel < 3; channel++) {
    const [gain, offset] = [1 / 255 / DEVIATION[channel], MEAN[channel] / DEVIATION[channel]];
    if (padding === 'black') data.fill(-offset, channel * area, (channel + 1) * area);
    for (let row = 0; row < image.height; row++) {
      const to = channel * area + (picture.y + row) * canvas.width + picture.x;
      const from = 4 * row * image.width + channel;
      for (let x = 0; x < image.width; x++) data[to + x] = image.data[from + 4 * x] * gain - offset;
    }
  }
  return { data, shape: [1, 3, canvas.height, canvas.width] };
}

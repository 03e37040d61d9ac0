/** What goes behind a cut-out. Sizes follow the frame's, so any scale looks alike. */
import { fitWithin, type Size } from '../base/geometry.ts';
import { resizeImage, resizePlane } from './resample.ts';
import type { Matte, RgbaImage, Rgb } from './types.ts';

/** The longer side at which a background is blurred. */
const BLURRED_SIDE = 192;
const BLUR_PASSES = 10;

export function plainImage({ width, height }: Size, colour: Rgb): RgbaImage {
  const data = new Uint8ClampedArray(4 * width * height);
  new Uint32Array(data.buffer).fill(new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0]);
  return { width, height, data };
}

/** An opaque picture: `front` where the matte is 255, and `behind` where it is 0. */
export function composite(front: RgbaImage, { data: matte }: Matte, behind: RgbaImage): RgbaImage {
  const data = behind.data.slice();
  for (let i = 0, at = 0; i < matte.length; i++, at += 4) {
    data[at + 3] = 255;
    if (matte[i] === 0) continue;
    const share = (matte[i] * front.data[at + 3]) / (255 * 255);
    for (let c = at; c < at + 3; c++) data[c] += (front.data[c] - data[c]) * share;
  }
  return { width: front.width, height: front.height, data };
}

/** The frame out of focus. The objects are left out of the blur, or they would have a halo. */
export function blurBehind(image: RgbaImage, matte: Matte): RgbaImage {
  const size = fitWithin(image, BLURRED_SIDE);
  const weights = resizePlane(matte, size, 'area').data.map((covered) => (1 - covered / 255) ** 4 + 1e-4);
  return resizeImage(weightedBlur(resizeImage(image, size), weights, BLUR_PASSES), image, 'bilinear');
}

function plainAlpha(image: RgbaImage): RgbaImage {
  for (let at = 3; at < image.data.length; at += 4) image.data[at] = 255;
  return image;
}

/** A weighted mean under passes of the kernel [1, 2, 1], each way. */
export function weightedBlur({ width, height, data }: RgbaImage, weights: Float32Array, passes: number): RgbaImage {
  let sums = Float32Array.from(data, (value, at) => weights[at >> 2] * (at % 4 === 3 ? 1 : value));
  let next = new Float32Array(sums.length);
  for (let pass = 0; pass < 2 * passes; pass++, [sums, next] = [next, sums]) {
    const [step, count] = pass % 2 === 0 ? [1, width] : [width, height];
    for (let i = 0; i < weights.length; i++) {
      const place = Math.floor(i / step) % count;
      const back = place > 0 ? 4 * step : 0;
      const ahead = place < count - 1 ? 4 * step : 0;
      for (let c = 4 * i; c < 4 * i + 4; c++) next[c] = (sums[c - back] + 2 * sums[c] + sums[c + ahead]) / 4;
    }
  }
  return plainAlpha({ width, height, data: Uint8ClampedArray.from(sums, (sum, at) => sum / sums[at | 3]) });
}

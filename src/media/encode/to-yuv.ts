import { VideoSample } from 'mediabunny';
import type { Size } from '../../base/geometry.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Timing } from './track.ts';

export const BT709 = { matrix: 'bt709', primaries: 'bt709', transfer: 'bt709', fullRange: false } as const;

/** Planes of Y, U and V, and then perhaps of alpha. */
export interface Yuv420 extends Size {
  format: 'I420' | 'I420A';
  planes: Uint8Array;
}

/**
 * To BT.709 4:2:0, done here so that the tags are sure to match the pixels. `size` may exceed the image's: the last
 * row and column are then repeated.
 */
export function toYuv420(image: RgbaImage, size: Size, withAlpha: boolean): Yuv420 {
  const { width, height } = size;
  const [chromaWidth, chromaHeight] = [(width + 1) >> 1, (height + 1) >> 1];
  const uStart = width * height;
  const vStart = uStart + chromaWidth * chromaHeight;
  const alphaStart = vStart + chromaWidth * chromaHeight;
  const planes = new Uint8Array(alphaStart + (withAlpha ? width * height : 0));
  const { data } = image;

  for (let row = 0; row < chromaHeight; row++) {
    for (let column = 0; column < chromaWidth; column++) {
      let u = 0;
      let v = 0;
      let weights = 0;
      for (let corner = 0; corner < 4; corner++) {
        const x = Math.min(2 * column + (corner & 1), width - 1);
        const y = Math.min(2 * row + (corner >> 1), height - 1);
        const at = 4 * (Math.min(y, image.height - 1) * image.width + Math.min(x, image.width - 1));
        const luma = 0.2126 * data[at] + 0.7152 * data[at + 1] + 0.0722 * data[at + 2];
        planes[y * width + x] = 16.5 + (219 / 255) * luma;
        if (withAlpha) planes[alphaStart + y * width + x] = data[at + 3];
        // Transparent pixels must not tint the edge that shares their chroma.
        const weight = data[at + 3] + 1;
        u += weight * (data[at + 2] - luma);
        v += weight * (data[at] - luma);
        weights += weight;
      }
      planes[uStart + row * chromaWidth + column] = 128.5 + ((224 / 255 / 1.8556) * u) / weights;
      planes[vStart + row * chromaWidth + column] = 128.5 + ((224 / 255 / 1.5748) * v) / weights;
    }
  }
  return { width, height, format: withAlpha ? 'I420A' : 'I420', planes };
}

export function toSample({ width, height, format, planes }: Yuv420, timing: Timing): VideoSample {
  return new VideoSample(planes, { format, codedWidth: width, codedHeight: height, colorSpace: BT709, ...timing });
}

/** Planes of 10-bit BT.709 4:4:4, and then of alpha over the full range. */
export function toYuva444({ width, height, data }: RgbaImage): Uint16Array<ArrayBuffer> {
  const count = width * height;
  const planes = new Uint16Array(4 * count);
  for (let i = 0, at = 0; i < count; i++, at += 4) {
    const luma = 0.2126 * data[at] + 0.7152 * data[at + 1] + 0.0722 * data[at + 2];
    planes[i] = 64.5 + (876 / 255) * luma;
    planes[count + i] = 512.5 + (896 / 255 / 1.8556) * (data[at + 2] - luma);
    planes[2 * count + i] = 512.5 + (896 / 255 / 1.5748) * (data[at] - luma);
    planes[3 * count + i] = (data[at + 3] << 2) | (data[at + 3] >> 6);
  }
  return planes;
}

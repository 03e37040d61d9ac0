import { type Size, sameSize, wholeBox } from '../base/geometry.ts';
import type { RgbaImage } from '../masks/types.ts';
import type { FrameRequest } from './contract.ts';

export type OffscreenContext = OffscreenCanvasRenderingContext2D;

/** A software canvas: it gives the same pixels on every GPU, and reading it back is cheap. */
export function createContext({ width, height }: Size): OffscreenContext {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error(`The browser could not make a canvas of ${width}×${height}.`);
  context.imageSmoothingQuality = 'high';
  return context;
}

export function readPixels(context: OffscreenContext): RgbaImage {
  const { width, height } = context.canvas;
  return { width, height, data: context.getImageData(0, 0, width, height).data };
}

/** Shares the image's pixels. */
export function toImageData({ data, width, height }: RgbaImage): ImageData {
  return new ImageData(data as Uint8ClampedArray<ArrayBuffer>, width, height);
}

export function toCanvas(image: RgbaImage): OffscreenCanvas {
  const context = createContext(image);
  context.putImageData(toImageData(image), 0, 0);
  return context.canvas;
}

/** Crops and scales. The crop may have fractional edges; what lies outside the image is transparent. */
export function drawPart(image: RgbaImage, { crop = wholeBox(image), size = crop }: FrameRequest): OffscreenContext {
  const [width, height] = [Math.max(1, Math.round(size.width)), Math.max(1, Math.round(size.height))];
  const context = createContext({ width, height });
  context.drawImage(toCanvas(image), crop.x, crop.y, crop.width, crop.height, 0, 0, width, height);
  return context;
}

export function wantsWhole(frame: Size, { crop = wholeBox(frame), size = crop }: FrameRequest): boolean {
  return crop.x === 0 && crop.y === 0 && sameSize(crop, frame) && sameSize(size, frame);
}

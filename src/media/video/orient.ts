import { sameSize, type Size } from '../../base/geometry.ts';
import type { RgbaImage } from '../../masks/types.ts';
import { createContext, readPixels, toCanvas } from '../canvas.ts';

/** From a stored picture to the frame as shown. The size is the shown one. */
export interface Orientation extends Size {
  /** Clockwise, in degrees: 0, 90, 180 or 270. */
  rotation: number;
  /** Left to right, after the rotation. */
  mirrored: boolean;
  /** If the stored pixels are not square: the size after turning, but before stretching. */
  storedSize?: Size;
  /** A stored pixel's width over its height, after turning. */
  pixelAspect: number;
}

/** Non-square pixels are stretched along their longer side, so that no detail is lost. */
export function orientationOf(stored: Size, pixelAspect: number, rotation: number, mirrored: boolean): Orientation {
  const width = Math.round(stored.width * Math.max(1, pixelAspect));
  const height = Math.round(stored.height * Math.max(1, 1 / pixelAspect));
  return {
    ...turned({ width, height }, rotation),
    rotation,
    mirrored,
    storedSize: sameSize(stored, { width, height }) ? undefined : turned(stored, rotation),
    pixelAspect: rotation % 180 === 0 ? pixelAspect : 1 / pixelAspect,
  };
}

function turned({ width, height }: Size, rotation: number): Size {
  return rotation % 180 === 0 ? { width, height } : { width: height, height: width };
}

export function orient(image: RgbaImage, orientation: Orientation): RgbaImage {
  const { rotation, mirrored } = orientation;
  if (rotation === 0 && !mirrored && sameSize(image, orientation)) return image;
  const upright = turned(orientation, rotation);
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => Math.round(wave((rotation * Math.PI) / 180)));
  const flip = mirrored ? -1 : 1;
  const context = createContext(orientation);
  context.imageSmoothingEnabled = !sameSize(image, upright);
  context.setTransform(flip * cos, sin, -flip * sin, cos, orientation.width / 2, orientation.height / 2);
  context.drawImage(toCanvas(image), -upright.width / 2, -upright.height / 2, upright.width, upright.height);
  return readPixels(context);
}

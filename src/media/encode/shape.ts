/** The size and pixel shape of a video that is written: those of its source, so that an editor can lay one on the other. */
import type { Size } from '../../base/geometry.ts';
import type { Footage } from '../contract.ts';

export interface VideoShape extends Size {
  /** A pixel's width over its height. */
  pixelAspect: number;
}

/** H.264 and QuickTime state a pixel's shape in 16 bits. */
const LARGEST_TERM = 0xffff;

export async function shapeOf(source: Footage): Promise<VideoShape> {
  const { width, height } = source.info.storedSize ?? source.info;
  return { width, height, pixelAspect: (await source.pixelAspect?.()) ?? 1 };
}

/** The fields of a decoder's configuration from which a muxer learns the pixels' shape. */
export function displayAspect({ width, height, pixelAspect }: VideoShape): Partial<VideoDecoderConfig> {
  if (pixelAspect === 1) return {};
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) < 1e-7;
  let down = 1;
  while (down < LARGEST_TERM && !isWhole(pixelAspect * down)) down++;
  return { displayAspectWidth: width * Math.round(pixelAspect * down), displayAspectHeight: height * down };
}

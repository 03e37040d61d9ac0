import type { Size } from '../../base/geometry.ts';

const SHORTEST_SIDE = 4;

/** Masks are half the size of the picture, so a patch is this many of their pixels wide. */
export const PATCH_ON_CANVAS = 7;

/**
 * About `patches` patches in the shape of `source`, which is stretched a little to fit. Sides are even, so that
 * they divide by the decoder's stride of 4 pixels.
 */
export function gridFor(source: Size, patches: number): Size {
  const even = (side: number): number => Math.max(SHORTEST_SIDE, 2 * Math.round(side / 2));
  const ratio = Math.max(source.width / source.height, source.height / source.width);
  const shorter = even(Math.sqrt(patches / ratio));
  const longer = even(patches / shorter);
  return source.width >= source.height ? { width: longer, height: shorter } : { width: shorter, height: longer };
}

export function scaledSize({ width, height }: Size, factor: number): Size {
  return { width: width * factor, height: height * factor };
}

/** The shape of `channels` maps with `density` values along each side of a patch. */
export function mapShape(channels: number, grid: Size, density = 1): number[] {
  return [1, channels, grid.height * density, grid.width * density];
}

import type { ObjectInfo, Rgb } from './types.ts';

/** The index that data sets use for "ignore". */
export const VOID = 255;

/** The fraction of the golden ratio: its multiples stay as far from each other as any can. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The DAVIS (PASCAL VOC) colour of an index: its bits are dealt to red, green and blue, from the top bit down.
 * That palette ends at 255, and later ids go round the colour wheel.
 */
export function davisColour(index: number): Rgb {
  if (index > VOID) return wheelColour(index);
  const channel = (first: number): number =>
    (((index >> first) & 1) << 7) | (((index >> (first + 3)) & 1) << 6) | (((index >> (first + 6)) & 1) << 5);
  return [channel(0), channel(1), channel(2)];
}

function wheelColour(index: number): Rgb {
  const hue = (index * GOLDEN) % 1;
  const middle = 88 + 16 * (index % 3);
  const swing = 56 + 8 * (index % 4);
  const channel = (third: number): number => Math.round(middle + swing * Math.cos(2 * Math.PI * (hue - third / 3)));
  return [channel(0), channel(1), channel(2)];
}

/** 256 × RGB: the DAVIS palette, with each object's own colour at its id, if it has a place there. */
export function paletteOf(objects: readonly Pick<ObjectInfo, 'id' | 'colour'>[] = []): Uint8Array {
  const palette = new Uint8Array(256 * 3);
  for (let index = 0; index < 256; index++) palette.set(davisColour(index), index * 3);
  for (const { id, colour } of objects) if (id <= VOID) palette.set(colour, id * 3);
  return palette;
}

/** The colour that overlays and strokes use for a palette colour. */
export function brighten([red, green, blue]: Rgb): Rgb {
  const lift = (value: number): number => Math.min(255, Math.floor(value * 1.5));
  return [lift(red), lift(green), lift(blue)];
}

/** Geometry of colours packed as 0xRRGGBB. */
import type { Size } from '../../base/geometry.ts';
import type { Rgb } from '../../masks/types.ts';

export const BLACK = 0;
export const WHITE = 0xffffff;
export const MID_GREY = 0x808080;
/** Background, unknown and object. */
export const TRIMAP_COLOURS = [BLACK, MID_GREY, WHITE];
/** The lowest and highest colours of viridis, in which matplotlib draws an array unless told otherwise. */
export const VIRIDIS = { low: 0x440154, high: 0xfde724 };
/** Also those of plasma, inferno and magma, cividis, turbo, coolwarm and jet. */
const PLOTTED_ZEROS = [VIRIDIS.low, 0x0c0786, 0x000003, 0x00224d, 0x30123b, 0x3a4cc0, 0x00007f];
const HULL_STEPS = 24;

/** Whether it is what a colour map makes of 0. They round in two ways, but DAVIS's blue is no such rounding of jet's. */
export function isPlottedZero(colour: number, tolerance: number): boolean {
  return PLOTTED_ZEROS.some((zero) => distance(colour, zero) <= (zero === 0x00007f ? 0 : Math.max(2, tolerance / 4)));
}

/** Whether a 16-bit value is what an 8-bit grey becomes. */
export function isWidenedGrey(value: number): boolean {
  return value % 257 === 0;
}

/** The places of the pixels around a picture's edge. */
export function edgePixels({ width, height }: Size): number[] {
  const pixels: number[] = [];
  for (let x = 0; x < width; x++) pixels.push(x, (height - 1) * width + x);
  for (let y = 1; y + 1 < height; y++) pixels.push(y * width, (y + 1) * width - 1);
  return pixels;
}

export function unpack(colour: number): Rgb {
  return [colour >> 16, (colour >> 8) & 255, colour & 255];
}

export function pack([red, green, blue]: Rgb): number {
  return (red << 16) | (green << 8) | blue;
}

/** Euclidean: 0 to 442. */
export function distance(a: number, b: number): number {
  const red = (a >> 16) - (b >> 16);
  const green = ((a >> 8) & 255) - ((b >> 8) & 255);
  const blue = (a & 255) - (b & 255);
  return Math.sqrt(red * red + green * green + blue * blue);
}

export function isGrey(colour: number, tolerance = 0): boolean {
  const channels = unpack(colour);
  return Math.max(...channels) - Math.min(...channels) <= tolerance;
}

/** The index of the nearest of `colours`, which must be at least one. */
export function nearest(colour: number, colours: readonly number[]): number {
  let best = 0;
  for (let i = 1; i < colours.length; i++) if (distance(colour, colours[i]) < distance(colour, colours[best])) best = i;
  return best;
}

/** How far a colour is from any mixture of `colours`: the distance to their convex hull, by Frank-Wolfe steps. */
export function distanceFromBlends(colour: number, colours: readonly number[]): number {
  if (colours.length === 0) return Infinity;
  const origin = unpack(colour);
  const corners = colours.map((corner) => unpack(corner).map((value, c) => value - origin[c]));
  const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  let point = corners[nearest(colour, colours)];
  for (let step = 0; step < HULL_STEPS; step++) {
    const corner = corners.reduce((best, other) => (dot(other, point) < dot(best, point) ? other : best));
    const towards = corner.map((value, c) => value - point[c]);
    const share = Math.min(1, -dot(point, towards) / dot(towards, towards));
    if (!(share > 1e-3)) break;
    point = point.map((value, c) => value + share * towards[c]);
  }
  return Math.hypot(...point);
}

/** Whether each channel of `colour` lies between those of two others that differ from it. */
export function liesBetween(colour: number, a: number, b: number): boolean {
  if (colour === a || colour === b) return false;
  for (let shift = 0; shift < 24; shift += 8) {
    const value = (colour >> shift) & 255;
    if ((value - ((a >> shift) & 255)) * (value - ((b >> shift) & 255)) > 0) return false;
  }
  return true;
}

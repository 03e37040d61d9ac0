/** The clip of the reported cases: 8 frames of 160×90, in which a box of 20×30 moves 12 pixels a frame. */
import type { MaskImport } from '../../src/formats/contract.ts';
import { areaOf, splitLabels } from '../../src/masks/cropped.ts';
import { draw } from './masks.ts';

export const BOX_SIZE = { width: 160, height: 90 };
export const EIGHT = [0, 1, 2, 3, 4, 5, 6, 7];

export const leftOf = (frame: number) => 10 + 12 * frame;
export const padded = (number: number, digits = 5) => String(number).padStart(digits, '0');

export function box(frame: number, { top = 20, height = 30, width = 20, value = 255 } = {}) {
  const left = leftOf(frame);
  return draw((x, y) => (x >= left && x < left + width && y >= top && y < top + height ? value : 0), BOX_SIZE);
}

/** An object of 200 pixels for each id, from the top down. */
export function rows(frame: number, ids: number[]): number[] {
  const bands = ids.map((_, i) => box(frame, { top: 4 + 14 * i, height: 10 }).data);
  return Array.from(bands[0], (_, pixel) => ids.find((_id, i) => bands[i][pixel]) ?? 0);
}

/** By id: the pixels of each object on a frame. */
export async function areasOn(found: MaskImport, frame: number): Promise<Record<number, number>> {
  const masks = (await found.masks?.(frame)) ?? splitLabels(await found.labels(frame));
  return Object.fromEntries([...masks].map(([id, mask]) => [id, areaOf(mask)]));
}

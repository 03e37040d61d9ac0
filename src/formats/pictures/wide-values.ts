/** Tells 16-bit labels from opacity and from photographs, which have as many values. */
import { allBounds } from '../../masks/label-map.ts';
import type { LabelMap } from '../../masks/types.ts';

/** Of an object's pixels, the share that equal those to their right and below. A 2×2 speck is just short of it. */
const FLAT_SHARE = 0.26;
/** The share of its bounding box that an object fills, where one brightness is strewn over a photograph. */
const FILLED_SHARE = 0.05;

/** Whether most of `values` stand clear of all others, or each cover a flat, compact area. `pixels` counts each value. */
export function areObjects(picture: LabelMap, values: number[], pixels: Uint32Array): boolean {
  return standApart(picture, values) || areSolid(picture, values, pixels);
}

/** Spots and threads have no flat area. But a blend always touches another value. */
function standApart({ width, data }: LabelMap, values: number[]): boolean {
  const touching = new Set<number>();
  const meet = (a: number, b: number) => b && a !== b && touching.add(a).add(b);
  for (let i = 0; i < data.length; i++) {
    if (data[i] === 0) continue;
    if ((i + 1) % width > 0) meet(data[i], data[i + 1]);
    meet(data[i], data[i + width]);
  }
  return 2 * values.filter((value) => touching.has(value)).length < values.length;
}

function areSolid(picture: LabelMap, values: number[], pixels: Uint32Array): boolean {
  const { width, data } = picture;
  const flat = new Uint32Array(pixels.length);
  for (let i = 0; i + width < data.length; i++)
    if (data[i] === data[i + 1] && data[i] === data[i + width]) flat[data[i]]++;
  const flatValues = values.filter((value) => flat[value] >= FLAT_SHARE * pixels[value]);
  if (2 * flatValues.length <= values.length) return false;
  const bounds = allBounds(picture);
  const solid = flatValues.filter((value) => {
    const box = bounds.get(value)!;
    return pixels[value] >= FILLED_SHARE * box.width * box.height;
  });
  return 2 * solid.length > values.length;
}

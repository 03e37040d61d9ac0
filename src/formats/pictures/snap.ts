/**
 * Gives each pixel of a soft picture one of its paints, by seeded region growing. The nearest colour would not do:
 * on its way to black, bright red passes through dark red, and would get a fringe of that object.
 */
import { clamp } from '../../base/geometry.ts';
import { distance, distanceFromBlends, nearest } from './colour-space.ts';
import { TRANSPARENT } from './decode.ts';
import type { KeyPicture } from './dominant-colours.ts';
import type { Shade } from './types.ts';

const UNDECIDED = -1;
/** Added to a claim for each pixel that it has come, so that no paint creeps along another's edge. */
const STEP_COST = 6;
const HIGHEST_COST = 1000;

/** For each pixel, an index into `shades`. */
export function snapToShades(picture: KeyPicture, shades: readonly Shade[]): Int16Array {
  const { keys, width } = picture;
  const paints = [...shades.keys()].filter((shade) => shades[shade].colour !== TRANSPARENT);
  const colours = paints.map((shade) => shades[shade].colour);
  const clear = shades.findIndex(({ colour }) => colour === TRANSPARENT);
  const owners = seed(picture, colours, paints, clear, picture.lossy ? shades[paints[0]].tolerance / 2 : 0);

  // One queue for each cost, of triples: a pixel, the shade that claims it, and its steps from a seed.
  const queues = Array.from({ length: HIGHEST_COST + 1 }, (): number[] => []);
  let level = 0;
  const claim = (pixel: number, shade: number, steps: number): void => {
    if (owners[pixel] !== UNDECIDED) return;
    const cost = Math.round(distance(keys[pixel], shades[shade].colour)) + steps * STEP_COST;
    queues[clamp(cost, level, HIGHEST_COST)].push(pixel, shade, steps);
  };
  const claimNeighbours = (pixel: number, steps: number): void => {
    const shade = owners[pixel];
    if (pixel % width > 0) claim(pixel - 1, shade, steps);
    if ((pixel + 1) % width > 0) claim(pixel + 1, shade, steps);
    if (pixel >= width) claim(pixel - width, shade, steps);
    if (pixel + width < owners.length) claim(pixel + width, shade, steps);
  };
  for (let pixel = 0; pixel < owners.length; pixel++) {
    if (owners[pixel] !== UNDECIDED && owners[pixel] !== clear) claimNeighbours(pixel, 1);
  }
  for (; level < queues.length; level++) {
    const queue = queues[level];
    for (let i = 0; i < queue.length; i += 3) {
      if (owners[queue[i]] !== UNDECIDED) continue;
      owners[queue[i]] = queue[i + 1];
      claimNeighbours(queue[i], queue[i + 2] + 1);
    }
  }
  for (let i = 0; i < owners.length; i++) if (owners[i] === UNDECIDED) owners[i] = paints[nearest(keys[i], colours)];
  return owners;
}

/** A pixel is certain if no blend of the other paints is as close, or if it lies inside an area of its paint. */
function seed(
  { keys, width }: KeyPicture,
  colours: number[],
  paints: number[],
  clear: number,
  noise: number,
): Int16Array {
  const reaches = colours.map((colour, i) => distanceFromBlends(colour, colours.toSpliced(i, 1)) / 2);
  const owners = new Int16Array(keys.length).fill(UNDECIDED);
  let key = TRANSPARENT;
  let paint = 0;
  let away = 0;
  const isInside = (pixel: number): boolean =>
    [-1, 1, -width, width].every((step) => distance(keys[pixel + step] ?? key, colours[paint]) <= noise);
  for (let pixel = 0; pixel < keys.length; pixel++) {
    if (keys[pixel] === TRANSPARENT) {
      owners[pixel] = clear;
      continue;
    }
    if (keys[pixel] !== key) {
      key = keys[pixel];
      paint = nearest(key, colours);
      away = distance(key, colours[paint]);
    }
    const isDistinct = away < reaches[paint] && reaches[paint] > noise + 0.5;
    if (isDistinct || (away <= noise && isInside(pixel))) owners[pixel] = paints[paint];
  }
  return owners;
}

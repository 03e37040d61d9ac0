/** Tells the colours that a mask was painted in from the blends that brushes, resizing and JPEG leave on its edges. */
import type { Size } from '../../base/geometry.ts';
import { LIMITS } from '../../base/limits.ts';
import { distance, distanceFromBlends, liesBetween, nearest, TRIMAP_COLOURS } from './colour-space.ts';
import { TRANSPARENT } from './decode.ts';
import type { Shade } from './types.ts';

/** As from `colourKeys`. */
export interface KeyPicture extends Size {
  keys: Int32Array;
  lossy?: boolean;
}

interface Tally {
  colour: number;
  pixels: number;
  /** Pixels that equal their four neighbours. */
  flat: number;
  /** Pixels that nearly do. */
  calm: number;
  /** Pixels that are a step on the way from one colour to another. */
  between: number;
}

/** No mask has more colours, however soft. */
const MOST_COLOURS = 200_000;
/** The texture that JPEG leaves along edges, in lengths of the picture's side. It fills much of a small mask. */
const RINGING = 12;
/** Shares of the pixels. A picture with a plain background gets the benefit of the doubt. */
const MOST_TEXTURE = { plain: 0.25, otherwise: 0.05 };
const PLAIN_SHARE = 0.08;
const CALM_DISTANCE = 24;
const [NOISE_VALUES, NOISE_PIXELS] = [8, 40];
/** How far one paint strays, and how far from all blends a thin stroke must be to count as another. */
const LOSSLESS = { tolerance: 12, stroke: 48, leastFlat: 1 };
const LOSSY = { tolerance: 40, stroke: 72, leastFlat: 24 };

/** `soft` says that other colours occur too. Undefined for a photograph. */
export function dominantColours(picture: KeyPicture): { shades: Shade[]; soft: boolean } | undefined {
  const tallies = tallyColours(picture);
  if (!tallies) return undefined;
  const clear = tallies.filter(({ colour }) => colour === TRANSPARENT).map((tally) => shadeOf(tally, 0));
  const painted = tallies.filter(({ colour }) => colour !== TRANSPARENT).sort((a, b) => b.pixels - a.pixels);
  const isTrimap = painted.every(({ colour }) => TRIMAP_COLOURS.includes(colour));
  if (painted.length === 0 || (!picture.lossy && (isTrimap || !hasBlends(painted, clear.length > 0)))) {
    return { shades: [...clear, ...painted.map((tally) => shadeOf(tally, 0))], soft: false };
  }
  const shades = choosePaints(painted, picture.lossy ?? false, clear.length > 0);
  return isPhotograph(painted, shades, picture.lossy) ? undefined : { shades: [...clear, ...shades], soft: true };
}

function shadeOf({ colour, pixels }: Tally, tolerance: number): Shade {
  return { colour, pixels, tolerance };
}

function sum(tallies: Tally[], field: 'pixels' | 'flat' | 'between'): number {
  return tallies.reduce((total, tally) => total + tally[field], 0);
}

function tallyColours({ width, height, keys }: KeyPicture): Tally[] | undefined {
  const tallies = new Map<number, Tally>();
  let tally: Tally | undefined;
  for (let y = 0, i = 0; y < height; y++) {
    const [up, down] = [y > 0 ? width : 0, y + 1 < height ? width : 0];
    for (let x = 0; x < width; x++, i++) {
      const colour = keys[i];
      if (tally?.colour !== colour) tally = tallies.get(colour);
      if (!tally) tallies.set(colour, (tally = { colour, pixels: 0, flat: 0, calm: 0, between: 0 }));
      tally.pixels++;
      const left = keys[x > 0 ? i - 1 : i];
      const right = keys[x + 1 < width ? i + 1 : i];
      if (left === colour && right === colour && keys[i - up] === colour && keys[i + down] === colour) {
        tally.flat++;
        tally.calm++;
        continue;
      }
      const across = Math.max(distance(colour, left), distance(colour, right));
      if (Math.max(across, distance(colour, keys[i - up]), distance(colour, keys[i + down])) < CALM_DISTANCE)
        tally.calm++;
      const alongRow = x > 1 && x + 2 < width && isStep(colour, keys[i - 2], keys[i + 2]);
      if (alongRow || (y > 1 && y + 2 < height && isStep(colour, keys[i - 2 * width], keys[i + 2 * width])))
        tally.between++;
    }
    if (tallies.size > MOST_COLOURS) return undefined;
  }
  return [...tallies.values()];
}

function isStep(colour: number, before: number, after: number): boolean {
  return before !== TRANSPARENT && after !== TRANSPARENT && liesBetween(colour, before, after);
}

function hasBlends(tallies: Tally[], hasTransparency: boolean): boolean {
  const thin = tallies.filter(({ flat, pixels }) => flat < pixels / 4);
  if (tallies.length > 256) return true;
  if (thin.length > 0 && sum(thin, 'between') >= sum(thin, 'pixels') / 4) return true;
  // Noise, as in a network's probabilities: many values that are common, but never fill an area.
  if (thin.filter(({ flat, pixels }) => pixels > NOISE_PIXELS && flat < pixels / 10).length > NOISE_VALUES) return true;
  // Undoing premultiplied alpha leaves edge pixels a little off their paint.
  const strays = ({ colour }: Tally): boolean =>
    tallies.some((other) => other.colour !== colour && distance(other.colour, colour) < LOSSLESS.tolerance);
  return hasTransparency && thin.some(strays);
}

/** The colours that fill areas, then those of thin strokes that no blend explains. `tallies` has the commonest first. */
function choosePaints(tallies: Tally[], lossy: boolean, hasTransparency: boolean): Shade[] {
  const rules = lossy ? LOSSY : LOSSLESS;
  const [commonest] = tallies;
  // Grey labels such as 0 to 5 lie closer together than any paints.
  const range = tallies.reduce((most, { colour }) => Math.max(most, distance(colour, commonest.colour)), 0);
  const tolerance = hasTransparency || lossy ? rules.tolerance : Math.min(rules.tolerance, range / 12);
  const shades = [shadeOf(commonest, tolerance)];
  const colours = [commonest.colour];
  const add = (tally: Tally, faint: boolean): void => {
    shades.push({ ...shadeOf(tally, tolerance), faint });
    colours.push(tally.colour);
  };

  for (const tally of tallies) {
    const fillsArea = tally.flat >= rules.leastFlat && tally.flat >= tally.pixels * (lossy ? 0.25 : 0.4);
    const isNew = (): boolean => colours.every((colour) => distance(colour, tally.colour) > tolerance);
    if (fillsArea && colours.length <= LIMITS.paletteIds + 1 && isNew()) add(tally, false);
  }
  const least = Math.min(rules.stroke, hasTransparency || lossy ? Infinity : range / 2);
  let strokes = tallies.filter(({ calm }) => !lossy || calm > 0).map((tally) => ({ tally, away: Infinity }));
  while (colours.length <= LIMITS.paletteIds + 1) {
    for (const stroke of strokes) stroke.away = distanceFromBlends(stroke.tally.colour, colours);
    strokes = strokes.filter(({ away }) => away > least);
    if (strokes.length === 0) break;
    const furthest = strokes.reduce((best, stroke) => (stroke.away > best.away ? stroke : best)).tally;
    // Sharp resampling and JPEG overshoot, so the paint is the commonest colour close to the furthest.
    const { tally } = strokes.find((stroke) => distance(stroke.tally.colour, furthest.colour) <= least / 2)!;
    add(tally, true);
  }
  return shades;
}

/** Away from its paints, a mask has only smooth ramps between them. A photograph has texture there. */
function isPhotograph(tallies: Tally[], shades: Shade[], lossy?: boolean): boolean {
  const colours = shades.map(({ colour }) => colour);
  const noise = Math.max(shades[0].tolerance / 2, shades.length > 2 ? 0 : CALM_DISTANCE);
  const off = tallies.filter(({ colour }) => distance(colour, colours[nearest(colour, colours)]) > noise);
  const texture = sum(off, 'pixels') - sum(off, 'between');
  const total = sum(tallies, 'pixels');
  const hasPlainBackground = tallies[0].pixels > total * PLAIN_SHARE;
  const alongEdges = lossy ? RINGING * Math.sqrt(total) : 0;
  return texture > alongEdges + total * (hasPlainBackground ? MOST_TEXTURE.plain : MOST_TEXTURE.otherwise);
}

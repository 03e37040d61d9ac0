/** Matting tools show their result over flat green or blue. The figure on it is one object, whatever its colours. */
import { BLACK, distance, edgePixels, unpack } from './colour-space.ts';
import { colourKeys, TRANSPARENT } from './decode.ts';
import { dominantColours } from './dominant-colours.ts';
import type { MaskPicture } from './types.ts';

/** A screen's own channel is at least this bright, and this far above the others. DAVIS's green and blue are darker. */
const SCREEN = { brightness: 150, purity: 70 };
/** How far compression moves a flat colour. */
const NOISE = 24;
/** A colour further than this from the screen's is the figure's, however green. */
const OTHER_COLOUR = 160;
/** Of what is not the screen's colour. With more black than this, the colour is paint on a black background. */
const MOSTLY_BLACK = 0.8;
const DARK = 48;

/** The colour that fills most of the picture's edge, if it is a screen's and there is a figure before it. */
export function screenColour(picture: MaskPicture): number | undefined {
  if (picture.kind !== 'colour') return undefined;
  const keys = colourKeys(picture);
  const edge = edgePixels(picture).map((pixel) => keys[pixel]);
  const bright = edge.filter((key) => purityOf(key) >= SCREEN.purity).sort((a, b) => a - b);
  const screen = bright.at(bright.length >> 1);
  if (screen === undefined || Math.max(...unpack(screen)) < SCREEN.brightness || keys.includes(TRANSPARENT))
    return undefined;
  if (bright.filter((key) => distance(key, screen) <= NOISE).length * 3 < edge.length) return undefined;
  if (edge.filter((key) => distance(key, BLACK) <= NOISE).length * 10 > edge.length) return undefined;
  const figure = keys.filter((key) => isFigure(key, screen));
  if (figure.filter((key) => distance(key, BLACK) <= DARK).length >= MOSTLY_BLACK * figure.length) return undefined;
  // Exact, flat colours are labels, whatever they lie on.
  return dominantColours({ ...picture, keys })?.soft === false ? undefined : screen;
}

/** White on the figure. */
export function withoutScreen(picture: MaskPicture, screen: number): MaskPicture {
  const { width, height } = picture;
  const keys = colourKeys(picture);
  const values = new Uint8Array(keys.length);
  for (let i = 0; i < keys.length; i++)
    values[i] = i > 0 && keys[i] === keys[i - 1] ? values[i - 1] : 255 * Number(isFigure(keys[i], screen));
  return { kind: 'grey', width, height, values };
}

/** The screen's lead over the other channels falls in step with the figure's opacity. */
function isFigure(colour: number, screen: number): boolean {
  return purityOf(colour) * 2 < purityOf(screen) || distance(colour, screen) > OTHER_COLOUR;
}

/** How far green or blue is above the other two channels. */
function purityOf(colour: number): number {
  const red = colour >> 16;
  const green = (colour >> 8) & 255;
  const blue = colour & 255;
  return Math.max(green - Math.max(red, blue), blue - Math.max(red, green));
}

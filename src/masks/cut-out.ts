import { widenBox } from '../base/geometry.ts';
import { inpaint } from './inpaint.ts';
import { boundsOf, remapLabels } from './label-map.ts';
import { applyEdges } from './morphology.ts';
import type { Matte, RgbaImage } from './types.ts';

/** Under this alpha a pixel's colour cannot be seen in a composite, but would be in a player that ignores alpha. */
const FAINT = 8;
const IS_SEEN = Uint8Array.from({ length: 256 }, (_, alpha) => (alpha < FAINT ? 0 : 255));
const IS_UNSEEN = IS_SEEN.map((seen) => 255 - seen);

/**
 * Straight alpha, with nothing of the image where it is transparent. There it is black, except that the objects' own
 * colours run on for `bleed` pixels: lossy compression would carry black into their edge.
 */
export function cutOut(image: RgbaImage, matte: Matte, bleed = 0): RgbaImage {
  const result = { width: image.width, height: image.height, data: image.data.slice() };
  const { data } = result;
  let coloured = remapLabels(matte, IS_SEEN);
  const bounds = bleed > 0 && boundsOf(coloured);
  if (bounds) {
    inpaint(result, remapLabels(matte, IS_UNSEEN), widenBox(bounds, bleed, image));
    coloured = applyEdges(coloured, { grow: bleed, feather: 0 });
  }
  for (let i = 0, at = 0; i < matte.data.length; i++, at += 4) {
    if (coloured.data[i] === 0) data[at] = data[at + 1] = data[at + 2] = 0;
    data[at + 3] = (data[at + 3] * matte.data[i]) / 255;
  }
  return result;
}

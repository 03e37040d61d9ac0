/** Keeps the edge of a still object from flickering with the noise of the footage. */
import { type Box, overlapOf } from '../../base/geometry.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';

/** A square of so many pixels is still if they changed by less than so many levels, on average. H.264's noise stays below. */
const STILL = { side: 8, change: 6 };
/** There, a logit keeps this share of the last frame's, and none if they are so far apart that SAM has changed its mind. */
const PULL = { share: 0.85, apart: 5 };

/** One object's logits and pixels in a box of the canvas. */
export interface Patch {
  box: Box;
  logits: Plane;
  picture: RgbaImage;
}

/** Changes the logits of `now`. */
export function holdStill(now: Patch, last: Patch): void {
  const shared = overlapOf(now.box, last.box);
  if (!shared) return;
  const indexIn = ({ box }: Patch, x: number, y: number): number => (y - box.y) * box.width + x - box.x;
  const [pixels, lastPixels] = [now.picture.data, last.picture.data];
  const [logits, lastLogits] = [now.logits.data, last.logits.data];
  function eachRow({ x, y, width, height }: Box, visit: (own: number, theirs: number, length: number) => void): void {
    for (let row = y; row < y + height; row++) visit(indexIn(now, x, row), indexIn(last, x, row), width);
  }
  for (let y = shared.y; y < shared.y + shared.height; y += STILL.side) {
    for (let x = shared.x; x < shared.x + shared.width; x += STILL.side) {
      const square = overlapOf({ x, y, width: STILL.side, height: STILL.side }, shared)!;
      let change = 0;
      eachRow(square, (own, theirs, length) => {
        for (let i = 0; i < 4 * length; i++) change += Math.abs(pixels[4 * own + i] - lastPixels[4 * theirs + i]);
      });
      if (change >= 3 * STILL.change * square.width * square.height) continue;
      eachRow(square, (own, theirs, length) => {
        for (let i = 0; i < length; i++) {
          const gap = lastLogits[theirs + i] - logits[own + i];
          logits[own + i] += PULL.share * gap * Math.max(0, 1 - (gap / PULL.apart) ** 2);
        }
      });
    }
  }
}

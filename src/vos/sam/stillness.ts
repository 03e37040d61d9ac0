/** Keeps the edge of a still object from flickering with the noise of the footage. */
import { type Box, overlapOf } from '../../base/geometry.ts';
import type { Plane, RgbaImage } from '../../masks/types.ts';

/** A square of so many pixels is still if they changed by less than so many levels, on average. H.264's noise stays below. */
const STILL = { side: 8, change: 6 };
/** There, a logit keeps this share of the last frame's, and none if they are so far apart that SAM has changed its mind. */
const PULL = { share: 0.85, apart: 5 };
/** The pull moves a logit by under 2, so one beyond this stays where a matte is saturated. */
const UNSEEN = 8;

/** One object's logits and pixels in a box of the canvas. */
export interface Patch {
  box: Box;
  logits: Plane;
  picture: RgbaImage;
}

const indexIn = ({ box }: Patch, x: number, y: number): number => (y - box.y) * box.width + x - box.x;

/** Whether any of its logits is near enough to 0 to show in a mask or a matte. */
function isNearEdge(patch: Patch, { x, y, width, height }: Box): boolean {
  const { data } = patch.logits;
  for (let row = y; row < y + height; row++) {
    for (let i = indexIn(patch, x, row), end = i + width; i < end; i++) if (Math.abs(data[i]) < UNSEEN) return true;
  }
  return false;
}

function isStill(now: Patch, last: Patch, { x, y, width, height }: Box): boolean {
  const pixels = now.picture.data;
  const lastPixels = last.picture.data;
  let allowed = 3 * STILL.change * width * height;
  for (let row = y; row < y + height && allowed > 0; row++) {
    const own = 4 * indexIn(now, x, row);
    const theirs = 4 * indexIn(last, x, row);
    for (let i = 0; i < 4 * width; i++) allowed -= Math.abs(pixels[own + i] - lastPixels[theirs + i]);
  }
  return allowed > 0;
}

function pull(now: Patch, last: Patch, { x, y, width, height }: Box): void {
  const logits = now.logits.data;
  const lastLogits = last.logits.data;
  for (let row = y; row < y + height; row++) {
    const own = indexIn(now, x, row);
    const theirs = indexIn(last, x, row);
    for (let i = 0; i < width; i++) {
      const gap = lastLogits[theirs + i] - logits[own + i];
      logits[own + i] += PULL.share * gap * Math.max(0, 1 - (gap / PULL.apart) ** 2);
    }
  }
}

/** Changes the logits of `now`. */
export function holdStill(now: Patch, last: Patch): void {
  const shared = overlapOf(now.box, last.box);
  if (!shared) return;
  const right = shared.x + shared.width;
  const bottom = shared.y + shared.height;
  for (let y = shared.y; y < bottom; y += STILL.side) {
    for (let x = shared.x; x < right; x += STILL.side) {
      const square = { x, y, width: Math.min(STILL.side, right - x), height: Math.min(STILL.side, bottom - y) };
      if (isNearEdge(now, square) && isStill(now, last, square)) pull(now, last, square);
    }
  }
}

import { type Box, overlapOf, type Point, type Size, unionOf, wholeBox } from '../base/geometry.ts';
import { cropMask, uncrop } from './cropped.ts';
import type { CroppedMask } from './types.ts';

interface MovedEdge {
  mask: CroppedMask | undefined;
  /** Whether the new edge ran over another, so that the mask's outline is no longer the one that was drawn. */
  hasCrossed: boolean;
}

/**
 * Moves a stretch of a mask's edge. `loop` is the new stretch, and then the old one backwards, so it runs clockwise
 * around the pixels to add and anticlockwise around those to take away. No other pixel changes.
 */
export function moveEdge(mask: CroppedMask | undefined, loop: readonly Point[], frame: Size): MovedEdge {
  const reach = loop.reduce<Box>(
    (box, { x, y }) => unionOf([box, { x: Math.floor(x), y: Math.floor(y), width: 1, height: 1 }]),
    mask?.box ?? { x: 0, y: 0, width: 1, height: 1 },
  );
  const box = overlapOf(reach, wholeBox(frame))!;
  const matte = uncrop(mask, box);
  // By how much the winding number changes, on stepping onto each pixel from the left.
  const steps = new Int16Array(matte.data.length);
  for (const [place, from] of loop.entries()) {
    const to = loop[(place + 1) % loop.length];
    const [top, bottom] = from.y < to.y ? [from, to] : [to, from];
    const end = Math.min(box.y + box.height, bottom.y - 0.5);
    for (let y = Math.max(box.y, Math.ceil(top.y - 0.5)); y < end; y++) {
      const x = top.x + ((y + 0.5 - top.y) * (bottom.x - top.x)) / (bottom.y - top.y);
      const column = Math.max(0, Math.ceil(x - 0.5) - box.x);
      if (column < box.width) steps[(y - box.y) * box.width + column] += Math.sign(from.y - to.y);
    }
  }
  let hasCrossed = false;
  for (let y = 0, i = 0; y < box.height; y++) {
    for (let x = 0, winding = 0; x < box.width; x++, i++) {
      winding += steps[i];
      if (winding === 0) continue;
      const layers = Math.sign(matte.data[i]) + winding;
      hasCrossed ||= layers < 0 || layers > 1;
      matte.data[i] = layers > 0 ? 255 : 0;
    }
  }
  return { mask: cropMask(matte, box), hasCrossed };
}

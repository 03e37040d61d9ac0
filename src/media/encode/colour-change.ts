import type { Box } from '../../base/geometry.ts';
import type { Yuv420 } from './to-yuv.ts';

const MACROBLOCK = 16;
/** A change in one sample of chroma that is plain to see. */
const PLAIN_CHANGE = 16;
/** The summed change of luma up to which a macroblock counts as still. At 256, ordinary footage gets needless key frames. */
const STILL_LUMA = 128;

/**
 * Whether some macroblock has changed in colour but hardly in brightness. OpenH264, the browsers' software encoder,
 * finds the blocks to skip by their luma, so red that moves over an equally bright grey leaves a trail. A key frame
 * skips nothing. The pictures have even sides.
 */
export function changesInColourAlone(before: Yuv420, after: Yuv420): boolean {
  const { width, height } = after;
  const uStart = width * height;
  const vStart = 1.25 * uStart;

  /** `step` is the number of pixels to a sample, each way. */
  function changeIn(block: Box, plane: number, step: number): { sum: number; largest: number } {
    let sum = 0;
    let largest = 0;
    for (let y = block.y / step; y < (block.y + block.height) / step; y++) {
      const start = plane + (y * width + block.x) / step;
      for (let at = start, end = start + block.width / step; at < end; at++) {
        const change = Math.abs(after.planes[at] - before.planes[at]);
        sum += change;
        largest = Math.max(largest, change);
      }
    }
    return { sum, largest };
  }

  for (let y = 0; y < height; y += MACROBLOCK) {
    for (let x = 0; x < width; x += MACROBLOCK) {
      const block = { x, y, width: Math.min(MACROBLOCK, width - x), height: Math.min(MACROBLOCK, height - y) };
      const colour = Math.max(changeIn(block, uStart, 2).largest, changeIn(block, vStart, 2).largest);
      if (colour >= PLAIN_CHANGE && changeIn(block, 0, 1).sum <= STILL_LUMA) return true;
    }
  }
  return false;
}

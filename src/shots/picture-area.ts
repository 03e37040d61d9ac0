import type { Box } from '../base/geometry.ts';
import { THUMBNAIL } from './thumbnail.ts';

const { width: WIDTH, height: HEIGHT } = THUMBNAIL;
/** A bar is darker than this, and even to within so many grey levels over both frames. */
const BAR = { below: 20, even: 3 };
/** Bars leave at least this many pixels between them. */
const NARROWEST = 16;

/** The part of two thumbnails, given as luma, that lies between their black bars, if they are letterboxed or pillarboxed. */
export function pictureArea(a: Float32Array, b: Float32Array): Box {
  function isBar(start: number, count: number, stride: number): boolean {
    const level = a[start];
    for (let i = start; i < start + count * stride; i += stride) {
      if (level > BAR.below || Math.abs(a[i] - level) + Math.abs(b[i] - level) > BAR.even) return false;
    }
    return true;
  }
  const x = insetOf(WIDTH, (column) => isBar(column, HEIGHT, WIDTH));
  const y = insetOf(HEIGHT, (row) => isBar(row * WIDTH, WIDTH, 1));
  return { x, y, width: WIDTH - 2 * x, height: HEIGHT - 2 * y };
}

function insetOf(lines: number, isBar: (line: number) => boolean): number {
  let inset = 0;
  while (lines - 2 * inset > NARROWEST && isBar(inset) && isBar(lines - 1 - inset)) inset++;
  // The next line is partly bar.
  return inset > 0 ? inset + 1 : 0;
}

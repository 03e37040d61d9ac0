import type { Box } from '../base/geometry.ts';
import { type Signature, THUMBNAIL } from './signature.ts';

const { width: WIDTH, height: HEIGHT } = THUMBNAIL;
/** A bar is darker than this, and even to within so many grey levels over both frames. */
const BAR = { below: 20, even: 3 };
/** The edge of a bar is detail that every frame has, so this many more pixels are left out. */
const BAR_EDGE = 2;
/** Bars leave at least this many pixels between them. */
const NARROWEST = 16;

/** The part of two thumbnails that lies between their black bars, if they are letterboxed or pillarboxed. */
export function pictureArea(a: Signature, b: Signature): Box {
  function isBar(start: number, count: number, stride: number): boolean {
    const level = a.luma[start];
    for (let i = start; i < start + count * stride; i += stride) {
      if (level > BAR.below || Math.abs(a.luma[i] - level) + Math.abs(b.luma[i] - level) > BAR.even) return false;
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
  return inset > 0 ? inset + BAR_EDGE : 0;
}

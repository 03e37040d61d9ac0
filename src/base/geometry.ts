export interface Size {
  width: number;
  height: number;
}

/** In pixels from the top-left corner, so the first pixel's centre is (0.5, 0.5). */
export interface Point {
  x: number;
  y: number;
}

export interface Box extends Point, Size {}

/** Frame indices from 0, both included. */
export interface FrameRange {
  first: number;
  last: number;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

export function wholeBox({ width, height }: Size): Box {
  return { x: 0, y: 0, width, height };
}

/** Shrinks a size, keeping its shape, until its longer side is at most `longest`. */
export function fitWithin({ width, height }: Size, longest: number): Size {
  const scale = Math.min(1, longest / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** A box with a margin on every side, cut off at the picture's border. */
export function widenBox(box: Box, margin: number, within: Size): Box {
  const x = Math.max(0, box.x - margin);
  const y = Math.max(0, box.y - margin);
  const width = Math.min(within.width, box.x + box.width + margin) - x;
  return { x, y, width, height: Math.min(within.height, box.y + box.height + margin) - y };
}

/** Undefined if the boxes share no pixel. */
export function overlapOf(a: Box, b: Box): Box | undefined {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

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

/** The runs of neighbours among ascending frames. */
export function rangesOf(frames: readonly number[]): FrameRange[] {
  const ranges: FrameRange[] = [];
  for (const frame of frames) {
    if (ranges.at(-1)?.last === frame - 1) ranges.at(-1)!.last = frame;
    else ranges.push({ first: frame, last: frame });
  }
  return ranges;
}

export function framesIn({ first, last }: FrameRange): number[] {
  return Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);
}

export function isWithin({ first, last }: FrameRange, frame: number): boolean {
  return frame >= first && frame <= last;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

export function sameBox(a: Box, b: Box): boolean {
  return a.x === b.x && a.y === b.y && sameSize(a, b);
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

export function boxArea({ width, height }: Size): number {
  return width * height;
}

export function sharedBoxArea(a: Box, b: Box): number {
  const overlap = overlapOf(a, b);
  return overlap ? boxArea(overlap) : 0;
}

export function boxIoU(a: Box, b: Box): number {
  const shared = sharedBoxArea(a, b);
  return shared && shared / (boxArea(a) + boxArea(b) - shared);
}

/** The side of the square with the same area. */
export function sideOf({ width, height }: Size): number {
  return Math.sqrt(width * height);
}

export function pointDistance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

export function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function boxAround({ x, y }: Point, { width, height }: Size): Box {
  return { x: x - width / 2, y: y - height / 2, width, height };
}

export function unionOf(boxes: Box[]): Box {
  const [x, y] = [Math.min(...boxes.map((box) => box.x)), Math.min(...boxes.map((box) => box.y))];
  const right = Math.max(...boxes.map((box) => box.x + box.width));
  const bottom = Math.max(...boxes.map((box) => box.y + box.height));
  return { x, y, width: right - x, height: bottom - y };
}

export function contains(outer: Box, { x, y, width, height }: Box): boolean {
  return x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;
}

/** The whole pixels that a box touches inside another. At least one. */
export function clipBox(box: Box, limit: Box): Box {
  const span = (start: number, length: number, low: number, high: number): [number, number] => {
    const first = clamp(Math.floor(start), low, high - 1);
    return [first, clamp(Math.ceil(start + length), first + 1, high) - first];
  };
  const [x, width] = span(box.x, box.width, limit.x, limit.x + limit.width);
  const [y, height] = span(box.y, box.height, limit.y, limit.y + limit.height);
  return { x, y, width, height };
}

/** Moves a box inside a picture, in whole pixels, and shrinks it only if it is larger. */
export function slideInto(box: Box, picture: Size): Box {
  const [width, height] = [
    Math.min(picture.width, Math.ceil(box.width)),
    Math.min(picture.height, Math.ceil(box.height)),
  ];
  const [x, y] = [
    clamp(Math.round(box.x), 0, picture.width - width),
    clamp(Math.round(box.y), 0, picture.height - height),
  ];
  return { x, y, width, height };
}

/** A box in a raster of size `from`, in the coordinates in which that raster covers `to`. */
export function mapBox({ x, y, width, height }: Box, from: Size, to: Box): Box {
  const [across, down] = [to.width / from.width, to.height / from.height];
  return { x: to.x + x * across, y: to.y + y * down, width: width * across, height: height * down };
}

/** The reverse of `mapBox`: a box in the coordinates of a raster that covers `covered`. */
export function boxInRaster(box: Box, covered: Box, raster: Size): Box {
  return mapBox({ ...box, x: box.x - covered.x, y: box.y - covered.y }, covered, wholeBox(raster));
}

export function scaledBox({ x, y, width, height }: Box, factor: number): Box {
  return { x: factor * x, y: factor * y, width: factor * width, height: factor * height };
}

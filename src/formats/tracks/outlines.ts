/** The shapes that annotation files hold: checking, measuring and painting them. */
import { InputError } from '../../base/errors.ts';
import { type Box, centreOf, mapBox, overlapOf, type Point, type Size, wholeBox } from '../../base/geometry.ts';
import { cropMask, resizeMask } from '../../masks/cropped.ts';
import { emptyLabels } from '../../masks/label-map.ts';
import { paintPolygon } from '../../masks/paint.ts';
import { maskOfRuns, runsFromString } from '../../masks/rle.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import type { CroppedMask, Matte } from '../../masks/types.ts';
import { sizeText } from '../reading/wording.ts';

type Painter = 'opencv' | 'pillow';

/** The size is that of the picture that it was drawn on. */
export type Outline = Size & { /** It tells where its object is, and not its shape. */ isBox?: boolean } & (
    | { /** Run lengths, in either of COCO's forms. */ counts: string | number[] }
    | {
        /** Flat lists of x and y. */
        polygons: number[][];
        /** The vertices name pixels, and the edges between them are painted too, as this library paints them. */
        throughPixels?: Painter;
        /** The places in a lone polygon of the vertices that are reached by a line between two parts. */
        joins?: Set<number>;
      }
    | { patch: Box; /** Row by row within the patch, background first. */ rowRuns: number[] }
  );

/** Far outside any picture, but near enough that a line to it can be walked. */
const FARTHEST = 1e6;
/** In pixels, within the picture. Painting takes time and memory for each. */
const LONGEST_OUTLINE = 20e6;
const ELLIPSE_CORNERS = 180;

/** Exact for run lengths, and close for polygons. `name` is for messages. */
export function checkedArea(outline: Outline, name: string, frame: Size): number {
  checkClaimedSize(name, outline);
  if ('polygons' in outline) {
    if (outline.polygons.some(({ length }) => length % 2 === 1)) {
      throw new InputError(`${name} has a polygon with an odd number of coordinates.`);
    }
    if (!outline.polygons.every((polygon) => polygon.every((value) => Math.abs(value) <= FARTHEST))) {
      throw new InputError(`${name} has a coordinate that is no number, or is far outside the picture.`);
    }
    const polygons = outline.polygons.map((polygon) => cornersOf(polygon));
    const enlarged = Math.max(1, frame.width / outline.width, frame.height / outline.height);
    if (enlarged * polygons.reduce((sum, corners) => sum + lengthWithin(corners, outline), 0) > LONGEST_OUTLINE) {
      throw new InputError(`${name} has too long an outline. The limit is ${LONGEST_OUTLINE / 1e6} million pixels.`);
    }
    return polygons.reduce((sum, corners) => sum + polygonArea(corners), 0);
  }
  const [runs, size] = 'patch' in outline ? [outline.rowRuns, outline.patch] : [runsOf(outline.counts, name), outline];
  checkClaimedSize(name, size);
  const total = runs.reduce((sum, run) => (Number.isInteger(run) && run >= 0 ? sum + run : NaN), 0);
  if (total !== size.width * size.height) {
    throw new InputError(`${name} has run lengths that do not add up to its size, ${sizeText(size)}.`);
  }
  return runs.reduce((sum, run, i) => sum + (i % 2) * run, 0);
}

/** On the picture that it was drawn on. Run lengths must not be empty. */
export function boundsOfOutline(outline: Outline): Box {
  if ('counts' in outline) return boundsOfRuns(runsOf(outline.counts), outline.height);
  if ('patch' in outline) return outline.patch;
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of outline.polygons.flatMap((polygon) => cornersOf(polygon))) {
    [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** The whole pixels around it on a frame of this size, if there are any. */
export function pixelBounds(outline: Outline, frame: Size): Box | undefined {
  if (!isUprightBox(outline)) return maskOfOutline(outline, frame)?.box;
  const { x, y, width, height } = mapBox(boundsOfOutline(outline), outline, wholeBox(frame));
  // A pixel is inside if its centre is.
  const [left, top, right, bottom] = [x, y, x + width, y + height].map((edge) => Math.ceil(edge - 0.5));
  return overlapOf({ x: left, y: top, width: right - left, height: bottom - top }, wholeBox(frame));
}

/** Run lengths must not be empty. They then keep a pixel unless they are shrunk. */
export function coversPixels(outline: Outline, frame: Size): boolean {
  if ('counts' in outline && outline.width <= frame.width && outline.height <= frame.height) return true;
  return pixelBounds(outline, frame) !== undefined;
}

function isUprightBox(outline: Outline): boolean {
  if (!outline.isBox || !('polygons' in outline) || outline.throughPixels) return false;
  const [[left, top, right, alsoTop, alsoRight, , alsoLeft]] = outline.polygons;
  return top === alsoTop && left === alsoLeft && right === alsoRight;
}

/** On a frame of this size. Undefined if it covers no pixel there. */
export function maskOfOutline(outline: Outline, frame: Size): CroppedMask | undefined {
  if (isUprightBox(outline)) {
    const box = pixelBounds(outline, frame);
    return box && { box, data: new Uint8Array(box.width * box.height).fill(255) };
  }
  if ('polygons' in outline && !outline.throughPixels) {
    const [scaleX, scaleY] = [frame.width / outline.width, frame.height / outline.height];
    return maskOfPolygons(
      outline.polygons.map((polygon) => cornersOf(polygon, scaleX, scaleY)),
      frame,
      paintPolygon,
    );
  }
  let own: CroppedMask | undefined;
  if ('counts' in outline) own = maskOfRuns(runsOf(outline.counts), outline.height);
  else if ('patch' in outline) own = maskOfPatch(outline.patch, outline.rowRuns, outline);
  else {
    const paint = (matte: Matte, corners: Point[]): void =>
      paintThroughPixels(matte, corners, outline.throughPixels, outline.joins);
    own = maskOfPolygons(
      outline.polygons.map((polygon) => cornersOf(polygon)),
      outline,
      paint,
    );
  }
  return own && resizeMask(own, outline, frame);
}

/** On a picture of this size, turned clockwise about `pivot`. */
export function boxOutline({ width, height }: Size, box: Box, degrees = 0, pivot: Point = centreOf(box)): Outline {
  const upright = boxPolygon(box.x, box.y, box.x + box.width, box.y + box.height);
  return { width, height, polygons: [turnPolygon(upright, pivot, degrees)], isBox: true };
}

export function boxPolygon(left: number, top: number, right: number, bottom: number): number[] {
  return [left, top, right, top, right, bottom, left, bottom];
}

export function ellipsePolygon({ x, y }: Point, radiusX: number, radiusY: number): number[] {
  return Array.from({ length: ELLIPSE_CORNERS }, (_, i) => (2 * Math.PI * i) / ELLIPSE_CORNERS).flatMap((angle) => [
    x + radiusX * Math.cos(angle),
    y + radiusY * Math.sin(angle),
  ]);
}

/** Clockwise. */
export function turnPolygon(polygon: number[], centre: Point, degrees: number): number[] {
  if (degrees === 0) return polygon;
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave((degrees * Math.PI) / 180));
  return cornersOf(polygon).flatMap(({ x, y }) => [
    centre.x + (x - centre.x) * cos - (y - centre.y) * sin,
    centre.y + (x - centre.x) * sin + (y - centre.y) * cos,
  ]);
}

/** Row by row, background first. */
export function rowRunsOf(values: Iterable<number>, isInside: (value: number) => boolean): number[] {
  const runs = [0];
  for (const value of values) {
    if (isInside(value) === (runs.length % 2 === 0)) runs[runs.length - 1]++;
    else runs.push(1);
  }
  return runs;
}

function runsOf(counts: string | number[], name?: string): number[] {
  return typeof counts === 'string' ? runsFromString(counts, name) : counts;
}

/** COCO's, which go column by column on a picture of this height. */
function boundsOfRuns(runs: number[], height: number): Box {
  let [left, top, right, bottom] = [Infinity, height, 0, 0];
  for (let i = 0, at = 0; i < runs.length; at += runs[i++]) {
    if (i % 2 === 0 || runs[i] === 0) continue;
    const end = (at % height) + runs[i];
    [left, right] = [Math.min(left, Math.floor(at / height)), Math.ceil((at + runs[i]) / height)];
    [top, bottom] = end > height ? [0, height] : [Math.min(top, at % height), Math.max(bottom, end)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function cornersOf(polygon: number[], scaleX = 1, scaleY = 1): Point[] {
  return Array.from({ length: polygon.length >> 1 }, (_, i) => ({
    x: polygon[2 * i] * scaleX,
    y: polygon[2 * i + 1] * scaleY,
  }));
}

/** At most how many rows and columns of the picture its edges cross. */
function lengthWithin(corners: Point[], { width, height }: Size): number {
  return corners.reduce((sum, { x, y }, i) => {
    const from = corners.at(i - 1)!;
    return sum + Math.min(width, Math.abs(x - from.x)) + Math.min(height, Math.abs(y - from.y));
  }, 0);
}

function polygonArea(corners: Point[]): number {
  const twice = corners.reduce((sum, { x, y }, i) => sum + x * corners.at(i - 1)!.y - y * corners.at(i - 1)!.x, 0);
  return Math.abs(twice) / 2;
}

function paintPixel({ width, height, data }: Matte, x: number, y: number): void {
  if (x >= 0 && y >= 0 && x < width && y < height) data[y * width + x] = 255;
}

function maskOfPatch(patch: Box, runs: number[], picture: Size): CroppedMask | undefined {
  const [left, top] = [Math.floor(patch.x), Math.floor(patch.y)];
  const box = overlapOf({ ...patch, x: left, y: top }, wholeBox(picture));
  if (!box) return undefined;
  const matte = emptyLabels(box);
  for (let i = 0, at = 0; i < runs.length; at += runs[i++]) {
    if (i % 2 === 0) continue;
    for (let place = at; place < at + runs[i]; place++) {
      paintPixel(matte, left - box.x + (place % patch.width), top - box.y + Math.floor(place / patch.width));
    }
  }
  return cropMask(matte, box);
}

function maskOfPolygons(
  polygons: Point[][],
  picture: Size,
  paint: (matte: Matte, corners: Point[]) => void,
): CroppedMask | undefined {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of polygons.flat()) {
    [left, top] = [Math.min(left, Math.floor(x)), Math.min(top, Math.floor(y))];
    [right, bottom] = [Math.max(right, Math.floor(x) + 1), Math.max(bottom, Math.floor(y) + 1)];
  }
  const box = overlapOf({ x: left, y: top, width: right - left, height: bottom - top }, wholeBox(picture));
  if (!box) return undefined;
  const matte = emptyLabels(box);
  for (const corners of polygons)
    paint(
      matte,
      corners.map(({ x, y }) => ({ x: x - box.x, y: y - box.y })),
    );
  return cropMask(matte, box);
}

function paintThroughPixels(matte: Matte, corners: Point[], painter?: Painter, joins?: Set<number>): void {
  const pixels = corners.map(({ x, y }) => ({ x: Math.floor(x), y: Math.floor(y) }));
  paintPolygon(
    matte,
    pixels.map(({ x, y }) => ({ x: x + 0.5, y: y + 0.5 })),
  );
  pixels.forEach((to, i) => {
    const from = joins?.has(i) ? to : pixels.at(i - 1)!;
    const [across, down] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
    // Pillow paints one pixel of a sloping edge in each row, and none where the edge passes between two.
    const steps = painter === 'pillow' && down > 0 ? down : Math.max(across, down, 1);
    // Each step is one pixel along this axis, so those outside the matte are known.
    const [lead, side] = steps === down ? (['y', matte.height] as const) : (['x', matte.width] as const);
    const entry = to[lead] < from[lead] ? from[lead] - side : -from[lead];
    for (let step = Math.max(1, entry); step <= Math.min(steps, entry + side + 1); step++) {
      const along = (axis: keyof Point): number => from[axis] + ((to[axis] - from[axis]) * step) / steps;
      if (painter === 'pillow' && along('x') % 1 === 0.5) continue;
      paintPixel(matte, Math.round(along('x')), Math.round(along('y')));
    }
  });
}

/** The shapes that annotation files hold: checking, measuring and painting them. */
import { InputError } from '../../base/errors.ts';
import { type Box, overlapOf, type Point, type Size, wholeBox } from '../../base/geometry.ts';
import { cropMask, resizeMask } from '../../masks/cropped.ts';
import { emptyLabels } from '../../masks/label-map.ts';
import { paintPolygon } from '../../masks/paint.ts';
import { maskOfRuns, runsFromString } from '../../masks/rle.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import type { CroppedMask, Matte } from '../../masks/types.ts';
import { sizeText } from '../reading/wording.ts';

type Painter = 'opencv' | 'pillow';

/** The size is that of the picture that it was drawn on. */
export type Outline = Size &
  (
    | { /** Run lengths, in either of COCO's forms. */ counts: string | number[] }
    | {
        /** Flat lists of x and y. */
        polygons: number[][];
        /** The vertices name pixels, and the edges between them are painted too, as this library paints them. */
        throughPixels?: Painter;
      }
    | { patch: Box; /** Row by row within the patch, background first. */ rowRuns: number[] }
  );

/** Far outside any picture, but near enough that a line to it can be walked. */
const FARTHEST = 1e6;
const ELLIPSE_CORNERS = 180;

/** Exact for run lengths, and close for polygons. `name` is for messages. */
export function checkedArea(outline: Outline, name: string): number {
  checkClaimedSize(name, outline);
  if ('polygons' in outline) {
    if (outline.polygons.some(({ length }) => length % 2 === 1)) {
      throw new InputError(`${name} has a polygon with an odd number of coordinates.`);
    }
    if (!outline.polygons.every((polygon) => polygon.every((value) => Math.abs(value) <= FARTHEST))) {
      throw new InputError(`${name} has a coordinate that is no number, or is far outside the picture.`);
    }
    return outline.polygons.reduce((sum, polygon) => sum + polygonArea(cornersOf(polygon)), 0);
  }
  const [runs, size] = 'patch' in outline ? [outline.rowRuns, outline.patch] : [runsOf(outline.counts, name), outline];
  checkClaimedSize(name, size);
  const total = runs.reduce((sum, run) => (Number.isInteger(run) && run >= 0 ? sum + run : NaN), 0);
  if (total !== size.width * size.height) {
    throw new InputError(`${name} has run lengths that do not add up to its size, ${sizeText(size)}.`);
  }
  return runs.reduce((sum, run, i) => sum + (i % 2) * run, 0);
}

/** The middle of its bounds, as shares of the picture. Run lengths of a whole picture give the picture's. */
export function middleOf(outline: Outline): Point {
  if ('counts' in outline) return { x: 0.5, y: 0.5 };
  const corners =
    'patch' in outline
      ? [outline.patch, { x: outline.patch.x + outline.patch.width, y: outline.patch.y + outline.patch.height }]
      : outline.polygons.flatMap((polygon) => cornersOf(polygon));
  const middle = (axis: keyof Point): number =>
    (corners.reduce((low, corner) => Math.min(low, corner[axis]), Infinity) +
      corners.reduce((high, corner) => Math.max(high, corner[axis]), -Infinity)) /
    2;
  return { x: middle('x') / outline.width, y: middle('y') / outline.height };
}

/** On a frame of this size. Undefined if it covers no pixel there. */
export function maskOfOutline(outline: Outline, frame: Size): CroppedMask | undefined {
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
    const paint = (matte: Matte, corners: Point[]): void => paintThroughPixels(matte, corners, outline.throughPixels);
    own = maskOfPolygons(
      outline.polygons.map((polygon) => cornersOf(polygon)),
      outline,
      paint,
    );
  }
  return own && resizeMask(own, outline, frame);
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

function cornersOf(polygon: number[], scaleX = 1, scaleY = 1): Point[] {
  return Array.from({ length: polygon.length >> 1 }, (_, i) => ({
    x: polygon[2 * i] * scaleX,
    y: polygon[2 * i + 1] * scaleY,
  }));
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

function paintThroughPixels(matte: Matte, corners: Point[], painter?: Painter): void {
  const pixels = corners.map(({ x, y }) => ({ x: Math.floor(x), y: Math.floor(y) }));
  paintPolygon(
    matte,
    pixels.map(({ x, y }) => ({ x: x + 0.5, y: y + 0.5 })),
  );
  pixels.forEach((to, i) => {
    const from = pixels.at(i - 1)!;
    const [across, down] = [Math.abs(to.x - from.x), Math.abs(to.y - from.y)];
    // Pillow paints one pixel of a sloping edge in each row, and none where the edge passes between two.
    const steps = painter === 'pillow' && down > 0 ? down : Math.max(across, down, 1);
    for (let step = 1; step <= steps; step++) {
      const along = (axis: keyof Point): number => from[axis] + ((to[axis] - from[axis]) * step) / steps;
      if (painter === 'pillow' && along('x') % 1 === 0.5) continue;
      paintPixel(matte, Math.round(along('x')), Math.round(along('y')));
    }
  });
}

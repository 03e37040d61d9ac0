/** How wide the soft band is along each object's edge. */
import { clamp, type Point, pointDistance } from '../base/geometry.ts';
import { areas, emptyLabels, idsIn, valuesOf } from '../masks/label-map.ts';
import { paintStroke } from '../masks/paint.ts';
import type { HairStroke, LabelMap, Matte, ObjectId, SoftBand } from '../masks/types.ts';

export const WIDEST_BAND = 120;
/** A pixel of `softWidths` holds a width, and a flag for hair. */
export const WIDTH_BITS = 0x7f;
export const HAIR = 0x80;
/** The hair brush multiplies the width by this. */
const HAIR_WIDTHS = 3;

export interface MattedObject {
  id: ObjectId;
  band?: SoftBand;
}

/** In pixels, for an object of this area. Both its fur and its mask's errors grow with it. */
export function usualWidth(area: number): number {
  return clamp(Math.round(Math.sqrt(area) / 42), 3, WIDEST_BAND);
}

/** 0 outside the objects, and inside them the width wanted. `scale` is that of `labels` against the source. */
export function softWidths(labels: LabelMap, objects: readonly MattedObject[], scale = 1): Matte {
  const widths = emptyLabels(labels);
  const { data } = widths;
  const pixels = areas(labels);
  const table = new Uint8Array(valuesOf(labels));
  for (const { id, band } of objects) {
    table[id] = band?.width ? Math.max(1, Math.round(band.width * scale)) : usualWidth(pixels[id]);
  }
  for (let i = 0; i < data.length; i++) data[i] = table[labels.data[i]];
  for (const { id, band } of objects) {
    if (!band?.hair?.length) continue;
    // Hair lies beside the mask, and the width is read at the mask's edge, so the strokes reach a little further.
    const painted = hairArea(labels, { id, band }, usualWidth(pixels[id])).data;
    const wide = Math.min(WIDEST_BAND, HAIR_WIDTHS * Math.max(table[id], usualWidth(pixels[id]))) | HAIR;
    for (let i = 0; i < data.length; i++) if (painted[i] && labels.data[i] === id) data[i] = wide;
  }
  return widths;
}

export function widthsIn(widths: Matte): number[] {
  return idsIn(widths).map((value) => value & WIDTH_BITS);
}

/** Where the object's hair strokes lie on this frame. */
export function hairArea(labels: LabelMap, { id, band }: MattedObject, margin = 0): Matte {
  const area = emptyLabels(labels);
  const anchor = band?.hair && anchorOf(labels, id);
  if (!anchor) return area;
  for (const { points, radius, erase } of band.hair!) {
    const placed = points.map(([x, y]) => ({ x: anchor.x + x * anchor.size, y: anchor.y + y * anchor.size }));
    paintStroke(area, placed, radius * anchor.size + margin, erase ? 0 : 255);
  }
  return area;
}

/** A stroke in pixels, as it is kept. Undefined if the object is not on the frame. */
export function toHairStroke(
  labels: LabelMap,
  id: ObjectId,
  { points, radius, erase }: { points: readonly Point[]; radius: number; erase: boolean },
): HairStroke | undefined {
  const anchor = anchorOf(labels, id);
  if (!anchor) return undefined;
  const kept: Point[] = [];
  for (const point of points) {
    const last = kept.at(-1);
    if (!last || point === points.at(-1) || pointDistance(last, point) > radius / 2) kept.push(point);
  }
  const relative = (length: number) => Number((length / anchor.size).toFixed(4));
  return {
    points: kept.map(({ x, y }) => [relative(x - anchor.x), relative(y - anchor.y)]),
    radius: relative(radius),
    erase,
  };
}

/** The object's centroid, and the root of its area. */
function anchorOf({ width, height, data }: LabelMap, id: ObjectId): (Point & { size: number }) | undefined {
  let [area, sumX, sumY] = [0, 0, 0];
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (data[i] !== id) continue;
      area++;
      sumX += x;
      sumY += y;
    }
  }
  return area > 0 ? { x: sumX / area + 0.5, y: sumY / area + 0.5, size: Math.sqrt(area) } : undefined;
}

/** How far inside or outside a mask each pixel lies. It stands in for a trimap. */
import type { Matte } from '../masks/types.ts';
import { HAIR, WIDTH_BITS } from './soft-widths.ts';

/** A depth of one soft width. */
export const DEPTH_UNIT = 24;
export const DEEPEST = 127;

interface Depth {
  /** Signed distance from the mask's edge, positive inside, in DEPTH_UNITs of the soft width there. */
  depth: Int8Array;
  /** Not 0 where the nearest edge is marked as hair. */
  hair: Uint8Array;
}

/** Chamfer steps, within 4% of Euclidean. */
const [STRAIGHT, DIAGONAL] = [5, 7];
const FAR = 0xffff - DIAGONAL;
/** Thickness is judged in squares of this many pixels. */
const CELL = 4;
/** The soft width is at most this many times the distance from the edge to the middle of a limb or a gap. */
const THIN_PARTS = 1.1;

/** `widths` is from `softWidths`. The picture's border is no edge. */
export function depthOf(widths: Matte): Depth {
  const { width, height, data: inside } = widths;
  const { distances, nearest } = distancesToEdge(widths);
  const columns = Math.ceil(width / CELL);
  const thickness = thicknessOf(widths, distances, nearest);
  const data = new Int8Array(inside.length);
  for (let y = 0, i = 0; y < height; y++) {
    const row = Math.floor(y / CELL) * columns;
    for (let x = 0; x < width; x++, i++) {
      const side = inside[i] ? 1 : 0;
      // A limb or a gap that is thinner than the band would lie wholly in it, with nothing sure to compare with.
      const unit = Math.min(STRAIGHT * (nearest[i] & WIDTH_BITS), THIN_PARTS * thickness[side][row + ((x / CELL) | 0)]);
      const depth = Math.min(DEEPEST, Math.ceil((DEPTH_UNIT * distances[i]) / unit));
      data[i] = side ? depth : -depth;
      nearest[i] &= HAIR;
    }
  }
  return { depth: data, hair: nearest };
}

/** In chamfer steps, with the soft width at the nearest edge. */
function distancesToEdge({ width, height, data: widths }: Matte): { distances: Uint16Array; nearest: Uint8Array } {
  const distances = new Uint16Array(widths.length).fill(FAR);
  const nearest = new Uint8Array(widths.length);
  function seed(a: number, b: number): void {
    distances[a] = distances[b] = STRAIGHT >> 1;
    nearest[a] = nearest[b] = widths[a] | widths[b];
  }
  for (let y = 0, i = 0; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      if (x > 0 && !widths[i] !== !widths[i - 1]) seed(i, i - 1);
      if (y > 0 && !widths[i] !== !widths[i - width]) seed(i, i - width);
    }
  }
  for (const way of [1, -1]) {
    for (let row = 0, i = way > 0 ? 0 : widths.length - 1; row < height; row++) {
      for (let column = 0; column < width; column++, i += way) {
        let best = distances[i];
        let from = i;
        const back = i - way;
        const up = i - way * width;
        if (column > 0 && distances[back] + STRAIGHT < best) best = distances[(from = back)] + STRAIGHT;
        if (row > 0) {
          if (distances[up] + STRAIGHT < best) best = distances[(from = up)] + STRAIGHT;
          if (column > 0 && distances[up - way] + DIAGONAL < best) best = distances[(from = up - way)] + DIAGONAL;
          if (column < width - 1 && distances[up + way] + DIAGONAL < best)
            best = distances[(from = up + way)] + DIAGONAL;
        }
        distances[i] = best;
        nearest[i] = nearest[from];
      }
    }
  }
  return { distances, nearest };
}

/** For the outside and the inside, the greatest distance within a soft width of each cell. */
function thicknessOf({ width, height, data }: Matte, distances: Uint16Array, nearest: Uint8Array): Uint16Array[] {
  const [columns, rows] = [Math.ceil(width / CELL), Math.ceil(height / CELL)];
  const sides = [new Uint16Array(columns * rows), new Uint16Array(columns * rows)];
  const reach = new Uint8Array(columns * rows);
  for (let y = 0, i = 0; y < height; y++) {
    const row = Math.floor(y / CELL) * columns;
    for (let x = 0; x < width; x++, i++) {
      const cell = row + ((x / CELL) | 0);
      const side = sides[data[i] ? 1 : 0];
      if (distances[i] > side[cell]) side[cell] = distances[i];
      reach[cell] = (nearest[i] & WIDTH_BITS) / CELL + 1;
    }
  }
  function widest(cells: Uint16Array, step: number, count: number): Uint16Array {
    return cells.map((most, cell) => {
      const at = Math.floor(cell / step) % count;
      const last = Math.min(reach[cell], count - 1 - at);
      for (let by = -Math.min(reach[cell], at); by <= last; by++) most = Math.max(most, cells[cell + by * step]);
      return most;
    });
  }
  return sides.map((cells) => widest(widest(cells, 1, columns), columns, rows));
}

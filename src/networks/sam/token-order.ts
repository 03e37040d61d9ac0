/**
 * The order of Hiera's tokens, chosen so that no block has to move any. The picture is cut into cells of 32 pixels,
 * the windows of the first two stages. Cells follow each other window by window of the last two stages. Within a
 * cell, tokens are in Z-order, so that pooling takes four neighbouring rows.
 */
import type { Point } from '../../base/geometry.ts';

export const CELL = 32;

/** The place of the nth element of a square in Z-order. */
export function zOrder(index: number): Point {
  const evenBits = (bits: number): number => (bits & 1) | ((bits >> 1) & 2) | ((bits >> 2) & 4);
  return { x: evenBits(index), y: evenBits(index >> 1) };
}

function spread(cells: number[], each: number, missing: number): Int32Array {
  return Int32Array.from({ length: cells.length * each }, (_, index) => {
    const cell = cells[Math.floor(index / each)];
    return cell < 0 ? missing : cell * each + (index % each);
  });
}

export class TokenOrder {
  readonly cells: number;
  readonly windows: number;
  /** Whether the last windows reach past the picture. */
  readonly isPadded: boolean;
  readonly #side: number;
  readonly #places: Point[] = [];
  /** For each cell of each window, its number, or −1 outside the picture. */
  readonly #slots: number[] = [];

  /** Both are sides, in cells. */
  constructor(side: number, window: number) {
    const across = Math.ceil(side / window);
    for (let slot = 0; slot < (across * window) ** 2; slot++) {
      const [which, within] = [Math.floor(slot / window ** 2), slot % window ** 2];
      const x = (which % across) * window + (within % window);
      const y = Math.floor(which / across) * window + Math.floor(within / window);
      this.#slots.push(x < side && y < side ? this.#places.push({ x, y }) - 1 : -1);
    }
    this.#side = side;
    this.cells = side ** 2;
    this.windows = across ** 2;
    this.isPadded = side % window > 0;
  }

  /** For each token, its place in raster order. A cell is `across` tokens wide. */
  toRaster(across: number): Int32Array {
    return Int32Array.from({ length: this.cells * across ** 2 }, (_, index) => {
      const [cell, { x, y }] = [this.#places[Math.floor(index / across ** 2)], zOrder(index % across ** 2)];
      return (cell.y * across + y) * this.#side * across + cell.x * across + x;
    });
  }

  /** For each place in raster order, its token. */
  fromRaster(across: number): Int32Array {
    const tokens = new Int32Array(this.cells * across ** 2);
    this.toRaster(across).forEach((place, token) => (tokens[place] = token));
    return tokens;
  }

  /** The rows that fill whole windows, with `missing` for the padding. A cell has `each` tokens. */
  padded(each: number, missing: number): Int32Array {
    return spread(this.#slots, each, missing);
  }

  unpadded(each: number): Int32Array {
    const slots = [...this.#slots.keys()].filter((slot) => this.#slots[slot] >= 0);
    return spread(slots, each, 0);
  }
}

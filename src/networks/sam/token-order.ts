/**
 * The order of Hiera's tokens, chosen so that no block has to move any. The picture is cut into cells of 32 pixels,
 * the windows of the first two stages. Cells follow each other window by window of the last two stages. Within a
 * cell, tokens are in Z-order, so that pooling takes four neighbouring rows.
 */
import { type Box, clamp, type Point, wholeBox } from '../../base/geometry.ts';

export const CELL = 32;

/** The place of the nth element of a square in Z-order. */
export function zOrder(index: number): Point {
  const evenBits = (bits: number): number => (bits & 1) | ((bits >> 1) & 2) | ((bits >> 2) & 4);
  return { x: evenBits(index), y: evenBits(index >> 1) };
}

/** The numbers of a ROI's tokens, in the raster of a picture `across` tokens wide. */
export function placesOf({ x, y, width, height }: Box, across: number): Int32Array {
  const places = new Int32Array(width * height);
  for (let i = 0; i < places.length; i++) places[i] = (y + Math.floor(i / width)) * across + x + (i % width);
  return places;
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
  /** Windows along each side. */
  readonly #across: number;
  /** For each cell of each window, its number, or −1 outside the picture. */
  readonly #slots: number[];
  readonly #whole: number[];

  /** Both are sides, in cells. */
  constructor(side: number, window: number) {
    this.#side = side;
    this.#across = Math.ceil(side / window);
    const places = this.#placesIn(wholeBox({ width: this.#across * window, height: this.#across * window }));
    const inside = places.filter(({ x, y }) => x < side && y < side);
    this.#slots = places.map((place) => inside.indexOf(place));
    this.#whole = inside.map(({ x, y }) => y * side + x);
    this.cells = side ** 2;
    this.windows = this.#across ** 2;
    this.isPadded = side % window > 0;
  }

  /** A part has as many windows as the picture, only smaller. Padded windows allow none. Boxes are in cells. */
  partHolding({ x, y, width, height }: Box): Box {
    const along = (start: number, length: number): number[] => {
      const [first, end] = [Math.floor(start), Math.ceil(start + length)];
      const span = this.isPadded ? this.#side : Math.ceil((end - first) / this.#across) * this.#across;
      return [clamp(Math.floor((first + end - span) / 2), 0, this.#side - span), span];
    };
    const [across, down] = [along(x, width), along(y, height)];
    return { x: across[0], y: down[0], width: across[1], height: down[1] };
  }

  /** The cells of a part, in their order, by their places in the picture's raster. */
  cellsOf(part: Box): Int32Array {
    return Int32Array.from(this.isPadded ? this.#whole : this.#placesIn(part).map(({ x, y }) => y * this.#side + x));
  }

  /** For each token of some cells, its place in raster order. A cell is `across` tokens wide. */
  toRaster(cells: Int32Array, across: number): Int32Array {
    return Int32Array.from({ length: cells.length * across ** 2 }, (_, index) => {
      const cell = cells[Math.floor(index / across ** 2)];
      const { x, y } = zOrder(index % across ** 2);
      return (Math.floor(cell / this.#side) * across + y) * this.#side * across + (cell % this.#side) * across + x;
    });
  }

  /** For each place in raster order, its token. Places outside the cells have the first. */
  fromRaster(cells: Int32Array, across: number): Int32Array {
    const tokens = new Int32Array(this.cells * across ** 2);
    this.toRaster(cells, across).forEach((place, token) => (tokens[place] = token));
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

  #placesIn({ x, y, width, height }: Box): Point[] {
    const across = this.#across;
    const wide = width / this.#across;
    const high = height / this.#across;
    return Array.from({ length: width * height }, (_, slot) => {
      const which = Math.floor(slot / (wide * high));
      const within = slot % (wide * high);
      return {
        x: x + (which % across) * wide + (within % wide),
        y: y + Math.floor(which / across) * high + Math.floor(within / wide),
      };
    });
  }
}

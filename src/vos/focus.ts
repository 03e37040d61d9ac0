/** Which cells of the coming frames are worth encoding: those that the objects can reach by then. */
import type { Size } from '../base/geometry.ts';
import { distanceTransform } from '../masks/morphology.ts';
import { resizePlane } from '../masks/resample.ts';
import type { Segmentation } from './inference-core.ts';

/** Every so many frames are encoded whole, so that the background stays fresh and far parts are found. */
const WHOLE_EVERY = 6;
/** In cells: the margin that is encoded around a slow object, and the least that will do. */
const MARGIN = { usual: 4, least: 1.5 };
/** A cell is an object's if this share of it probably is. */
const LEAST_SHARE = 0.05;
/** An object that is expected to have a lower IoU may be anywhere. */
const LEAST_QUALITY = 0.5;
/** A larger share of the grid saves too little. */
const LARGEST_SHARE = 0.8;

/** The distance from each cell to the nearest object. None if one of them is lost. */
function distancesIn({ background, masks, quality }: Segmentation, grid: Size): Float32Array | undefined {
  const areFound = [...masks].every(
    ([id, { data }]) => (quality.get(id) ?? 1) >= LEAST_QUALITY && data.some((probability) => probability > 0.5),
  );
  const empty = Uint8Array.from(resizePlane(background, grid, 'area').data, (share) => Number(share > 1 - LEAST_SHARE));
  return areFound && empty.includes(0) ? distanceTransform({ ...grid, data: empty }).data : undefined;
}

/** Whether every object was found, well inside these cells. */
export function liesWithin(segmentation: Segmentation, cells: Int32Array, grid: Size): boolean {
  const encoded = new Set(cells);
  return distancesIn(segmentation, grid)?.every((far, cell) => far > MARGIN.least || encoded.has(cell)) ?? false;
}

export class Focus {
  readonly #grid: Size;
  /** The frame that was segmented last, which `#distances` is of. */
  #frame = 0;
  #distances?: Float32Array;
  /** In cells a frame, beyond the one that any motion can cross. */
  #speed = 0;

  constructor(grid: Size) {
    this.#grid = grid;
  }

  see(frame: number, segmentation: Segmentation): void {
    const now = distancesIn(segmentation, this.#grid);
    const before = Math.abs(frame - this.#frame) === 1 ? this.#distances : undefined;
    this.#speed = before?.reduce((most, far, cell) => (now?.[cell] === 0 ? Math.max(most, far - 1) : most), 0) ?? 0;
    [this.#frame, this.#distances] = [frame, now];
  }

  clear(): void {
    this.#distances = undefined;
  }

  /** None means the whole frame. */
  cellsFor(frame: number): Int32Array | undefined {
    const distances = this.#distances;
    if (!distances || frame % WHOLE_EVERY === 0) return undefined;
    const reach = MARGIN.usual + this.#speed * Math.abs(frame - this.#frame);
    const cells = Int32Array.from(distances.keys()).filter((cell) => distances[cell] <= reach);
    return cells.length <= LARGEST_SHARE * distances.length ? cells : undefined;
  }
}

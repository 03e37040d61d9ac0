/** From the tracker's logits at working size to masks at source size: bilinear, with half-pixel centres. */
import { type Box, clamp, clipBox, mapBox, overlapOf, type Size, wholeBox } from '../base/geometry.ts';
import { cropMask } from './cropped.ts';
import { emptyLabels } from './label-map.ts';
import type { CroppedMask, Matte, ObjectId, CanvasPlacement, Plane } from './types.ts';

/** Below this, the sigmoid rounds to 0 of 255; above its negative, to 255. */
const TRANSPARENT_LOGIT = -6.25;

export const probabilityOf = (logit: number): number => 1 / (1 + Math.exp(-logit));

/** `probabilityOf`, without the cost of the exponential where a mask is far away. */
export const maskProbabilityOf = (logit: number): number => (logit < -12 ? 0 : probabilityOf(logit));

export function areaAbove({ data }: Plane, threshold: number): number {
  let count = 0;
  for (let i = 0; i < data.length; i++) if (data[i] > threshold) count++;
  return count;
}

export function placementOf({ logits, within }: { logits: Size; within?: CanvasPlacement }): CanvasPlacement {
  return within ?? { at: { x: 0, y: 0 }, canvas: { width: logits.width, height: logits.height } };
}

/** Visits each logit, with its index in its plane and on the canvas. */
export function eachLogit(
  object: { logits: Plane; within?: CanvasPlacement },
  visit: (logit: number, inPlane: number, onCanvas: number) => void,
): void {
  const { width, height, data } = object.logits;
  const { at, canvas } = placementOf(object);
  for (let y = 0, i = 0; y < height; y++) {
    const row = (at.y + y) * canvas.width + at.x;
    for (let x = 0; x < width; x++, i++) visit(data[i], i, row + x);
  }
}

/** What an object is left with when its logits have competed with those of others. */
export interface CompetitionResult {
  mask?: CroppedMask;
  /** How many of the pixels that it claimed went to each rival. */
  lost: Map<ObjectId, number>;
}

/** The highest logit above 0 takes each pixel, and on a tie the first. The cost follows the objects' areas. */
export function compete(
  objects: readonly { id: ObjectId; logits: Plane; within?: CanvasPlacement }[],
  size: Size,
): CompetitionResult[] {
  const claims = objects.map(({ logits, within }) => claimOf(logits, size, within));
  return claims.map((claim, index) => {
    const lost = new Map<ObjectId, number>();
    if (!claim) return { lost };
    const { box, data } = claim;
    const matte = emptyLabels(box);
    for (let i = 0; i < data.length; i++) if (data[i] > 0) matte.data[i] = 255;
    for (const [other, rival] of claims.entries()) {
      const shared = other !== index && rival && overlapOf(box, rival.box);
      if (!shared) continue;
      let taken = 0;
      for (let y = shared.y; y < shared.y + shared.height; y++) {
        let i = (y - box.y) * box.width + shared.x - box.x;
        let j = (y - rival.box.y) * rival.box.width + shared.x - rival.box.x;
        for (const end = i + shared.width; i < end; i++, j++) {
          if (!matte.data[i] || rival.data[j] < data[i] || (rival.data[j] === data[i] && other > index)) continue;
          matte.data[i] = 0;
          taken++;
        }
      }
      if (taken > 0) lost.set(objects[other].id, taken);
    }
    return { mask: cropMask(matte, box), lost };
  });
}

/** An object's logits at this size, within a box that holds all that are above 0. */
function claimOf(logits: Plane, size: Size, within?: CanvasPlacement): { box: Box; data: Float32Array } | undefined {
  const scaler = new RowScaler(logits, size, 0, within);
  const box = scaler.bounds;
  if (!box) return undefined;
  const data = new Float32Array(box.width * box.height);
  const row = new Float32Array(size.width);
  for (let y = 0; y < box.height; y++) {
    const [start, end] = scaler.scale(box.y + y, row);
    const [from, to] = [Math.max(start, box.x), Math.min(end, box.x + box.width)];
    if (from < to) data.set(row.subarray(from, to), y * box.width + from - box.x);
  }
  return { box, data };
}

/** The sigmoid of one object's logits. */
export function matteFromLogits(logits: Plane, size: Size, within?: CanvasPlacement): Matte {
  const matte = emptyLabels(size);
  const { data, width } = matte;
  const scaler = new RowScaler(logits, size, TRANSPARENT_LOGIT, within);
  const row = new Float32Array(width);
  for (let y = 0; y < size.height; y++) {
    const [start, end] = scaler.scale(y, row);
    for (let x = start; x < end; x++) {
      const logit = row[x];
      if (logit <= TRANSPARENT_LOGIT) continue;
      data[y * width + x] = logit >= -TRANSPARENT_LOGIT ? 255 : Math.round(255 / (1 + Math.exp(-logit)));
    }
  }
  return matte;
}

/** Scales a plane one row at a time, and only the stretch of each row that can exceed `floor`. */
class RowScaler {
  readonly #plane: Plane;
  readonly #size: Size;
  readonly #within: CanvasPlacement;
  /** For each row of the plane, the first and last column above the floor. */
  readonly #first: Int32Array;
  readonly #last: Int32Array;
  /** For each output column, the plane's column to its left and the weight of the next. */
  readonly #columns: Int32Array;
  readonly #weights: Float32Array;
  readonly #blended: Float32Array;

  constructor(plane: Plane, size: Size, floor: number, within: CanvasPlacement = placementOf({ logits: plane })) {
    const { width, height, data } = plane;
    this.#plane = plane;
    this.#size = size;
    this.#within = within;
    this.#first = new Int32Array(height).fill(width);
    this.#last = new Int32Array(height).fill(-1);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (!(data[y * width + x] > floor)) continue;
        if (this.#last[y] < 0) this.#first[y] = x;
        this.#last[y] = x;
      }
    }
    this.#columns = new Int32Array(size.width);
    this.#weights = new Float32Array(size.width);
    for (let x = 0; x < size.width; x++) {
      const position = clamp(sourcePosition(x, within.canvas.width, size.width) - within.at.x, 0, width - 1);
      this.#columns[x] = Math.floor(position);
      this.#weights[x] = position - Math.floor(position);
    }
    this.#blended = new Float32Array(width + 1);
  }

  /** In the scaled plane, a box around all that can exceed the floor. */
  get bounds(): Box | undefined {
    const top = this.#last.findIndex((last) => last >= 0);
    if (top < 0) return undefined;
    const bottom = this.#last.findLastIndex((last) => last >= 0);
    const left = this.#first.reduce((least, first) => Math.min(least, first));
    const right = this.#last.reduce((most, last) => Math.max(most, last));
    const { at, canvas } = this.#within;
    const reach = { x: at.x + left - 1, y: at.y + top - 1, width: right - left + 3, height: bottom - top + 3 };
    return clipBox(mapBox(reach, canvas, wholeBox(this.#size)), wholeBox(this.#size));
  }

  /** Fills `row` from `start` up to `end`, and returns those. The rest is at or below the floor. */
  scale(y: number, row: Float32Array): [start: number, end: number] {
    const { width, height, data } = this.#plane;
    const { at, canvas } = this.#within;
    const unbounded = sourcePosition(y, canvas.height, this.#size.height) - at.y;
    if (unbounded < -0.5 || unbounded >= height - 0.5) return [0, 0];
    const position = clamp(unbounded, 0, height - 1);
    const upper = Math.floor(position);
    const lower = Math.min(upper + 1, height - 1);
    const first = Math.min(this.#first[upper], this.#first[lower]);
    const last = Math.max(this.#last[upper], this.#last[lower]);
    if (last < 0) return [0, 0];

    const ratio = this.#size.width / canvas.width;
    const start = Math.max(Math.round(at.x * ratio), Math.floor((at.x + first - 0.5) * ratio - 0.5));
    const end = Math.min(Math.round((at.x + width) * ratio), Math.ceil((at.x + last + 1.5) * ratio + 0.5));
    if (start >= end) return [0, 0];
    const columns = this.#columns;
    const weights = this.#weights;
    const blended = this.#blended;
    const weight = position - upper;
    for (let x = columns[start], stop = Math.min(columns[end - 1] + 1, width - 1); x <= stop; x++) {
      blended[x] = data[upper * width + x] * (1 - weight) + data[lower * width + x] * weight;
    }
    for (let x = start; x < end; x++) {
      const left = blended[columns[x]];
      row[x] = left + (blended[columns[x] + 1] - left) * weights[x];
    }
    return [start, end];
  }
}

function sourcePosition(index: number, sourceLength: number, length: number): number {
  return clamp(((index + 0.5) * sourceLength) / length - 0.5, 0, sourceLength - 1);
}

/** Undoes a blur by so much of the logits' Laplacian, which would wear thin parts away. */
export function deblurred({ width, height, data }: Plane, blur: number): Plane {
  const result = data.slice();
  for (let y = 1; y < height - 1; y++) {
    for (let i = y * width + 1, end = i + width - 2; i < end; i++) {
      result[i] += blur * (4 * data[i] - data[i - 1] - data[i + 1] - data[i - width] - data[i + width]);
    }
  }
  return { width, height, data: result };
}

/** The DAVIS measures for one object in one frame, 0 to 1. Without `id`, the object is all that is not 0. */
import { sameSize, unionOf } from '../base/geometry.ts';
import { boundsOf, cropLabels, valuesOf } from './label-map.ts';
import type { LabelMap, ObjectId } from './types.ts';

/** How far apart two boundaries may be and still match, as a share of the picture's diagonal. */
const BOUNDARY_TOLERANCE = 0.008;

/** J: intersection over union, and 1 if both are empty. */
export function regionSimilarity(predicted: LabelMap, truth: LabelMap, id?: ObjectId): number {
  const inside = membership(predicted, truth, id);
  const boxes = [predicted, truth].flatMap((labels) => boundsOf(labels, id) ?? []);
  if (boxes.length === 0) return 1;
  const [first, second] = [predicted, truth].map((labels) => cropLabels(labels, unionOf(boxes)).data);
  let [intersection, union] = [0, 0];
  for (let i = 0; i < first.length; i++) {
    intersection += inside[first[i]] & inside[second[i]];
    union += inside[first[i]] | inside[second[i]];
  }
  return intersection / union;
}

/** F: the harmonic mean of the shares of each boundary that lie near the other. */
export function contourAccuracy(predicted: LabelMap, truth: LabelMap, id?: ObjectId): number {
  const inside = membership(predicted, truth, id);
  const [first, second] = [predicted, truth].map((labels) => boundaryOf(labels, inside, id));
  if (first.size === 0 || second.size === 0) return Number(first.size === second.size);
  const tolerance = Math.ceil(BOUNDARY_TOLERANCE * Math.hypot(truth.width, truth.height));
  const precision = matchedShare(first, second, tolerance);
  const recall = matchedShare(second, first, tolerance);
  return precision + recall ? (2 * precision * recall) / (precision + recall) : 0;
}

function membership(predicted: LabelMap, truth: LabelMap, id?: ObjectId): Uint8Array {
  if (!sameSize(predicted, truth)) throw new RangeError('Masks of different sizes cannot be compared.');
  const inside = new Uint8Array(Math.max(valuesOf(predicted), valuesOf(truth)));
  return id === undefined ? inside.fill(1, 1) : inside.fill(1, id, id + 1);
}

/** For each row that has any, the ascending columns of its boundary pixels. */
type Boundary = Map<number, number[]>;

/** The pixels that differ from their right, lower or lower-right neighbour. */
function boundaryOf(labels: LabelMap, inside: Uint8Array, id?: ObjectId): Boundary {
  const { width, height, data } = labels;
  const boundary: Boundary = new Map();
  const box = boundsOf(labels, id);
  if (!box) return boundary;
  for (let y = Math.max(0, box.y - 1); y < box.y + box.height; y++) {
    const columns: number[] = [];
    const down = y + 1 < height ? width : 0;
    for (let x = Math.max(0, box.x - 1); x < box.x + box.width; x++) {
      const i = y * width + x;
      const right = x + 1 < width ? 1 : 0;
      const sum = inside[data[i]] + inside[data[i + right]] + inside[data[i + down]] + inside[data[i + down + right]];
      if (sum > 0 && sum < 4) columns.push(x);
    }
    if (columns.length > 0) boundary.set(y, columns);
  }
  return boundary;
}

function matchedShare(boundary: Boundary, other: Boundary, tolerance: number): number {
  let matched = 0;
  let total = 0;
  for (const [y, columns] of boundary) {
    const found = new Uint8Array(columns.length);
    for (let dy = -tolerance; dy <= tolerance; dy++) {
      const candidates = other.get(y + dy);
      if (!candidates) continue;
      const reach = Math.floor(Math.sqrt(tolerance ** 2 - dy ** 2));
      for (let i = 0, k = 0; i < columns.length; i++) {
        while (k < candidates.length && candidates[k] < columns[i] - reach) k++;
        if (k < candidates.length && candidates[k] <= columns[i] + reach) found[i] = 1;
      }
    }
    matched += found.reduce((sum, value) => sum + value, 0);
    total += columns.length;
  }
  return matched / total;
}

/** Small operations that both heads use. Each file of this folder has a PyTorch twin in training/. */
import { table, type Value } from '../graph/graph.ts';
import { PATCH_ON_CANVAS } from './grid.ts';

/** [1, 1, 7h, 7w] → [1, 4, h, w]: the mask's share of each quarter of each patch. Quarters share the middle pixels. */
export function cells(mask: Value): Value {
  const side = PATCH_ON_CANVAS;
  const middle = (side - 1) / 2;
  const inHalf = (at: number, half: number): number => Number(half ? at >= middle : at <= middle) / (middle + 1);
  const kernel = table([4, 1, side, side], (i) => {
    const quarter = Math.floor(i / side ** 2);
    return inHalf(Math.floor(i / side) % side, quarter >> 1) * inHalf(i % side, quarter & 1);
  });
  return mask.conv(kernel, undefined, { stride: side, padding: 0 });
}

/** [1, C, h, w] → [1, C, 1, 1]. Tends to zero as the weights vanish. */
export function weightedMean(x: Value, weight: Value): Value {
  return x.mul(weight).sum(2, 3).div(weight.sum(2, 3).add(0.1));
}

/** [n, C] → rows of length 1, or of zeros. */
export function unitRows(rows: Value): Value {
  return rows.div(rows.square().sum(1).sqrt().clamp(1e-12));
}

/** [1, C, h, w] → [C, hw] */
export function flat(maps: Value): Value {
  return maps.reshape(maps.shape[1], -1);
}

/** What the tracker remembers of an object on a frame. It has no weights. */
import type { Size } from '../../../base/geometry.ts';
import { concat, type Graph, table, type Value } from '../../graph/graph.ts';
import { FINE_CHANNELS, type Frame, KEY_CHANNELS } from '../frame-head.ts';
import { mapShape, PATCH_ON_CANVAS } from '../grid.ts';
import { cells, flat } from '../layers.ts';
import { FINE_DAMPING, fineMoments, moments, solve } from './ridge.ts';

/** Four cells of the mask, then the offset from its centre, in radii. */
export const VALUE_CHANNELS = 6;
export const KEY_MOMENTS = [1, 2, KEY_CHANNELS + 1, KEY_CHANNELS + 1];
export const FINE_MOMENTS = [1, 2, FINE_CHANNELS + 1, FINE_CHANNELS + 1];
/** What is left of the running moments after one more frame. */
const FORGETTING = 0.8;

export interface MemoryValue {
  /** [hw, 6] */
  value: Value;
  /** The key moments and the fine moments, flattened and joined. */
  summary: Value;
  /** [1, 1], near 0 for an empty mask. */
  presence: Value;
  /** Key moments of the frames so far, the recent ones counting most. */
  running: Value;
  /** [1, 33]: the fit of this mask to this frame's fine features. */
  fineFit: Value;
}

/** Reads the inputs `mask` and `runningBefore`. */
export function encodeValue(graph: Graph, frame: Frame, grid: Size): MemoryValue {
  const patches = grid.width * grid.height;
  const mask = graph.input('mask', mapShape(1, grid, PATCH_ON_CANVAS));
  const quarters = cells(mask);
  const share = quarters.mean(1);

  // Squared, because faint specks far away would pull the centre.
  const weight = flat(share).square();
  const area = weight.sum(1);
  const positions = graph.constant(
    table([2, patches], (i) => (i < patches ? Math.floor(i / grid.width) : i % grid.width)),
  );
  const centre = positions.mul(weight).sum(1).div(area.add(1e-3));
  const offset = positions.sub(centre).div(area.add(4).sqrt());

  const keySums = moments(frame.key.permute(1, 0), share);
  const fineSums = fineMoments(frame.fine, mask.averagePool(2), share);
  return {
    value: concat([flat(quarters), offset], 0).permute(1, 0),
    summary: concat([keySums.reshape(-1), fineSums.reshape(-1)], 0),
    presence: area.div(area.add(0.2)),
    running: graph.input('runningBefore', KEY_MOMENTS).mul(FORGETTING).add(keySums),
    fineFit: solve(fineSums, FINE_DAMPING),
  };
}

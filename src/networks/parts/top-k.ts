/**
 * Top-k of long rows in two stages. onnxruntime's WebGPU kernel fully sorts any row of over 2,048 numbers, in about a
 * hundred dispatches. The best k lie in the k groups with the highest maxima, so only those groups are searched.
 */
import type { HostTensor } from '../../runtime/tensor.ts';
import { ANY, int64, table, type Value } from '../graph/graph.ts';

const GROUP = 32;
/** Enough for a million memory elements. */
const GROUP_STARTS = table([2 ** 15], (group) => group * GROUP);
const WITHIN_GROUP = table([GROUP], (index) => index);

/** What `topK` takes as `padding`, for rows of this length. */
export function topKPadding(length: number, count: number): HostTensor {
  return int64([0, 0, 0, GROUP * Math.max(count, Math.ceil(length / GROUP)) - length]);
}

/** x [rows, any] → the highest `count` of each row, highest first, with 32-bit indices. */
export function topK(x: Value, count: number | Value, padding: Value): { values: Value; indices: Value } {
  const [rows] = x.shape;
  const padded = x.op('Pad', [padding, -1e30], {}, { shape: [rows, ANY] });
  const groups = padded.reshape(rows, -1, GROUP).max(2).reshape(rows, -1).topK(count).indices;
  // WebGPU can neither reshape nor cast 64-bit indices, so they look up their own numbers as floats.
  const starts = x.graph.constant(GROUP_STARTS).gather(0, groups);
  const candidates = starts.reshape(rows, -1, 1).add(WITHIN_GROUP).reshape(rows, -1);
  const pick = (from: Value, at: Value): Value => from.op('GatherElements', [at], { axis: 1 }, { shape: at.shape });
  const { values, indices } = pick(padded, candidates.cast('int32')).topK(count);
  return { values, indices: pick(candidates, indices).cast('int32') };
}

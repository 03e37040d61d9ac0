/** A program's attention and products, as ONNX nodes. */
import type { Groups, Operator } from '../../runtime/program.ts';
import { ANY, concat, type Value } from './graph.ts';

/** The largest buffer that every WebGPU device can bind. */
export const LARGEST_BINDING = 128 * 2 ** 20;
/**
 * onnxruntime sums a product in its operands' type, and in fp16 a long sum drops its small terms. Mixing values in fp16 is
 * 0.7% off with 784 keys, 5% with 4,096, and 21% with 8,704. Its fused attention keeps a running mean, and is 0.5% off there.
 */
const MOST_FP16_KEYS = 1024;

/** [rows, columns] → [groups, rows of each, columns]. */
export type Grouping = (x: Value, groups: Groups, rows: 'queries' | 'keys') => Value;

/** Applies `apply` to equal parts of the rows of `x`, so that no tensor in it is too large. */
export function inParts(x: Value, parts: number, apply: (part: Value) => Value): Value {
  if (parts <= 1) return apply(x);
  const results = Array.from({ length: parts }, () => ({ shape: x.shape.with(0, ANY), type: x.type }));
  return concat(x.graph.node('Split', [x], { axis: 0, num_outputs: parts }, results).map(apply), 0);
}

/** x · yᵀ, within each group. */
export function product(x: Value, y: Value, groups: Groups, grouped: Grouping): Value {
  if (groups === 1) return x.matMulTransposed(y);
  return grouped(x, groups, 'queries').matMul(grouped(y, groups, 'keys').permute(0, 2, 1));
}

interface Surroundings {
  grouped: Grouping;
  /** [groups, 1, queries or 1, keys] */
  bias?: Value;
  /** The most rows of the query and of the key. */
  mostRows: number[];
}

/**
 * onnxruntime's fused attention gives each query of each head one thread, and wants values as wide as keys. SAM's memory
 * attention has one head of 256 columns and narrower values, so single heads over all rows are spelt out as products.
 */
export function attention(
  [query, key, value]: Value[],
  { heads, groups }: Operator & { op: 'attention' },
  { grouped, bias, mostRows: [queries, keys] }: Surroundings,
): Value {
  const mixing = keys > MOST_FP16_KEYS ? 'float32' : query.type;
  const mix = (scores: Value, values: Value): Value =>
    scores.cast(mixing).softmax().matMul(values.cast(mixing)).cast(query.type);
  if (heads === 1 && groups === 1) {
    const parts = Math.ceil((queries * keys * (mixing === 'float32' ? 4 : 2)) / LARGEST_BINDING);
    return inParts(query, parts, (part) => mix(part.matMulTransposed(key), value));
  }
  const values = grouped(value, groups, 'keys');
  if (heads === 1 && groups === 'objects') {
    const scores = product(query, key, groups, grouped);
    return mix(bias ? scores.add(bias.reshape(0, 1, -1)) : scores, values).reshape(-1, value.shape[1]);
  }
  const operands = [grouped(key, groups, 'keys'), values, undefined, undefined, bias];
  const attributes = { num_heads: heads, scale: { float: 1 } };
  const shape = [ANY, ANY, value.shape[1]];
  return grouped(query, groups, 'queries')
    .op('com.microsoft.MultiHeadAttention', operands, attributes, { shape })
    .reshape(-1, value.shape[1]);
}

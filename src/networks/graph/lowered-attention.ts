/** A program's attention and products, as ONNX nodes. */
import type { Groups, Operator } from '../../runtime/program.ts';
import { ANY, concat, type Value } from './graph.ts';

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
  /** The most numbers in one tensor. */
  mostNumbers: number;
}

/**
 * onnxruntime's fused attention gives each query of each head one thread, and wants values as wide as keys. SAM's memory
 * attention has one head of 256 columns and narrower values, so single heads over all rows are spelt out as products.
 */
export function attention(
  [query, key, value]: Value[],
  { heads, groups }: Operator & { op: 'attention' },
  { grouped, bias, mostRows: [queries, keys], mostNumbers }: Surroundings,
): Value {
  if (heads === 1 && groups === 1) {
    const parts = Math.ceil((queries * keys) / mostNumbers);
    return inParts(query, parts, (part) => part.matMulTransposed(key).softmax().matMul(value));
  }
  const values = grouped(value, groups, 'keys');
  if (heads === 1 && groups === 'objects') {
    const scores = product(query, key, groups, grouped);
    const weights = (bias ? scores.add(bias.reshape(0, 1, -1)) : scores).softmax();
    return weights.matMul(values).reshape(-1, value.shape[1]);
  }
  const operands = [grouped(key, groups, 'keys'), values, undefined, undefined, bias];
  const attributes = { num_heads: heads, scale: { float: 1 } };
  const shape = [ANY, ANY, value.shape[1]];
  return grouped(query, groups, 'queries')
    .op('com.microsoft.MultiHeadAttention', operands, attributes, { shape })
    .reshape(-1, value.shape[1]);
}

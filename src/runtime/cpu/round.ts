/** What a thread is told to do: plain data, with addresses in the kernels' memory. */
import type { Operator } from '../program.ts';

export const FLOAT = 4;

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

export interface Place {
  address: number;
  rows: number;
  columns: number;
  /** Whether only the tile at hand exists, at this offset in the thread's scratch memory. */
  local: boolean;
}

/** The right operand of a product, as `matmul` reads it: its panels, then scales, then biases. */
export interface Packed {
  address: number;
  columns: number;
  depth: number;
  /** Whether it is in 8 bits, for `matmulInt8`. */
  int8: boolean;
}

/** The 8-bit kernels take the depth in blocks. One has so many bytes in a row on the left, and a column on the right. */
export const INT8_BLOCK = { depth: 64, leftBytes: 68, rightBytes: 68 };

export function columnBytes({ depth, int8 }: Pick<Packed, 'depth' | 'int8'>): number {
  return int8 ? (depth / INT8_BLOCK.depth) * INT8_BLOCK.rightBytes : 2 * roundUp(depth, 8);
}

export function partsOf(packed: Packed): { scales: number; bias: number; end: number } {
  const width = roundUp(packed.columns, 8);
  const scales = packed.address + width * columnBytes(packed);
  return { scales, bias: scales + FLOAT * width, end: scales + 2 * FLOAT * width };
}

export const bytesOf = (shape: Omit<Packed, 'address'>): number => partsOf({ ...shape, address: 0 }).end;

/** One of several equal operands that follow each other. */
export function nth(first: Packed, index: number): Packed {
  return { ...first, address: first.address + index * bytesOf(first) };
}

/** Whether a product is computed in int8: the network must tolerate it, and the browser have the kernels. */
export function isInt8(tolerated: boolean | undefined, depth: number, hasInt8: boolean): boolean {
  return tolerated === true && hasInt8 && depth % INT8_BLOCK.depth === 0;
}

export type Call = (
  Exclude<Operator, { op: 'input' | 'constant' | 'reshape' | 'linear' | 'convolution' }> | { op: 'linear' }
) & {
  inputs: Place[];
  out: Place;
  /** A layer's weights, a product's second input, or the first head's keys and values. */
  packed: Packed[];
  /** Whether the call before left this one's first input packed. */
  alreadyPacked: boolean;
};

/** Operators that work row by row. A task takes one tile of rows through all of them, while it is in the cache. */
export interface RowRound {
  kind: 'rows';
  tasks: number;
  rows: number;
  tile: number;
  calls: Call[];
  /** Each thread has `bytes` from `address` on, with a left operand and attention's scores at these offsets. */
  scratch: { address: number; bytes: number; left: number; leftScales: number; scores: number };
}

/** Turns activations into right operands, one for each head of each group. */
export interface PackRound {
  kind: 'pack';
  tasks: number;
  heads: number;
  keys: { source: Place; packed: Packed; factor: number };
  values?: { source: Place; packed: Packed };
}

export type Round = RowRound | PackRound;

/** A task of a `PackRound` takes so many keys, or so many columns of values. */
export const PACK_TASK = { keys: 256, values: 32 };

export function packTasks({ keys, values }: Pick<PackRound, 'keys' | 'values'>): { keys: number; values: number } {
  return {
    keys: Math.ceil(keys.packed.columns / PACK_TASK.keys),
    values: Math.ceil((values?.packed.columns ?? 0) / PACK_TASK.values),
  };
}

/** How many queries attend at once, so that their scores stay in the cache. */
export function queriesAtOnce(keys: number): number {
  return Math.min(64, Math.max(16, roundUp(2 ** 17 / keys, 4)));
}

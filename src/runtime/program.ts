/**
 * A network as a few large operators on matrices, whose rows are tokens or pixels. It is the one description that
 * both back ends run: our kernels on the CPU, and ONNX nodes on WebGPU.
 */

/** Rows that are known only at run time. */
export const VARYING = -1;

/** A linear layer. Its numbers are read when a back end wants them, and the CPU keeps one copy for each such object. */
export interface Layer {
  inputs: number;
  outputs: number;
  /** Whether the network tolerates errors of 1% or 2% here, so that the CPU may compute it in int8. */
  int8?: boolean;
  /** `weight` is [outputs, inputs]. */
  load(): { weight: Float32Array; bias?: Float32Array };
}

/** Equal runs of rows: their number, the rows in each where their number varies, or one for each object of a batch. */
export type Groups = number | { queries: number; keys: number } | 'objects';

/** The feed that holds [objects, −1], in a program for a batch. */
export const OBJECTS_FEED = 'objects';

export function countOf(groups: Groups, queries: number): number {
  if (groups === 'objects') throw new Error('Only onnxruntime runs a batch of objects.');
  return typeof groups === 'number' ? groups : queries / groups.queries;
}

/** Each comment names the operator's inputs. */
export type Operator =
  | { op: 'input'; name: string; indices: boolean }
  | { op: 'constant'; data: Float32Array | Int32Array }
  /** x */
  | { op: 'linear'; layer: Layer }
  /** x, y → x · yᵀ, within each group. */
  | { op: 'product'; groups: 1 | 'objects' }
  /**
   * query, key, value. The rows form `groups` that attend within themselves. Scores are not scaled, and
   * may be computed in `int8` as a layer may. `bias` names a feed [objects, 1, queries or 1, keys] to add to them.
   */
  | { op: 'attention'; heads: number; groups: Groups; int8: boolean; bias?: string }
  /** x, gain, shift */
  | { op: 'norm'; epsilon: number }
  | { op: 'gelu' }
  | { op: 'relu' }
  /** x, y. `y` has the rows of `x`, or one. */
  | { op: 'add' }
  /** x, cos, sin: turns each pair of columns by its angle, as RoPE does. */
  | { op: 'rotate' }
  /** x, indices → for each row of indices, those rows of `x` side by side. With `padded`, −1 gives zeros. */
  | { op: 'gather'; padded: boolean }
  /** x, neighbours, weights [kernel², columns]. The rows of `x` are a grid in raster order, `width` wide. */
  | { op: 'depthwise'; width: number; kernel: number }
  /**
   * x, whose rows are a grid for each object. `grid` names a feed that holds [objects, height, width, −1], and `inside` one
   * of that shape which multiplies x. The layer's inputs are ordered [y, x, channel], or [y, x] if it is depthwise.
   */
  | { op: 'convolution'; layer: Layer; kernel: number; stride: number; grid: string; inside?: string }
  /** x → the maximum or the mean of each four rows. */
  | { op: 'pool'; by: 'max' | 'mean' }
  /** Its inputs, one below the other. */
  | { op: 'stack' }
  /** Its inputs, side by side. */
  | { op: 'join' }
  /** x, with another number of columns. */
  | { op: 'reshape' };

export type ProgramNode = Operator & {
  /** Places in the program's list, all before this one. */
  inputs: number[];
  rows: number;
  /** A multiple of 4, but for indices. */
  columns: number;
};

export interface Program<Output extends string = string> {
  name: string;
  nodes: ProgramNode[];
  outputs: Record<Output, number>;
}

interface Sides {
  rows: number;
  columns: number;
}

/** The rows of a result with so many columns. Not for inputs and constants. */
export function rowsOf(op: Operator['op'], inputs: Sides[], columns: number): number {
  const sources = op === 'gather' ? inputs.slice(1) : op === 'stack' ? inputs : inputs.slice(0, 1);
  if (sources.some(({ rows }) => rows === VARYING)) return VARYING;
  const rows = sources.reduce((sum, source) => sum + source.rows, 0);
  if (op === 'pool') return rows / 4;
  return op === 'reshape' ? (rows * inputs[0].columns) / columns : rows;
}

/** The nodes, with the rows that they have when each varying input has so many. */
export function withRows(nodes: ProgramNode[], rowsOfInput: (name: string, id: number) => number): ProgramNode[] {
  const sized: ProgramNode[] = [];
  nodes.forEach((node, id) => {
    const inputs = node.inputs.map((input) => sized[input]);
    if (node.rows !== VARYING) sized.push(node);
    else
      sized.push({
        ...node,
        rows: node.op === 'input' ? rowsOfInput(node.name, id) : rowsOf(node.op, inputs, node.columns),
      });
  });
  return sized;
}

/**
 * Builds a program (see runtime/program.ts) from operators on matrices:
 *
 *     const y = Matrix.input('x', VARYING, 96).norm(gain, shift).linear(layer).gelu();
 *     const session = await loadProgram(runtime, programOf('block', { y }));
 */
import type { Size } from '../../base/geometry.ts';
import { type Layer, type Operator, type Program, type ProgramNode, rowsOf, VARYING } from '../../runtime/program.ts';
import type { HostTensor } from '../../runtime/tensor.ts';

export { type Layer, type Program, VARYING };

let made = 0;

/** A value in a program under construction. Its rows are tokens or pixels. */
export class Matrix {
  readonly operator: Operator;
  readonly inputs: Matrix[];
  readonly rows: number;
  readonly columns: number;
  /** Programs keep the order in which their values were made. */
  readonly order = made++;

  private constructor(operator: Operator, inputs: Matrix[], columns: number, rows?: number) {
    this.operator = operator;
    this.inputs = inputs;
    this.columns = columns;
    this.rows = rows ?? rowsOf(operator.op, inputs, columns);
    const areIndices =
      operator.op === 'input' ? operator.indices : 'data' in operator && operator.data instanceof Int32Array;
    fits(Number.isInteger(this.rows) && (areIndices || columns % 4 === 0), operator.op, [...inputs, this]);
  }

  static input(name: string, rows: number, columns: number): Matrix {
    return new Matrix({ op: 'input', name, indices: false }, [], columns, rows);
  }

  /** Row numbers, for `gather`. */
  static indices(name: string, rows = VARYING): Matrix {
    return new Matrix({ op: 'input', name, indices: true }, [], 1, rows);
  }

  static constant(data: Float32Array | Int32Array, columns = data.length): Matrix {
    return new Matrix({ op: 'constant', data }, [], columns, data.length / columns);
  }

  /** One below the other. */
  static stack(parts: Matrix[]): Matrix {
    const [{ columns }] = parts;
    fits(new Set(parts.map((part) => part.columns)).size === 1, 'stack', parts);
    return new Matrix({ op: 'stack' }, parts, columns);
  }

  /** Side by side. */
  static join(parts: Matrix[]): Matrix {
    fits(new Set(parts.map((part) => part.rows)).size === 1, 'join', parts);
    const columns = parts.reduce((sum, part) => sum + part.columns, 0);
    return new Matrix({ op: 'join' }, parts, columns);
  }

  gelu = (): Matrix => this.#apply({ op: 'gelu' });
  relu = (): Matrix => this.#apply({ op: 'relu' });
  /** Each four rows become one. */
  pool = (by: 'max' | 'mean' = 'max'): Matrix => this.#apply({ op: 'pool', by });
  reshape = (columns: number): Matrix => this.#apply({ op: 'reshape' }, [], columns);
  /** `cos` and `sin` have one column for each two. */
  rotate = (cos: Matrix, sin: Matrix): Matrix => this.#apply({ op: 'rotate' }, [cos, sin]);

  linear(layer: Layer): Matrix {
    fits(layer.inputs === this.columns, 'linear', [this, { rows: layer.inputs, columns: layer.outputs }]);
    return this.#apply({ op: 'linear', layer }, [], layer.outputs);
  }

  /** this · otherᵀ. In a batch, each object has so many rows of `other`. */
  product(other: Matrix, rowsOfEach?: number): Matrix {
    fits(other.columns === this.columns && this.columns % 8 === 0, 'product', [this, other]);
    return this.#apply({ op: 'product', groups: rowsOfEach ? 'objects' : 1 }, [other], rowsOfEach ?? other.rows);
  }

  /** This is the query, which must hold the scale of the scores. */
  attend(key: Matrix, value: Matrix, { heads = 1, groups = 1, int8 = false, bias }: AttentionForm = {}): Matrix {
    const whole = [key, value].every(({ columns }) => columns % (8 * heads) === 0);
    fits(whole && key.columns === this.columns && key.rows === value.rows, 'attention', [this, key, value]);
    return this.#apply({ op: 'attention', heads, groups, int8, bias }, [key, value], value.columns);
  }

  norm(gain: Float32Array | undefined, shift: Float32Array | undefined, epsilon: number): Matrix {
    const terms = [gain ?? new Float32Array(this.columns).fill(1), shift ?? new Float32Array(this.columns)];
    const constants = terms.map((term) => Matrix.constant(term));
    fits(terms[0].length === this.columns && terms[1].length === this.columns, 'norm', [this, ...constants]);
    return this.#apply({ op: 'norm', epsilon }, constants);
  }

  /** `other` has as many rows, or one. */
  add(other: Matrix | Float32Array): Matrix {
    const term = other instanceof Matrix ? other : Matrix.constant(other, this.columns);
    fits(term.columns === this.columns && (term.rows === this.rows || term.rows === 1), 'add', [this, term]);
    return this.#apply({ op: 'add' }, [term]);
  }

  /** Each `taps` indices give one row: those rows side by side. In a fixed list, −1 stands for zeros. */
  gather(indices: Matrix | Int32Array, taps = 1): Matrix {
    const padded = indices instanceof Int32Array && indices.includes(-1);
    const table = indices instanceof Matrix ? indices : Matrix.constant(indices, taps);
    return this.#apply({ op: 'gather', padded }, [table], this.columns * table.columns);
  }

  /** The rows are a grid in raster order. The layer's inputs are ordered [y, x, channel]. */
  conv(layer: Layer, grid: ConvGrid, window: ConvWindow): Matrix {
    const { kernel, stride = 1 } = window;
    if ('feed' in grid)
      return this.#apply({ op: 'convolution', layer, kernel, stride, grid: grid.feed }, [], layer.outputs);
    return this.gather(neighbours(grid, window), kernel ** 2).linear(layer);
  }

  /** The rows are a grid in raster order. The layer has a kernel for each column. */
  depthwise(layer: Layer, grid: ConvGrid): Matrix {
    const taps = layer.inputs;
    const kernel = Math.sqrt(taps);
    fits(layer.outputs === this.columns, 'depthwise', [this, { rows: taps, columns: layer.outputs }]);
    if ('feed' in grid)
      return this.#apply({ op: 'convolution', layer, kernel, stride: 1, grid: grid.feed, inside: grid.inside });
    const { weight, bias } = layer.load();
    const byTap = weight.map((_, i) => weight[(i % this.columns) * taps + Math.floor(i / this.columns)]);
    const operands = [Matrix.constant(neighbours(grid, { kernel }), taps), Matrix.constant(byTap, this.columns)];
    const sums = this.#apply({ op: 'depthwise', width: grid.width, kernel }, operands);
    return bias ? sums.add(bias) : sums;
  }

  #apply(operator: Operator, others: Matrix[] = [], columns = this.columns): Matrix {
    return new Matrix(operator, [this, ...others], columns);
  }
}

/** Feeds an input made by `Matrix.indices`. */
export function column(numbers: ArrayLike<number>): HostTensor {
  return { data: Int32Array.from(numbers), shape: [numbers.length, 1] };
}

function fits(condition: boolean, op: string, operands: { rows: number; columns: number }[]): void {
  if (condition) return;
  throw new Error(`"${op}" cannot take ${operands.map(({ rows, columns }) => `[${rows}, ${columns}]`).join(' and ')}.`);
}

export type AttentionForm = Partial<Omit<Operator & { op: 'attention' }, 'op'>>;

/** A size, or for a batch the names of the feeds that give one and mark its padding: see the operator `convolution`. */
export type ConvGrid = Size | { feed: string; inside: string };

/** Half the kernel pads the first row and column. The result is the grid over the stride. */
export interface ConvWindow {
  kernel: number;
  stride?: number;
}

/** For each place of a convolution's result, the pixels under its kernel, with −1 outside the grid. */
export function neighbours({ width, height }: Size, { kernel, stride = 1 }: ConvWindow): Int32Array {
  const padding = kernel >> 1;
  const indices = new Int32Array(Math.ceil(width / stride) * Math.ceil(height / stride) * kernel ** 2);
  let at = 0;
  for (let top = -padding; top < height - padding; top += stride) {
    for (let left = -padding; left < width - padding; left += stride) {
      for (let y = top; y < top + kernel; y++) {
        for (let x = left; x < left + kernel; x++) {
          indices[at++] = x >= 0 && y >= 0 && x < width && y < height ? y * width + x : -1;
        }
      }
    }
  }
  return indices;
}

/** Keeps only what the outputs depend on. */
export function programOf<Output extends string>(name: string, outputs: Record<Output, Matrix>): Program<Output> {
  const needed = new Set(Object.values<Matrix>(outputs));
  for (const matrix of needed) for (const input of matrix.inputs) needed.add(input);
  const ordered = [...needed].sort((a, b) => a.order - b.order);
  const ids = new Map(ordered.map((matrix, id) => [matrix, id]));
  const nodes = ordered.map(({ operator, inputs, rows, columns }): ProgramNode => ({
    ...operator,
    inputs: inputs.map((input) => ids.get(input)!),
    rows,
    columns,
  }));
  const named = Object.entries<Matrix>(outputs).map(([output, matrix]) => [output, ids.get(matrix)]);
  return { name, nodes, outputs: Object.fromEntries(named) as Record<Output, number> };
}

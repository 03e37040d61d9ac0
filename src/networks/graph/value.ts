import type { Size } from '../../base/geometry.ts';
import { elementCount, type HostTensor } from '../../runtime/tensor.ts';
import { ELEMENT_TYPES, type ElementType, type NodeRecord } from './onnx-writer.ts';
import {
  ANY,
  axisOf,
  broadcast,
  paddingOf,
  productShape,
  reshaped,
  type Shape,
  type Window,
  windowed,
} from './shapes.ts';

/** A number is a float scalar. */
export type Operand = Value | HostTensor | number;
export type NodeAttributes = NodeRecord['attributes'];

export interface Result {
  shape: Shape;
  type: ElementType;
}

export interface NodeSink {
  constant(operand: Operand): Value;
  node(op: string, inputs: (Operand | undefined)[], attributes: NodeAttributes, results: Result[]): Value[];
}

export function int64(values: readonly number[]): HostTensor {
  return { data: BigInt64Array.from(values, BigInt), shape: [values.length] };
}

/** A tensor in a graph under construction. Methods follow PyTorch's, and images are [batch, channels, height, width]. */
export class Value {
  readonly graph: NodeSink;
  readonly name: string;
  readonly shape: Shape;
  readonly type: ElementType;

  constructor(graph: NodeSink, name: string, { shape, type }: Result) {
    this.graph = graph;
    this.name = name;
    this.shape = shape;
    this.type = type;
  }

  get size(): Size {
    return { width: this.shape.at(-1)!, height: this.shape.at(-2)! };
  }

  /** Any operator with this as its first input. The result is like this one unless told otherwise. */
  op(
    op: string,
    others: (Operand | undefined)[] = [],
    attributes: NodeAttributes = {},
    result?: Partial<Result>,
  ): Value {
    return this.graph.node(op, [this, ...others], attributes, [{ shape: this.shape, type: this.type, ...result }])[0];
  }

  add = (other: Operand): Value => this.#elementwise('Add', other);
  sub = (other: Operand): Value => this.#elementwise('Sub', other);
  mul = (other: Operand): Value => this.#elementwise('Mul', other);
  div = (other: Operand): Value => this.#elementwise('Div', other);
  maximum = (other: Operand): Value => this.#elementwise('Max', other);
  minimum = (other: Operand): Value => this.#elementwise('Min', other);
  greater = (other: Operand): Value => this.#elementwise('Greater', other, 'bool');
  less = (other: Operand): Value => this.#elementwise('Less', other, 'bool');
  neg = (): Value => this.op('Neg');
  abs = (): Value => this.op('Abs');
  exp = (): Value => this.op('Exp');
  log = (): Value => this.op('Log');
  sqrt = (): Value => this.op('Sqrt');
  square = (): Value => this.mul(this);
  relu = (): Value => this.op('Relu');
  gelu = (): Value => this.op('Gelu');
  tanh = (): Value => this.op('Tanh');
  sigmoid = (): Value => this.op('Sigmoid');
  leakyRelu = (slope: number): Value => this.op('LeakyRelu', [], { alpha: { float: slope } });
  clamp = (low?: number, high?: number): Value => this.op('Clip', [low, high]);
  softmax = (axis = -1): Value => this.op('Softmax', [], { axis });
  cast = (type: ElementType): Value =>
    type === this.type ? this : this.op('Cast', [], { to: ELEMENT_TYPES[type] }, { type });

  /** Reductions keep their axes, with size 1. */
  sum = (...axes: number[]): Value => this.#reduce('ReduceSum', axes);
  mean = (...axes: number[]): Value => this.#reduce('ReduceMean', axes);
  max = (...axes: number[]): Value => this.#reduce('ReduceMax', axes);
  min = (...axes: number[]): Value => this.#reduce('ReduceMin', axes);

  /** Chooses by this boolean value. */
  where(ifTrue: Operand, ifFalse: Operand): Value {
    const [a, b] = [this.graph.constant(ifTrue), this.graph.constant(ifFalse)];
    return this.op('Where', [a, b], {}, { shape: broadcast(this.shape, broadcast(a.shape, b.shape)), type: a.type });
  }

  matMul(other: Value | HostTensor): Value {
    return this.op('MatMul', [other], {}, { shape: productShape(this.shape, other.shape) });
  }

  /** this [m, k], other [n, k] → [m, n], without forming the transpose. */
  matMulTransposed(other: Value | HostTensor): Value {
    return this.op('Gemm', [other], { transB: 1 }, { shape: productShape(this.shape, other.shape.toReversed()) });
  }

  /** `weight` is [out, in], as PyTorch stores it. */
  linear(weight: HostTensor, bias?: HostTensor): Value {
    const result = this.matMul(this.graph.constant(weight).permute(1, 0));
    return bias ? result.add(bias) : result;
  }

  /** Over the last axis. */
  layerNorm(weight?: HostTensor, bias?: HostTensor, epsilon = 1e-5): Value {
    const width = this.shape.at(-1)!;
    const scale = weight ?? { data: new Float32Array(width).fill(1), shape: [width] };
    return this.op('LayerNormalization', [scale, bias], { axis: -1, epsilon: { float: epsilon } });
  }

  /** The number of groups follows from the weight's shape. */
  conv(weight: Value | HostTensor, bias?: Value | HostTensor, window: Window = {}): Value {
    const [channels, groupWidth, ...kernel] = weight.shape;
    const group = this.shape[1] / groupWidth;
    if (!Number.isInteger(group)) throw new Error(`A kernel [${weight.shape}] does not fit an input [${this.shape}].`);
    // onnxruntime's WebGPU kernel gives wrong sums for 6, 9, 15, 18… input channels, so add zeros up to a multiple
    // of 4. The same symptom: https://github.com/microsoft/onnxruntime/issues/29651
    const pointwise = elementCount(kernel) === 1 && (window.stride ?? 1) === 1;
    if (group === 1 && !pointwise && groupWidth > 3 && groupWidth % 3 === 0 && groupWidth % 4 && channels % 4 === 0) {
      const none = this.shape.map(() => 0);
      const zeros = none.with(1, 4 - (groupWidth % 4));
      return this.pad(none, zeros).conv(this.graph.constant(weight).pad(none, zeros), bias, window);
    }
    return this.#slide('Conv', [weight, bias], channels, kernel, window, { group });
  }

  maxPool(kernel: number, window: Window = {}): Value {
    return this.#slide('MaxPool', [], this.shape[1], [kernel, kernel], window);
  }

  /** Without overlap or padding by default. */
  averagePool(kernel: number, window: Window = {}): Value {
    const whole = { stride: kernel, padding: 0, ...window };
    return this.#slide('AveragePool', [], this.shape[1], [kernel, kernel], whole, { count_include_pad: 1 });
  }

  /** Bilinear with half-pixel centres by default. Given a value, it takes that one's size, even a run-time one. */
  resize(to: Size | Value, mode: 'bilinear' | 'aligned' | 'nearest' = 'bilinear'): Value {
    const { width, height } = to instanceof Value ? to.size : to;
    const shape = [...this.shape.slice(0, 2), height, width];
    const sides = (value: Value, start: number, end: number): Value =>
      value.op('Shape', [], { start, end }, { shape: [2], type: 'int64' });
    const wanted = to instanceof Value && [width, height].includes(ANY) ? sides(to, 2, 4) : int64([height, width]);
    const sizes = shape.includes(ANY) ? concat([sides(this, 0, 2), this.graph.constant(wanted)], 0) : int64(shape);
    const coordinates = { bilinear: 'half_pixel', aligned: 'align_corners', nearest: 'asymmetric' }[mode];
    const method = mode === 'nearest' ? { mode, nearest_mode: 'floor' } : { mode: 'linear' };
    const attributes = { ...method, coordinate_transformation_mode: coordinates };
    return this.op('Resize', [undefined, undefined, sizes], attributes, { shape });
  }

  pixelShuffle(factor: number): Value {
    const [batch, channels, height, width] = this.shape;
    const shape = [batch, channels / factor ** 2, Math.max(ANY, height * factor), Math.max(ANY, width * factor)];
    return this.op('DepthToSpace', [], { blocksize: factor, mode: 'CRD' }, { shape });
  }

  pixelUnshuffle(factor: number): Value {
    const [batch, channels, height, width] = this.shape;
    const [rows, columns] = [height / factor, width / factor];
    const blocks = this.reshape(-1, rows, factor, columns, factor).permute(0, 2, 4, 1, 3);
    return blocks.reshape(batch, channels * factor ** 2, rows, columns);
  }

  reshape(...wanted: number[]): Value {
    return this.op('Reshape', [int64(wanted)], {}, { shape: reshaped(this.shape, wanted) });
  }

  permute(...order: number[]): Value {
    return this.op('Transpose', [], { perm: order }, { shape: order.map((axis) => this.shape[axis]) });
  }

  expand(...shape: number[]): Value {
    return this.op('Expand', [int64(shape)], {}, { shape: broadcast(this.shape, shape) });
  }

  /** As `Array.slice`, along one axis. */
  slice(axis: number, start: number, end = 2 ** 31 - 1): Value {
    const side = this.shape.at(axis)!;
    const within = (at: number): number => (at < 0 ? Math.max(0, side + at) : Math.min(side, at));
    const shape = this.shape.with(axis, side === ANY ? ANY : within(end) - within(start));
    return this.op('Slice', [int64([start]), int64([end]), int64([axis])], {}, { shape });
  }

  split(axis: number, sizes: number[]): Value[] {
    const results = sizes.map((size) => ({ shape: this.shape.with(axis, size), type: this.type }));
    return this.graph.node('Split', [this, int64(sizes)], { axis }, results);
  }

  /** `before` and `after` have one count for each axis. */
  pad(before: number[], after: number[], fill = 0): Value {
    const shape = this.shape.map((side, axis) => (side === ANY ? ANY : side + before[axis] + after[axis]));
    return this.op('Pad', [int64([...before, ...after]), fill], {}, { shape });
  }

  /** Along the last axis. `count` may be an int64 input of shape [1]. */
  topK(count: number | Value): { values: Value; indices: Value } {
    const fixed = typeof count === 'number';
    const shape = this.shape.with(-1, fixed ? count : ANY);
    const results = [this.type, 'int64' as const].map((type) => ({ shape, type }));
    const [values, indices] = this.graph.node('TopK', [this, fixed ? int64([count]) : count], { axis: -1 }, results);
    return { values, indices };
  }

  gather(axis: number, indices: Value | HostTensor): Value {
    const shape = this.shape.toSpliced(axisOf(this.shape, axis), 1, ...indices.shape);
    return this.op('Gather', [indices], { axis }, { shape });
  }

  #elementwise(op: string, other: Operand, type = this.type): Value {
    const value = this.graph.constant(other);
    return this.op(op, [value], {}, { shape: broadcast(this.shape, value.shape), type });
  }

  #reduce(op: string, axes: number[]): Value {
    const shape = axes.reduce((sides, axis) => sides.with(axis, 1), this.shape);
    return this.op(op, [int64(axes)], {}, { shape });
  }

  #slide(
    op: string,
    others: (Operand | undefined)[],
    channels: number,
    kernel: number[],
    window: Window,
    more: NodeAttributes = {},
  ): Value {
    const padding = kernel.map((side) => paddingOf(side, window));
    const attributes = {
      kernel_shape: kernel,
      pads: [...padding, ...padding],
      strides: kernel.map(() => window.stride ?? 1),
      dilations: kernel.map(() => window.dilation ?? 1),
    };
    const sides = kernel.map((side, axis) => windowed(this.shape[2 + axis], side, window));
    return this.op(op, others, { ...attributes, ...more }, { shape: [this.shape[0], channels, ...sides] });
  }
}

export function concat(parts: Value[], axis: number): Value {
  const [first, ...rest] = parts;
  const sides = parts.map((part) => part.shape.at(axis)!);
  const shape = first.shape.with(axis, sides.includes(ANY) ? ANY : sides.reduce((sum, side) => sum + side));
  return first.op('Concat', rest, { axis }, { shape });
}

/** A float constant whose elements are a function of their place in row order. */
export function table(shape: Shape, at: (index: number) => number): HostTensor<Float32Array> {
  return { data: Float32Array.from({ length: elementCount(shape) }, (_, index) => at(index)), shape };
}

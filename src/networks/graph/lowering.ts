/** Turns a program into ONNX nodes, for WebGPU and for reference runs in fp32. Inputs and outputs are always fp32. */
import type { OnnxModel, Runtime, Session } from '../../runtime/contract.ts';
import { type Layer, OBJECTS_FEED, type Program, type ProgramNode, withRows } from '../../runtime/program.ts';
import { ANY, concat, Graph, int64, type Shape, table, type Value } from './graph.ts';
import { attention, type Grouping, inParts, LARGEST_BINDING, product } from './lowered-attention.ts';
import type { ElementType } from './onnx-writer.ts';

export interface LoweringOptions {
  fp16?: boolean;
  /** The most rows of the varying inputs that can be long. They decide what is computed in parts, or summed in fp32. */
  most?: Record<string, number>;
}

type NodeOf<Op extends ProgramNode['op']> = ProgramNode & { op: Op };

class Lowering {
  readonly graph: Graph;
  readonly #nodes: ProgramNode[];
  /** The nodes, with the most rows that they can have. */
  readonly #largest: ProgramNode[];
  readonly #outputs: number[];
  readonly #float: ElementType;
  readonly #mostNumbers: number;
  readonly #values = new Map<number, Value>();
  readonly #feeds = new Map<string, Value>();
  /** The nodes that depend on no input. They stay in fp32, in which onnxruntime computes them once, at loading. */
  readonly #fixed = new Set<number>();

  constructor({ name, nodes, outputs }: Program, { fp16, most }: LoweringOptions) {
    this.graph = new Graph(name);
    this.#nodes = nodes;
    this.#largest = withRows(nodes, (input) => most?.[input] ?? 1);
    this.#outputs = Object.values(outputs);
    this.#float = fp16 ? 'float16' : 'float32';
    this.#mostNumbers = LARGEST_BINDING / (fp16 ? 2 : 4);
    nodes.forEach(({ op, inputs }, id) => {
      if (op !== 'input' && inputs.every((input) => this.#fixed.has(input))) this.#fixed.add(id);
    });
  }

  /** A node that was fused into its reader is never asked for. */
  valueOf(id: number): Value {
    if (!this.#values.has(id)) this.#values.set(id, this.#lower(id));
    return this.#values.get(id)!;
  }

  #lower(id: number): Value {
    const node = this.#nodes[id];
    const { rows, columns } = node;
    const input = (position: number): Value => this.#operand(node.inputs[position], id);
    switch (node.op) {
      case 'input':
        return this.#feed(node.name, [rows, columns], node.indices ? 'int32' : 'float32');
      case 'constant':
        return this.graph.constant({ data: node.data, shape: [rows, columns] });
      case 'linear':
        return this.#feedForwardInParts(id, node) ?? linear(input(0), node.layer);
      case 'gelu':
      case 'relu': {
        const before = this.#nodes[node.inputs[0]];
        if (before.op !== 'linear' || this.#readersOf(node.inputs[0]) > 1) return input(0)[node.op]();
        return activated(this.#operand(before.inputs[0], id), before.layer, node.op);
      }
      case 'product':
        return product(input(0), input(1), node.groups, this.#grouped).reshape(-1, columns);
      case 'attention':
        return attention([0, 1, 2].map(input), node, {
          grouped: this.#grouped,
          bias: node.bias === undefined ? undefined : this.#feed(node.bias, [ANY, 1, ANY, ANY]),
          mostRows: node.inputs.map((operand) => this.#largest[operand].rows),
        });
      case 'norm':
        // The sum that it normalises may bring it along.
        input(0);
        return this.#values.get(id) ?? layerNorm(input(0), input(1), input(2), node.epsilon);
      case 'add':
        return this.#addAndNorm(id, node) ?? input(0).add(input(1));
      case 'rotate':
        return rotate(input(0), input(1), input(2));
      case 'gather':
        // To ONNX, −1 is the last row.
        return (node.padded ? padded(input(0)) : input(0)).gather(0, input(1)).reshape(-1, columns);
      case 'depthwise':
        return depthwise(input(0), input(2), node);
      case 'convolution':
        return this.#convolution(input(0), node);
      case 'pool':
        return input(0).reshape(-1, 4, columns)[node.by](1).reshape(-1, columns);
      case 'stack':
      case 'join':
        return concat([...node.inputs.keys()].map(input), node.op === 'stack' ? 0 : 1);
      case 'reshape':
        return input(0).reshape(-1, columns);
    }
  }

  /** In the type that `reader` computes in. */
  #operand(id: number, reader: number): Value {
    const value = this.valueOf(id);
    return value.type === 'float32' && !this.#fixed.has(reader) ? value.cast(this.#float) : value;
  }

  #feed(name: string, shape: Shape, type: ElementType = 'float32'): Value {
    if (!this.#feeds.has(name)) {
      this.#feeds.set(name, this.graph.input(name, shape, type).cast(type === 'float32' ? this.#float : type));
    }
    return this.#feeds.get(name)!;
  }

  #readersOf(id: number): number {
    return [...this.#nodes.flatMap(({ inputs }) => inputs), ...this.#outputs].filter((read) => read === id).length;
  }

  readonly #grouped: Grouping = (x, groups, rows) => {
    if (groups === 'objects') return this.#reshapedAsFed(x, OBJECTS_FEED, 2).reshape(0, -1, x.shape[1]);
    return x.reshape(...(typeof groups === 'number' ? [groups, -1] : [-1, groups[rows]]), x.shape[1]);
  };

  #reshapedAsFed(x: Value, feed: string, rank: number): Value {
    return x.op('Reshape', [this.#feed(feed, [rank], 'int64')], {}, { shape: new Array<number>(rank).fill(ANY) });
  }

  /** One dispatch for a sum and its norm. → the sum. */
  #addAndNorm(id: number, { inputs, rows, columns }: ProgramNode): Value | undefined {
    const reader = this.#nodes.findIndex((other) => other.op === 'norm' && other.inputs[0] === id);
    if (reader < 0 || inputs.some((input) => this.#nodes[input].rows !== rows)) return undefined;
    const norm = this.#nodes[reader] as NodeOf<'norm'>;
    const terms = inputs.map((input) => this.#operand(input, id).reshape(1, -1, columns));
    const constants = norm.inputs.slice(1).map((input) => this.#operand(input, id).reshape(-1));
    const results = [0, 1, 2, 3].map(() => ({ shape: [1, rows, columns], type: terms[0].type }));
    const attributes = { epsilon: { float: norm.epsilon } };
    const all = this.graph.node('com.microsoft.SkipLayerNormalization', [...terms, ...constants], attributes, results);
    this.#values.set(reader, all[0].reshape(-1, columns));
    return all[3].reshape(-1, columns);
  }

  /** Only for a feed-forward network whose hidden layer would not fit a binding, as SAM large's first ones at 1024. */
  #feedForwardInParts(id: number, last: NodeOf<'linear'>): Value | undefined {
    const hidden = this.#largest[last.inputs[0]];
    const parts = Math.ceil((hidden.rows * hidden.columns) / this.#mostNumbers);
    const first = this.#nodes[hidden.inputs[0]];
    if (parts <= 1 || hidden.op !== 'gelu' || first.op !== 'linear') return undefined;
    const x = this.#operand(first.inputs[0], id);
    return inParts(x, parts, (part) => linear(activated(part, first.layer, 'gelu'), last.layer));
  }

  #convolution(x: Value, { layer, grid, inside, kernel, stride, columns }: NodeOf<'convolution'>): Value {
    let maps = this.#reshapedAsFed(x, grid, 4).reshape(0, 0, 0, x.shape[1]);
    if (inside !== undefined) maps = maps.mul(this.#feed(inside, [ANY, ANY, ANY, 1]));
    const { weight, bias } = constantsOf(x, layer);
    const kernels = weight.reshape(columns, kernel, kernel, -1).permute(0, 3, 1, 2);
    const pads = [kernel >> 1, kernel >> 1, (kernel - 1) >> 1, (kernel - 1) >> 1];
    const attributes = { pads, strides: [stride, stride], group: x.shape[1] / kernels.shape[1] };
    return maps
      .permute(0, 3, 1, 2)
      .op('Conv', [kernels.cast(x.type), bias], attributes, { shape: [ANY, columns, ANY, ANY] })
      .permute(0, 2, 3, 1)
      .reshape(-1, columns);
  }
}

/** The bias has the type of `x`. The weight is fp32, so that it can be rearranged at loading. */
function constantsOf(x: Value, layer: Layer): { weight: Value; bias?: Value } {
  const { weight, bias } = layer.load();
  return {
    weight: x.graph.constant({ data: weight, shape: [layer.outputs, layer.inputs] }),
    bias: bias && x.graph.constant({ data: bias, shape: [layer.outputs] }).cast(x.type),
  };
}

function linear(x: Value, layer: Layer): Value {
  const { weight, bias } = constantsOf(x, layer);
  return x.op('Gemm', [weight.cast(x.type), bias], { transB: 1 }, { shape: [x.shape[0], layer.outputs] });
}

/** As a 1×1 convolution, since onnxruntime fuses an activation into that, and not into Gemm. The transposes cancel. */
function activated(x: Value, layer: Layer, activation: 'gelu' | 'relu'): Value {
  const { weight, bias } = constantsOf(x, layer);
  const maps = x.reshape(1, -1, 1, layer.inputs).permute(0, 3, 1, 2);
  const product = maps.conv(weight.reshape(layer.outputs, -1, 1, 1).cast(x.type), bias);
  return product[activation]().permute(0, 2, 3, 1).reshape(-1, layer.outputs);
}

function layerNorm(x: Value, gain: Value, shift: Value, epsilon: number): Value {
  return x.op('LayerNormalization', [gain.reshape(-1), shift.reshape(-1)], { axis: -1, epsilon: { float: epsilon } });
}

function rotate(x: Value, cos: Value, sin: Value): Value {
  const columns = x.shape[1];
  const attributes = { interleaved: 1, num_heads: 1, rotary_embedding_dim: columns };
  return x
    .reshape(1, -1, columns)
    .op('com.microsoft.RotaryEmbedding', [int64([0]), cos, sin], attributes)
    .reshape(-1, columns);
}

/** With a last row of zeros. Firefox cannot compile onnxruntime's Pad in fp16. */
function padded(x: Value): Value {
  const zeros = x.graph.constant(table([1, x.shape[1]], () => 0));
  return concat([x, zeros.cast(x.type)], 0);
}

function depthwise(x: Value, weights: Value, { width, kernel, columns }: NodeOf<'depthwise'>): Value {
  const maps = x.reshape(1, -1, width, columns).permute(0, 3, 1, 2);
  const kernels = weights.permute(1, 0).reshape(columns, 1, kernel, kernel);
  return maps.conv(kernels).permute(0, 2, 3, 1).reshape(-1, columns);
}

export function lower<Output extends string>(
  program: Program<Output>,
  options: LoweringOptions = {},
): OnnxModel & { outputs: Output[] } {
  const lowering = new Lowering(program, options);
  const named = Object.entries<number>(program.outputs).map(([name, id]) => [
    name,
    lowering.valueOf(id).cast('float32'),
  ]);
  return lowering.graph.finish(Object.fromEntries(named) as Record<Output, Value>);
}

/** On our kernels where the runtime has them, and else in fp16 where it has that. `exact` asks for fp32 throughout. */
export function loadProgram<Output extends string>(
  runtime: Runtime,
  program: Program<Output>,
  { exact = false, most }: Pick<LoweringOptions, 'most'> & { exact?: boolean } = {},
): Promise<Session<Output>> {
  if (runtime.kernels && !exact) return runtime.kernels.load(program);
  return runtime.load(lower(program, { most, fp16: runtime.hasFp16 && !exact }));
}

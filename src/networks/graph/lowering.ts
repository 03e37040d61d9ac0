/** Turns a program into ONNX nodes, for WebGPU and for reference runs in 32-bit floats. */
import type { OnnxModel, Runtime, Session } from '../../runtime/contract.ts';
import { countOf, type Groups, type Layer, type Program, type ProgramNode, withRows } from '../../runtime/program.ts';
import { ANY, concat, Graph, int64, type Value } from './graph.ts';

/** Of one tensor. WebGPU promises bindings of 128 MiB. */
const MOST_FLOATS = 2 ** 25;

export interface LoweringOptions {
  /** Computes linear layers in 16-bit floats. */
  halves?: boolean;
  /** The most rows of the varying inputs that can be long. Attention over them is computed in parts. */
  most?: Record<string, number>;
}

function linear(x: Value, layer: Layer, halves = false): Value {
  const { weight, bias } = layer.load();
  const type = halves ? 'float16' : 'float32';
  const operands = [
    { data: weight, shape: [layer.outputs, layer.inputs] },
    bias && { data: bias, shape: [layer.outputs] },
  ];
  const constants = operands.map((operand) => operand && x.graph.constant(operand).cast(type));
  return x
    .cast(type)
    .op('Gemm', constants, { transB: 1 }, { shape: [x.shape[0], layer.outputs] })
    .cast('float32');
}

/** Spelt out, because onnxruntime's fused MultiHeadAttention gives wrong numbers on SwiftShader's WebGPU. */
function attention([query, key, value]: Value[], heads: number, groups: Groups, [queries, keys]: number[]): Value {
  const parts = Math.ceil((heads * queries * keys) / countOf(groups, queries) / MOST_FLOATS);
  const inParts = (x: Value, axis: number, attend: (part: Value) => Value): Value => {
    if (parts === 1) return attend(x);
    const results = Array.from({ length: parts }, () => ({ shape: x.shape.with(axis, ANY), type: x.type }));
    return concat(x.graph.node('Split', [x], { axis, num_outputs: parts }, results).map(attend), axis);
  };
  if (heads === 1 && groups === 1)
    return inParts(query, 0, (part) => part.matMulTransposed(key).softmax().matMul(value));

  const byHead = (x: Value, rows: 'queries' | 'keys' = 'keys'): Value =>
    x.reshape(...(typeof groups === 'number' ? [groups, -1] : [-1, groups[rows]]), heads, x.shape[1] / heads);
  const [turnedKey, turnedValue] = [byHead(key).permute(0, 2, 3, 1), byHead(value).permute(0, 2, 1, 3)];
  return inParts(byHead(query, 'queries').permute(0, 2, 1, 3), 2, (part) =>
    part.matMul(turnedKey).softmax().matMul(turnedValue),
  )
    .permute(0, 2, 1, 3)
    .reshape(-1, value.shape[1]);
}

function depthwise(x: Value, weights: Value, width: number, kernel: number): Value {
  const channels = x.shape[1];
  const maps = x.permute(1, 0).reshape(1, channels, -1, width);
  return maps
    .conv(weights.permute(1, 0).reshape(channels, 1, kernel, kernel))
    .reshape(channels, -1)
    .permute(1, 0);
}

/** One dispatch for both. → the normalised sum, and the sum. */
function addAndNorm([x, y]: Value[], norm: ProgramNode, nodes: ProgramNode[]): Value[] {
  const { epsilon, columns } = norm as ProgramNode & { op: 'norm' };
  const terms = norm.inputs
    .slice(1)
    .map((id) => ({ data: (nodes[id] as ProgramNode & { op: 'constant' }).data, shape: [columns] }));
  const operands = [x.reshape(1, -1, columns), y.reshape(1, -1, columns), ...terms];
  const results = [0, 1, 2, 3].map(() => ({ shape: [1, ...x.shape], type: x.type }));
  const [normed, , , sum] = x.graph.node(
    'com.microsoft.SkipLayerNormalization',
    operands,
    { epsilon: { float: epsilon } },
    results,
  );
  return [normed, sum].map((value) => value.reshape(-1, columns));
}

function lowerNode(graph: Graph, node: ProgramNode, inputs: Value[], mostRows: number[], halves?: boolean): Value {
  const [[x, y, z], { rows, columns }] = [inputs, node];
  switch (node.op) {
    case 'input':
      return graph.input(node.name, [rows, columns], node.indices ? 'int32' : 'float32');
    case 'constant':
      return graph.constant({ data: node.data, shape: [rows, columns] });
    case 'linear':
      return linear(x, node.layer, halves);
    case 'product':
      return x.matMulTransposed(y);
    case 'attention':
      return attention(inputs, node.heads, node.groups, mostRows);
    case 'norm':
      return x.op('LayerNormalization', [y.reshape(-1), z.reshape(-1)], { axis: -1, epsilon: { float: node.epsilon } });
    case 'gelu':
    case 'relu':
      return x[node.op]();
    case 'add':
      return x.add(y);
    case 'rotate': {
      const how = { interleaved: 1, num_heads: 1, rotary_embedding_dim: columns };
      return x
        .reshape(1, -1, columns)
        .op('com.microsoft.RotaryEmbedding', [int64([0]), y, z], how)
        .reshape(-1, columns);
    }
    case 'gather':
      // To ONNX, −1 is the last row.
      return (node.padded ? x.pad([0, 0], [1, 0]) : x).gather(0, y).reshape(-1, columns);
    case 'depthwise':
      return depthwise(x, z, node.width, node.kernel);
    case 'pool':
      return x.reshape(-1, 4, columns).max(1).reshape(-1, columns);
    case 'stack':
      return concat(inputs, 0);
    case 'join':
      return concat(inputs, 1);
    case 'reshape':
      return x.reshape(-1, columns);
  }
}

export function lower<Output extends string>(
  { name, nodes, outputs }: Program<Output>,
  { halves, most }: LoweringOptions = {},
): OnnxModel & { outputs: Output[] } {
  const [graph, values]: [Graph, Value[]] = [new Graph(name), []];
  const largest = withRows(nodes, (input) => most?.[input] ?? 1);
  nodes.forEach((node, id) => {
    if (values[id]) return;
    const inputs = node.inputs.map((input) => values[input]);
    const norm = nodes.findIndex((other) => other.op === 'norm' && other.inputs[0] === id);
    if (node.op === 'add' && norm >= 0 && node.inputs.every((input) => nodes[input].rows === node.rows)) {
      [values[norm], values[id]] = addAndNorm(inputs, nodes[norm], nodes);
    } else {
      const mostRows = node.inputs.map((input) => largest[input].rows);
      values[id] = lowerNode(graph, node, inputs, mostRows, halves);
    }
  });
  const named = Object.entries<number>(outputs).map(([output, id]) => [output, values[id]]);
  return graph.finish(Object.fromEntries(named) as Record<Output, Value>);
}

/** On our kernels where the runtime has them, unless `exact` asks for 32-bit floats throughout. */
export function loadProgram<Output extends string>(
  runtime: Runtime,
  program: Program<Output>,
  { exact = false, ...options }: LoweringOptions & { exact?: boolean } = {},
): Promise<Session<Output>> {
  return runtime.kernels && !exact ? runtime.kernels.load(program) : runtime.load(lower(program, options));
}

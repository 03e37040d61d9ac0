import type { OnnxModel } from '../../runtime/contract.ts';
import { elementCount, type HostTensor } from '../../runtime/tensor.ts';
import { type ElementType, type NodeRecord, type Port, typeOf, writeOnnx } from './onnx-writer.ts';
import type { Shape } from './shapes.ts';
import { type NodeAttributes, type NodeSink, type Operand, type Result, Value } from './value.ts';

export { ANY, type Shape, type Window } from './shapes.ts';
export { concat, int64, table, Value, type Operand } from './value.ts';

/**
 * Builds an ONNX model from named weights, for the shape at hand:
 *
 *     const graph = new Graph('stem');
 *     const y = graph.input('x', [1, 3, 32, 32]).conv(weight, bias).relu();
 *     const session = await runtime.load(graph.finish({ y }));
 */
export class Graph implements NodeSink {
  readonly #name: string;
  readonly #nodes: NodeRecord[] = [];
  readonly #inputs: Port[] = [];
  readonly #constants = new Map<HostTensor, Value>();
  #values = 0;

  constructor(name: string) {
    this.#name = name;
  }

  /** A side may be ANY. */
  input(name: string, shape: Shape, type: ElementType = 'float32'): Value {
    this.#inputs.push({ name, shape, type });
    return new Value(this, name, { shape, type });
  }

  constant(operand: Operand): Value {
    if (operand instanceof Value) return operand;
    const tensor = typeof operand === 'number' ? { data: Float32Array.of(operand), shape: [] } : operand;
    const { data, shape } = tensor;
    if (data.length !== elementCount(shape)) throw new Error(`${data.length} numbers do not make a shape [${shape}].`);
    const value = this.#constants.get(tensor) ?? this.#value('constant', { shape, type: typeOf(data) });
    this.#constants.set(tensor, value);
    return value;
  }

  node(op: string, inputs: (Operand | undefined)[], attributes: NodeAttributes, results: Result[]): Value[] {
    const given = inputs.slice(0, inputs.findLastIndex((input) => input !== undefined) + 1);
    const names = given.map((input) => (input === undefined ? '' : this.constant(input).name));
    const values = results.map((result) => this.#value(op, result));
    this.#nodes.push({ op, inputs: names, outputs: values.map(({ name }) => name), attributes });
    return values;
  }

  /** Keeps only what the outputs depend on, inputs included, so one graph can be finished in several ways. */
  finish<Output extends string>(outputs: Record<Output, Value>): OnnxModel & { outputs: Output[] } {
    const named = Object.entries<Value>(outputs);
    const clash = this.#inputs.find(({ name }) => name in outputs);
    if (clash) throw new Error(`"${clash.name}" is both an input and an output of "${this.#name}".`);
    const needed = new Set(Object.keys(outputs));
    const nodes = this.#endingIn(named)
      .reverse()
      .filter((node) => {
        if (!node.outputs.some((name) => needed.has(name))) return false;
        for (const name of node.inputs) needed.add(name);
        return true;
      });
    const constants = [...this.#constants].map(([tensor, { name }]) => [name, tensor] as const);
    const model = writeOnnx({
      name: this.#name,
      nodes: nodes.reverse(),
      constants: new Map(constants.filter(([name]) => needed.has(name))),
      inputs: this.#inputs.filter(({ name }) => needed.has(name)),
      outputs: named.map(([name, { type }]) => ({ name, type })),
    });
    return { ...model, outputs: Object.keys(outputs) as Output[] };
  }

  /** The nodes, with results under their outputs' names. A copy is the last resort: WebGPU has none for indices. */
  #endingIn(outputs: [name: string, value: Value][]): NodeRecord[] {
    const computed = new Set(this.#nodes.flatMap((node) => node.outputs));
    const renamed = new Map<string, string>();
    const copies: NodeRecord[] = [];
    for (const [name, value] of outputs) {
      if (computed.delete(value.name)) renamed.set(value.name, name);
      else copies.push({ op: 'Identity', inputs: [value.name], outputs: [name], attributes: {} });
    }
    const rename = (names: string[]): string[] => names.map((name) => renamed.get(name) ?? name);
    return [...this.#nodes, ...copies].map((node) => ({
      ...node,
      inputs: rename(node.inputs),
      outputs: rename(node.outputs),
    }));
  }

  #value(origin: string, result: Result): Value {
    return new Value(this, `${origin}_${this.#values++}`, result);
  }
}

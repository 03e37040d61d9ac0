import type { OnnxModel, Runtime, Session } from '../../runtime/contract.ts';
import type { HostTensor, Tensor } from '../../runtime/tensor.ts';
import { Graph, type Shape, type Value } from '../graph/graph.ts';
import type { ElementType } from '../graph/onnx-writer.ts';

export type Values<Name extends string = string> = Record<Name, Value>;

/** What a stage needs to know of an input. An earlier stage's output is one. */
export interface InputSpec {
  shape: Shape;
  type?: ElementType;
}

export interface GraphPart<Output extends string = string> {
  /** The outputs' shapes, for the parts that read them. */
  readonly outputs: Record<Output, InputSpec>;
  /** Only the feeds that the graph uses are needed. The caller releases the results. */
  run(feeds: Record<string, Tensor | HostTensor | undefined>): Promise<Record<Output, Tensor>>;
}

/** Lets an output have the name of an input, as the next value of a state does. */
const OUTPUT = 'next_';

function mapEntries<From, To>(
  record: Record<string, From>,
  change: (name: string, value: From) => [string, To],
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => change(name, value)));
}

/** The graphs of one network. Adding them checks the weights, and needs no runtime. */
export class GraphParts {
  readonly #network: string;
  readonly #waiting: (OnnxModel & { outputs: string[] })[] = [];
  readonly #sessions: Session[] = [];

  constructor(network: string) {
    this.#network = network;
  }

  add<Input extends string, Output extends string>(
    name: string,
    inputs: Record<Input, InputSpec>,
    describe: (inputs: Values<Input>) => Values<Output>,
  ): GraphPart<Output> {
    const graph = new Graph(`${this.#network} ${name}`);
    const values = mapEntries<InputSpec, Value>(inputs, (key, port) => [key, graph.input(key, port.shape, port.type)]);
    const outputs = describe(values as Values<Input>);
    const index =
      this.#waiting.push(graph.finish(mapEntries<Value, Value>(outputs, (key, value) => [OUTPUT + key, value]))) - 1;
    return this.#stage(
      index,
      mapEntries<Value, InputSpec>(outputs, (key, { shape, type }) => [key, { shape, type }]),
    );
  }

  /** Once, after the last `add`. */
  async load(runtime: Runtime): Promise<void> {
    try {
      while (this.#waiting.length > 0) this.#sessions.push(await runtime.load(this.#waiting.shift()!));
    } catch (error) {
      await this.dispose();
      throw error;
    }
  }

  async dispose(): Promise<void> {
    for (const session of this.#sessions.splice(0)) await session.dispose();
  }

  /** Apart from `add`, so that the closure does not keep the graph's weights alive. */
  #stage(index: number, outputs: Record<string, InputSpec>): GraphPart {
    return {
      outputs,
      run: async (feeds) =>
        mapEntries(await this.#sessions[index].run(feeds), (key, tensor) => [key.slice(OUTPUT.length), tensor]),
    };
  }
}

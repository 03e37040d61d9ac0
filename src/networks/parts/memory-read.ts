/** The top-k memory read of STCN and its successors, for a memory of any length. */
import { type Tensor, TensorScope } from '../../runtime/tensor.ts';
import type { FrameFeatures, KeyValueBank } from '../contract.ts';
import { ANY, concat, int64, table, type Value } from '../graph/graph.ts';
import { eachObject } from './each-object.ts';
import type { InputSpec, GraphPart, GraphParts, Values } from './graph-parts.ts';
import { topK, topKPadding } from './top-k.ts';

/** Query positions are matched so many at a time, which bounds the similarity matrix in memory. */
const QUERY_ROWS = 512;

/** From a run of query positions to their similarity with every memory element, [rows, N]. */
type Similarity = (rows: (feature: Value) => Value) => Value;

/** STCN: −‖k − q‖² / √C, but for a term that is the same for all elements. */
function euclidean({ keys, key }: Values): Similarity {
  const scale = key.shape[1] ** -0.5;
  const norms = keys.square().sum(1).reshape(1, -1).mul(scale);
  return (rows) =>
    rows(key)
      .mul(2 * scale)
      .matMulTransposed(keys)
      .sub(norms);
}

/** XMem: −s · Σ e (k − q)² / √C, with the memory's shrinkage s and the query's selection e. */
function anisotropic({ keys, shrinkage, key, selection }: Values): Similarity {
  const memory = concat([keys, keys.square()], 1);
  const scale = shrinkage.reshape(1, -1).mul(key.shape[1] ** -0.5);
  const query = concat([selection.mul(key).mul(2), selection.neg()], 1);
  const norms = selection.mul(key.square()).sum(1);
  return (rows) => rows(query).matMulTransposed(memory).sub(rows(norms)).mul(scale);
}

export class MemoryRead {
  readonly #affinity: GraphPart;
  readonly #usage: GraphPart<'usage'>;
  readonly #readout: GraphPart<'readout'>;

  /** `frame` has `key` [hw, C], and `selection` if the similarity is anisotropic. */
  constructor(graphParts: GraphParts, frame: Record<string, InputSpec>, valueWidth: number) {
    const [positions, keyWidth] = frame.key.shape;
    const runs = Array.from({ length: Math.ceil(positions / QUERY_ROWS) }, (_, run) => run);
    const memory: Record<string, InputSpec> = {
      keys: { shape: [ANY, keyWidth] },
      shrinkage: { shape: [ANY, 1] },
      topK: { shape: [1], type: 'int64' },
      padding: { shape: [4], type: 'int64' },
    };

    this.#affinity = graphParts.add('affinity', { ...frame, ...memory }, (inputs) => {
      const similarityOf = ('selection' in frame ? anisotropic : euclidean)(inputs);
      const outputs: Values = {};
      for (const run of runs) {
        const similarity = similarityOf((feature) => feature.slice(0, run * QUERY_ROWS, (run + 1) * QUERY_ROWS));
        const { values, indices } = topK(similarity, inputs.topK, inputs.padding);
        outputs[`affinity${run}`] = values.softmax();
        outputs[`indices${run}`] = indices;
      }
      return outputs;
    });

    // A graph of its own, because indices that are both used and returned would pass through the CPU.
    this.#usage = graphParts.add('usage', { ...this.#affinity.outputs, ...memory }, ({ keys, ...chosen }) => {
      const nothing = keys.sum(1).mul(0).reshape(1, -1);
      const received = runs.map((run) => {
        const affinity = chosen[`affinity${run}`];
        const blank = nothing.add(table([affinity.shape[0], 1], () => 0));
        return blank.op('ScatterElements', [chosen[`indices${run}`], affinity], { axis: 1 }).sum(0);
      });
      return { usage: received.reduce((sum, part) => sum.add(part)).reshape(-1) };
    });

    const inputs: Record<string, InputSpec> = { ...this.#affinity.outputs, values: { shape: [ANY, valueWidth] } };
    this.#readout = graphParts.add('readout', inputs, ({ values, ...chosen }) => {
      const parts = runs.map((run) =>
        chosen[`affinity${run}`].reshape(0, 1, -1).matMul(values.gather(0, chosen[`indices${run}`])),
      );
      return { readout: concat(parts, 0).reshape(positions, valueWidth) };
    });
  }

  /** All objects share one affinity. Each readout is [hw, V]. */
  async run(
    frame: FrameFeatures,
    bank: KeyValueBank,
    wanted: number,
  ): Promise<{ readouts: { readout: Tensor }[]; usage: Tensor }> {
    using scope = new TensorScope();
    const { keys, shrinkage } = bank;
    const count = Math.min(wanted, keys.shape[0]);
    const sizes = { topK: int64([count]), padding: topKPadding(keys.shape[0], count) };
    const chosen = scope.own(await this.#affinity.run({ ...frame, keys, shrinkage, ...sizes }));
    const { usage } = scope.own(await this.#usage.run({ ...chosen, keys }));
    const readouts = await eachObject(bank.values, (values) => this.#readout.run({ ...chosen, values }));
    return { readouts, usage: usage.retain() };
  }
}

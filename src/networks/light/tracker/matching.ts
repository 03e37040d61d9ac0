/** The tracker's search for similar keys, which all objects share. */
import type { Size } from '../../../base/geometry.ts';
import type { Runtime } from '../../../runtime/contract.ts';
import type { Tensor } from '../../../runtime/tensor.ts';
import { ANY, Graph, int64, table, type Value } from '../../graph/graph.ts';
import { topK, topKPadding } from '../../parts/top-k.ts';
import { KEY_CHANNELS } from '../frame-head.ts';

export const TOP_K = 16;
/** For each squared patch between a match in the previous frame and its query: things move little between frames. */
const DISTANCE_PENALTY = 0.005;

/** The references alone, the whole of memory, or the previous frame. */
export type MatchSource = 'given' | 'remembered' | 'last';
type Matched<S extends MatchSource, T = Tensor> = Record<`${S}Similarity` | `${S}Index`, T>;
type MemoryMatches<T = Tensor> = Matched<'given' | 'remembered', T> & { usage: T };

/** Results are the caller's. */
export interface KeyMatching {
  memory(key: Tensor, keys: Tensor, referenceElements: number, topK: number): Promise<MemoryMatches>;
  previous(key: Tensor, previousKey: Tensor): Promise<Matched<'last'>>;
  dispose(): Promise<void>;
}

/** `sharpness` turns similarities into the affinity that `usage` adds up. */
export async function loadMatching(runtime: Runtime, grid: Size, sharpness: number): Promise<KeyMatching> {
  const [first, second] = [new Graph('light-match-memory'), new Graph('light-match-previous')];
  const memory = await runtime.load(first.finish(matchMemory(first, grid, sharpness)));
  const previous = await runtime.load(second.finish(matchPrevious(second, grid)));
  return {
    memory: (key, keys, references, count) =>
      memory.run({
        key,
        keys,
        elements: table([], () => keys.shape[0]),
        referenceElements: int64([references]),
        topK: int64([count]),
        givenPadding: topKPadding(references, TOP_K),
        rememberedPadding: topKPadding(keys.shape[0], count),
      }),
    previous: (key, previousKey) => previous.run({ key, previousKey }),
    async dispose() {
      await Promise.all([memory.dispose(), previous.dispose()]);
    },
  };
}

function matchMemory(graph: Graph, { width, height }: Size, sharpness: number): MemoryMatches<Value> {
  const key = graph.input('key', [width * height, KEY_CHANNELS]);
  const similarity = key.matMulTransposed(graph.input('keys', [ANY, KEY_CHANNELS]));
  const references = similarity.op('Slice', [int64([0]), graph.input('referenceElements', [1], 'int64'), int64([1])]);
  const given = topK(references, TOP_K, graph.input('givenPadding', [4], 'int64'));
  const remembered = topK(
    similarity,
    graph.input('topK', [1], 'int64'),
    graph.input('rememberedPadding', [4], 'int64'),
  );
  const affinity = remembered.values.mul(sharpness).softmax();
  const numbers = graph.constant(0).op('Range', [graph.input('elements', []), 1], {}, { shape: [ANY] });
  const targets = remembered.indices.reshape(-1);
  return {
    givenSimilarity: given.values,
    givenIndex: given.indices,
    rememberedSimilarity: remembered.values,
    rememberedIndex: remembered.indices,
    usage: numbers.mul(0).op('ScatterElements', [targets, affinity.reshape(-1)], { reduction: 'add' }),
  };
}

function matchPrevious(graph: Graph, { width, height }: Size): Matched<'last', Value> {
  const patches = width * height;
  const penalty = table([patches, patches], (i) => {
    const [a, b] = [Math.floor(i / patches), i % patches];
    const [down, across] = [Math.floor(a / width) - Math.floor(b / width), (a % width) - (b % width)];
    return -DISTANCE_PENALTY * (down ** 2 + across ** 2);
  });
  const [key, previous] = ['key', 'previousKey'].map((name) => graph.input(name, [patches, KEY_CHANNELS]));
  const { values, indices } = key.op('Gemm', [previous, penalty], { transB: 1 }, { shape: penalty.shape }).topK(TOP_K);
  return { lastSimilarity: values, lastIndex: indices };
}

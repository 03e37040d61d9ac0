import { expect, test } from 'vitest';
import { ANY, Graph, int64 } from '../../../src/networks/graph/graph.ts';
import { topK, topKPadding } from '../../../src/networks/parts/top-k.ts';
import { runtime } from '../../support/runtime.ts';

test.each([
  [30, 30],
  [97, 16],
  [9001, 30],
])('two stages find in a row of %i what sorting finds, for k = %i', async (length, count) => {
  const graph = new Graph('top-k');
  const [x, k, padding] = [graph.input('x', [2, ANY]), graph.input('k', [1], 'int64'), graph.input('p', [4], 'int64')];
  const session = await runtime.load(graph.finish(topK(x, k, padding)));
  // In the second row the best all lie in the last groups.
  const rows = [(i) => Math.sin(i * i + 1), (i) => i - 1e4].map((at) => Float32Array.from({ length }, (_, i) => at(i)));
  const data = Float32Array.from(rows.flatMap((row) => [...row]));
  const found = await session.run({
    x: { data, shape: [2, length] },
    k: int64([count]),
    p: topKPadding(length, count),
  });
  const best = rows.map((row) => [...row.keys()].sort((a, b) => row[b] - row[a]).slice(0, count));
  expect([...(await found.indices.read())]).toEqual(best.flat());
  expect([...(await found.values.read())]).toEqual(best.flatMap((indices, row) => indices.map((i) => rows[row][i])));
});

import { expect, test } from 'vitest';
import { Graph, table } from '../../../src/networks/graph/graph.ts';
import { LARGEST_BINDING } from '../../../src/networks/graph/lowered-attention.ts';
import { lower } from '../../../src/networks/graph/lowering.ts';
import { Matrix, programOf, VARYING } from '../../../src/networks/graph/matrix.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { graphCases } from '../../support/graph-cases.ts';
import { layer, noise } from '../../support/kernel-cases.ts';
import { runtime } from '../../support/runtime.ts';

graphCases(runtime);

test('shapes that do not fit fail while the graph is written', () => {
  const x = new Graph('wrong').input('x', [2, 3]);
  expect(() => x.add(table([2], () => 0))).toThrow('do not broadcast');
  expect(() => x.matMul(x)).toThrow('Cannot multiply');
  expect(() => x.reshape(4, -1)).toThrow('Cannot reshape');
});

test('the self-test passes a sound runtime, and fails one whose products or attention return zeros', async () => {
  await selfTest().verify(runtime);
  for (const output of ['query', 'attended']) {
    async function load(model) {
      const session = await runtime.load(model);
      async function run(feeds) {
        const outputs = await session.run(feeds);
        (await outputs[output].read()).fill(0);
        return outputs;
      }
      return { ...session, run };
    }
    await expect(selfTest().verify({ load })).rejects.toThrow('wrong answer');
  }
});

test('a feed-forward network whose hidden layer could outgrow a binding is computed in parts, to the same result', async () => {
  const y = Matrix.input('x', VARYING, 16).linear(layer(16, 64)).gelu().linear(layer(64, 16));
  const fitting = LARGEST_BINDING / 4 / 64;
  const models = [fitting, fitting + 1].map((rows) => lower(programOf('case', { y }), { most: { x: rows } }));
  expect(models.map(({ bytes }) => Buffer.from(bytes).includes('Split'))).toEqual([false, true]);
  const [whole, inParts] = await Promise.all(
    models.map(async (model) => {
      const session = await runtime.load(model);
      using result = (await session.run({ x: { data: noise('x', 7 * 16), shape: [7, 16] } })).y;
      await session.dispose();
      return await result.read();
    }),
  );
  expect([...inParts]).toEqual([...whole].map((value) => expect.closeTo(value, 5)));
});

/** Each kernel against onnxruntime's 32-bit floats, at the sizes in use and at awkward ones. */
import { describe, expect, test } from 'vitest';
import { loadProgram } from '../../../src/networks/graph/lowering.ts';
import { Matrix, programOf, VARYING } from '../../../src/networks/graph/matrix.ts';
import { Heap } from '../../../src/runtime/cpu/heap.ts';
import { errorOn, layer, noise } from '../../support/kernel-cases.ts';
import { runtime } from '../../support/runtime.ts';

const errorOf = errorOn.bind(undefined, runtime);

describe('matrix products', () => {
  test.each([
    [784, 384, 1536],
    [196, 3072, 768],
    [1031, 196, 96],
    [3137, 16, 4],
    [1, 256, 32],
    [7, 4, 12],
  ])('a linear layer on %i rows, from %i to %i', async (rows, inputs, outputs) => {
    expect(await errorOf((x) => x.linear(layer(inputs, outputs)), [[rows, inputs]])).toBeLessThan(2e-3);
  });

  test('no sum overflows when a row and a column point the same way', async () => {
    const ones = { inputs: 3072, outputs: 8, load: () => ({ weight: new Float32Array(8 * 3072).fill(1) }) };
    expect(
      await errorOf(
        (x) => x.linear(ones),
        [[4, 3072]],
        1,
        (x) => x.fill(1e4),
      ),
    ).toBeLessThan(2e-3);
  });

  test('one huge channel does not drown the others, and a row of zeros gives the bias', async () => {
    const spiked = (x) => x.map((value, i) => (i < 384 ? 0 : i % 384 === 5 ? 300 : value));
    expect(await errorOf((x) => x.linear(layer(384, 384)), [[9, 384]], 1, spiked)).toBeLessThan(2e-3);
  });

  test('the product of two activations', async () => {
    const shapes = [
      [12_544, 32],
      [4, 32],
    ];
    expect(await errorOf((x, y) => x.product(y), shapes)).toBeLessThan(5e-3);
  });
});

test.each([
  { queries: 1600, keys: 6400, width: 192, values: 192, heads: 2, groups: { queries: 16, keys: 64 } },
  { queries: 12_544, keys: 12_544, width: 96, values: 96, heads: 1, groups: 196 },
  { queries: 784, keys: 3136, width: 384, values: 384, heads: 4, groups: 196 },
  { queries: 196, keys: 784, width: 768, values: 768, heads: 8, groups: 4 },
  { queries: 784, keys: 2416, width: 256, values: 64, heads: 1, groups: 1 },
  { queries: 20, keys: 28_736, width: 256, values: 64, heads: 1, groups: 1 },
  { queries: 577, keys: 577, width: 384, values: 384, heads: 6, groups: 1 },
  { queries: 4096, keys: 9, width: 128, values: 128, heads: 8, groups: 1 },
])(
  'attention of $queries queries to $keys keys, in $groups groups',
  async ({ queries, keys, width, values, ...how }) => {
    const shapes = [
      [queries, width],
      [keys, width],
      [keys, values],
    ];
    expect(await errorOf((query, key, value) => query.attend(key, value, how), shapes)).toBeLessThan(0.01);
  },
);

const GRID = { width: 13, height: 10 };

test.each<[string, (...inputs: Matrix[]) => Matrix, number[][], number]>([
  ['norm', (x) => x.norm(noise('g', 384), noise('s', 384), 1e-6), [[101, 384]], 1e-5],
  ['norm of four columns', (x) => x.norm(undefined, undefined, 1e-6), [[1001, 4]], 1e-4],
  [
    'norm of a sum',
    (x, y) => ((sum) => sum.norm(noise('g', 96), noise('s', 96), 1e-6).add(sum))(x.add(y)),
    [
      [70, 96],
      [70, 96],
    ],
    1e-5,
  ],
  ['gelu', (x) => x.gelu(), [[33, 1536]], 1e-4],
  ['relu', (x) => x.relu(), [[33, 2048]], 1e-7],
  [
    'add',
    (x, y, row) => x.add(y).add(row),
    [
      [130, 256],
      [130, 256],
      [1, 256],
    ],
    1e-6,
  ],
  [
    'rotate',
    (x, cos, sin) => x.rotate(cos, sin),
    [
      [130, 256],
      [130, 128],
      [130, 128],
    ],
    1e-6,
  ],
  ['pool', (x) => x.pool(), [[3136, 192]], 1e-7],
  ['mean pool', (x) => x.pool('mean'), [[3136, 192]], 1e-7],
  ['gather', (x) => x.gather(Int32Array.of(3, -1, 0, 0, 4, 2), 2), [[5, 8]], 1e-7],
  [
    'stack and join',
    (x, y) => Matrix.stack([Matrix.join([x, x.relu()]), y]),
    [
      [131, 256],
      [70, 512],
    ],
    1e-7,
  ],
  ['reshape', (x) => x.relu().reshape(64).gelu().reshape(512), [[130, 256]], 1e-4],
  ['conv', (x) => x.conv(layer(144, 64), GRID, { kernel: 3, stride: 2 }), [[130, 16]], 2e-3],
  ['depthwise', (x) => x.depthwise(layer(49, 256), GRID), [[130, 256]], 1e-5],
])('%s', async (_, describe, shapes, tolerance) => {
  expect(await errorOf(describe, shapes, 12)).toBeLessThan(tolerance);
});

test('rows may differ from run to run, and a wrong or missing input is named', async () => {
  const session = await loadProgram(runtime, programOf('rows', { y: Matrix.input('x', VARYING, 4).relu() }));
  for (const rows of [1, 700, 3]) {
    const data = noise('x', 4 * rows);
    using y = (await session.run({ x: { data, shape: [rows, 4] } })).y;
    expect([y.shape, await y.read()]).toEqual([[rows, 4], data.map((value) => Math.max(0, value))]);
  }
  await expect(session.run({ x: { data: new Float32Array(6), shape: [6] } })).rejects.toThrow('cannot have 6 numbers');
  await expect(session.run({})).rejects.toThrow('"x" of "rows" is missing');
});

test('programs share one packed copy of a layer, until the last is disposed of', async () => {
  let loads = 0;
  const shared = { ...layer(8, 8), load: () => (loads++, layer(8, 8).load()) };
  const load = () => loadProgram(runtime, programOf('shared', { y: Matrix.input('x', 1, 8).linear(shared) }));
  const sessions = [await load(), await load()];
  expect(loads).toBe(1);
  for (const session of sessions) await session.dispose();
  await (await load()).dispose();
  expect(loads).toBe(2);
});

test('the heap uses a freed gap again only for what fits in it', () => {
  const heap = new Heap();
  const [first] = [heap.allocate(100), heap.allocate(64)];
  heap.free(first);
  expect([heap.allocate(129), heap.allocate(128), heap.peak]).toEqual([192, 0, 384]);
});

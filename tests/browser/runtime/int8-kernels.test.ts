/** The 8-bit kernels against onnxruntime's 32-bit floats. They run here since Node 20 has no relaxed SIMD. */
import { expect, test } from 'vitest';
import { assetsAt } from '../../../src/engine/loaded-models.ts';
import { inInt8 } from '../../../src/networks/graph/layers.ts';
import { Matrix, programOf } from '../../../src/networks/graph/matrix.ts';
import { restoreSam, SAM_FILE } from '../../../src/networks/sam/shipped-weights.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { readSafetensors } from '../../../src/networks/weights/safetensors.ts';
import { CpuBackend } from '../../../src/runtime/cpu/cpu-backend.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { errorOn, layer, noise } from '../../support/kernel-cases.ts';
import { withInt8 } from '../../support/with-int8.ts';
import { expectSameAsFloats } from '../../support/sam-cases.ts';

const runtime = await openRuntime('wasm', selfTest());
const errorOf = errorOn.bind(undefined, runtime);

test.each([
  [784, 384, 1536],
  [196, 3072, 768],
  [577, 1536, 384],
  [2417, 64, 256],
  [1, 256, 2044],
])('a layer on %i rows, from %i to %i, is in 8 bits', async (rows, inputs, outputs) => {
  const error = await errorOf((x) => x.linear(inInt8(layer(inputs, outputs))), [[rows, inputs]]);
  expect(error).toBeGreaterThan(2e-3);
  expect(error).toBeLessThan(0.02);
});

test('one whose depth is no multiple of 64 stays in 16 bits', async () => {
  expect(await errorOf((x) => x.linear(inInt8(layer(96, 192))), [[130, 96]])).toBeLessThan(2e-3);
});

test('an int8 and an exact layer may read the same rows', async () => {
  const both = (x) => Matrix.join([x.linear(inInt8(layer(128, 256))), x.linear(layer(128, 256))]);
  expect(await errorOf(both, [[70, 128]])).toBeLessThan(0.02);
});

test.each<[string, (value: number, i: number) => number]>([
  ['equal numbers', () => 1e4],
  ['noise', (value) => value],
  ['one huge channel', (value, i) => (i % 3072 === 5 ? 300 : value)],
])('no sum overflows when a row and a column are the same %s, or opposed', async (_, shape) => {
  const row = noise('r', 3072).map(shape);
  const weight = Float32Array.from({ length: 8 * 3072 }, (_, i) => (i < 4 * 3072 ? 1 : -1) * row[i % 3072]);
  const same = inInt8({ inputs: 3072, outputs: 8, load: () => ({ weight }) });
  expect(
    await errorOn(
      withInt8(runtime, 16),
      (x) => x.linear(same),
      [[1, 3072]],
      1,
      () => row,
    ),
  ).toBeLessThan(0.02);
});

test('sums in 16 bits and in 32 give the very same numbers', async () => {
  const y = Matrix.input('x', 70, 384).linear(inInt8(layer(384, 388)));
  const [narrow, wide] = await Promise.all(
    ([16, 32] as const).map(async (bits) => {
      const session = await new CpuBackend(runtime, 0, bits).load(programOf('case', { y }));
      using result = (await session.run({ x: { data: noise('x', 70 * 384), shape: [70, 384] } })).y;
      return await result.read();
    }),
  );
  expect(new Set(wide).size).toBeGreaterThan(1000);
  expect(narrow).toEqual(wide);
});

test('a row of zeros gives the bias', async () => {
  expect(await errorOf((x) => x.linear(inInt8(layer(384, 384))), [[5, 384]], 0)).toBe(0);
});

test.each([
  { queries: 784, keys: 2417, width: 256, values: 64, heads: 1 },
  { queries: 577, keys: 577, width: 384, values: 384, heads: 6 },
])('attention of $queries queries to $keys keys', async ({ queries, keys, width, values, heads }) => {
  const shapes = [
    [queries, width],
    [keys, width],
    [keys, values],
  ];
  const error = await errorOf((query, key, value) => query.attend(key, value, { heads, int8: true }), shapes, 0.6);
  // Scores spread by 2, so 1.5% of them moves each weight by 3%, and more in the worst row.
  expect(error).toBeLessThan(0.08);
});

test('without relaxed SIMD, an int8 layer is in 16 bits', async () => {
  expect(await errorOn(withInt8(runtime, 'none'), (x) => x.linear(inInt8(layer(384, 384))), [[70, 384]])).toBeLessThan(
    2e-3,
  );
});

test('SAM has the masks of 32-bit floats, with logits that differ more than in 16 bits', async () => {
  const file = await assetsAt(new URL('/models/', location.href).href)(SAM_FILE);
  await expectSameAsFloats(runtime, runtime, restoreSam(readSafetensors(SAM_FILE, file)), 160, 0.25);
});

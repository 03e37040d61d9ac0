/** The 8-bit kernels against onnxruntime's 32-bit floats. They run here since Node 20 has no relaxed SIMD. */
import { expect, test } from 'vitest';
import { assetsAt } from '../../../src/engine/loaded-models.ts';
import { rough } from '../../../src/networks/graph/layers.ts';
import { Matrix } from '../../../src/networks/graph/matrix.ts';
import { restoreSam, SAM_FILE } from '../../../src/networks/sam/shipped-weights.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { readSafetensors } from '../../../src/networks/weights/safetensors.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { errorOn, layer, noise } from '../../support/kernel-cases.ts';
import { withPlainSimd } from '../../support/plain-simd.ts';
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
  const error = await errorOf((x) => x.linear(rough(layer(inputs, outputs))), [[rows, inputs]]);
  expect(error).toBeGreaterThan(2e-3);
  expect(error).toBeLessThan(0.02);
});

test('one whose depth is no multiple of 64 stays in 16 bits', async () => {
  expect(await errorOf((x) => x.linear(rough(layer(96, 192))), [[130, 96]])).toBeLessThan(2e-3);
});

test('a rough and an exact layer may read the same rows', async () => {
  const both = (x) => Matrix.join([x.linear(rough(layer(128, 256))), x.linear(layer(128, 256))]);
  expect(await errorOf(both, [[70, 128]])).toBeLessThan(0.02);
});

test.each<[string, (value: number, i: number) => number]>([
  ['equal numbers', () => 1e4],
  ['noise', (value) => value],
  ['one huge channel', (value, i) => (i % 3072 === 5 ? 300 : value)],
])('no sum overflows when a row and a column are the same %s, or opposed', async (_, shape) => {
  const row = noise('r', 3072).map(shape);
  const weight = Float32Array.from({ length: 8 * 3072 }, (_, i) => (i < 4 * 3072 ? 1 : -1) * row[i % 3072]);
  const same = rough({ inputs: 3072, outputs: 8, load: () => ({ weight }) });
  expect(
    await errorOf(
      (x) => x.linear(same),
      [[1, 3072]],
      1,
      () => row,
    ),
  ).toBeLessThan(0.02);
});

test('a row of zeros gives the bias', async () => {
  expect(await errorOf((x) => x.linear(rough(layer(384, 384))), [[5, 384]], 0)).toBe(0);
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
  const error = await errorOf((query, key, value) => query.attend(key, value, { heads, rough: true }), shapes, 0.6);
  // Scores spread by 2, so 1.5% of them moves each weight by 3%, and more in the worst row.
  expect(error).toBeLessThan(0.08);
});

test('without relaxed SIMD, a rough layer is in 16 bits', async () => {
  expect(await errorOn(withPlainSimd(runtime), (x) => x.linear(rough(layer(384, 384))), [[70, 384]])).toBeLessThan(
    2e-3,
  );
});

test('SAM has the masks of 32-bit floats, with logits that differ more than in 16 bits', async () => {
  const file = await assetsAt(new URL('/models/', location.href).href)(SAM_FILE);
  await expectSameAsFloats(runtime, runtime, restoreSam(readSafetensors(SAM_FILE, file)), 160, 0.25);
});

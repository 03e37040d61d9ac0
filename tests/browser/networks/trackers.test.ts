import { describe, expect, test } from 'vitest';
import { selfTest } from '../../../src/networks/self-test.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { forbidCpuFallback } from '../../support/gpu-meter.ts';
import { narrowed, seededTensors, type WeightRecipe, weightsOf } from '../../support/seeded-weights.ts';
import { largestDifference, RECIPES, type Run, trackClip } from '../../support/tracker-clip.ts';

const wasm = await openRuntime('wasm', selfTest());
const webGpu = await openRuntime('webgpu', selfTest());

forbidCpuFallback();

async function expectSameAnswer(recipe: WeightRecipe, run: Run) {
  const weights = weightsOf(seededTensors(recipe));
  const [expected, actual] = [await trackClip(wasm, weights, run), await trackClip(webGpu, weights, run)];
  const all = (steps: typeof actual) =>
    steps.flatMap(({ probabilities }) => probabilities.flatMap((plane) => [...plane]));
  expect(largestDifference(all(expected), all(actual))).toBeLessThan(1e-4);
  const last = [...actual.at(-1)!.probabilities[0]];
  expect(Math.max(...last) - Math.min(...last)).toBeGreaterThan(0.05);
}

test.each(['XMem', 'GSFM', 'STCN', 'Cutie small'])('no node of %s falls back to the CPU', async (network) => {
  const weights = weightsOf(seededTensors(narrowed(RECIPES[network])));
  await expect(trackClip(webGpu, weights, { memory: {}, references: [], frames: 0 })).resolves.toEqual([]);
});

// An emulated GPU needs a minute or more for each of the rest.
const { VITE_SLOW_TESTS } = import.meta.env;

test.runIf(VITE_SLOW_TESTS)(
  'a narrow Cutie gives the same answer on WebGPU through a consolidation',
  { timeout: 600_000 },
  () => {
    const memory = { topK: 12, memoryEvery: 1, minWorkingFrames: 1, maxWorkingFrames: 2, prototypes: 8 };
    return expectSameAnswer(narrowed(RECIPES['Cutie small']), { memory, references: [0], frames: 4 });
  },
);

describe.runIf(VITE_SLOW_TESTS).each(Object.keys(RECIPES))('%s', { timeout: 3_600_000 }, (network) => {
  const run = { memory: {}, references: [0], frames: 3, size: { width: 31, height: 29 } };
  test('gives the same answer on WebGPU as on WASM when narrow', () =>
    expectSameAnswer(narrowed(RECIPES[network]), run));
  // The others differ from it in ways that do not depend on the width.
  if (network === 'XMem') test('does so at its full width', () => expectSameAnswer(RECIPES[network], run));
});

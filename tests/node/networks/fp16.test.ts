import { expect, test } from 'vitest';
import { backboneProgram } from '../../../src/networks/light/backbone/program.ts';
import { patchRows } from '../../../src/networks/light/backbone/backbone.ts';
import { BACKBONE_FILE } from '../../../src/networks/light/backbone/weights.ts';
import { table } from '../../../src/networks/graph/graph.ts';
import { lower } from '../../../src/networks/graph/lowering.ts';
import { positionsFor } from '../../../src/networks/parts/bicubic.ts';
import { answersRightly } from '../../../src/networks/self-test.ts';
import { readSafetensors } from '../../../src/networks/weights/safetensors.ts';
import { assets, runtime } from '../../support/runtime.ts';

const weights = readSafetensors(BACKBONE_FILE, await assets(BACKBONE_FILE));

async function taps(fp16: boolean) {
  const pixels = table([1, 3, 56, 84], (i) => 2.5 * Math.sin((i % 84) / 9 + i / 1500) * Math.cos(i / 700));
  const positions = { data: positionsFor(weights.get('positions'), { width: 6, height: 4 }), shape: [24, 384] };
  const session = await runtime.load(lower(backboneProgram(weights), { fp16 }));
  const places = { data: Int32Array.from({ length: 24 }, (_, i) => i), shape: [24, 1] };
  const patches = patchRows(pixels.data, { width: 6, height: 4 });
  using result = (await session.run({ patches, positions, cells: places, places })).taps;
  await session.dispose();
  return await result.read();
}

test('16-bit products change the features, which have unit variance, by under 1%', async () => {
  const [exact, rounded] = [await taps(false), await taps(true)];
  const error = Math.sqrt(exact.reduce((sum, value, i) => sum + (value - rounded[i]) ** 2, 0) / exact.length);
  expect(error, 'the runtime must really have rounded').toBeGreaterThan(1e-4);
  expect(error).toBeLessThan(0.01);
});

test.each(['float32', 'float16'] as const)(
  'the self-test in %s tells a right answer from one that is 3% too large',
  async (type) => {
    const garbling = {
      async load(model) {
        const session = await runtime.load(model);
        return { ...session, run: ({ a }) => session.run({ a: { ...a, data: a.data.map((value) => 1.03 * value) } }) };
      },
    };
    expect([await answersRightly(runtime, type), await answersRightly(garbling, type)]).toEqual([true, false]);
  },
);

import { expect, test } from 'vitest';
import { backboneProgram } from '../../../src/networks/light/backbone/program.ts';
import { patchRows } from '../../../src/networks/light/backbone/backbone.ts';
import { BACKBONE_FILE } from '../../../src/networks/light/backbone/weights.ts';
import { table } from '../../../src/networks/graph/graph.ts';
import { lower } from '../../../src/networks/graph/lowering.ts';
import { Matrix, programOf, VARYING } from '../../../src/networks/graph/matrix.ts';
import { SamSessions } from '../../../src/networks/sam/sam-graphs.ts';
import { restoreSam, SAM_FILE } from '../../../src/networks/sam/shipped-weights.ts';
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

// On the processor, onnxruntime sums fp16 in fp32, so only the graph can show this. `benchmarks/gpu` shows the effect.
test('attention over a long memory leaves fp16 for its softmax and its sum', () => {
  const memory = Matrix.input('memory', VARYING, 8);
  const program = programOf('case', { y: Matrix.input('query', 1, 8).attend(memory, memory) });
  const softmaxReads = (keys: number) => {
    const { bytes } = lower(program, { fp16: true, most: { memory: keys } });
    return /([A-Za-z]+)_\d+..Softmax_/s.exec(Buffer.from(bytes).toString('latin1'))[1];
  };
  expect([784, 2048].map(softmaxReads)).toEqual(['Gemm', 'Cast']);
});

test('an overflow in fp16 is a failure of the device, and no empty mask', async () => {
  const overflowing = {
    hasFp16: true,
    load: async () => ({ run: async () => ({ result: runtime.tensor(Float32Array.of(1, NaN, 1, 1), [1, 4]) }) }),
  };
  const sam = restoreSam(readSafetensors(SAM_FILE, await assets(SAM_FILE)));
  await expect(new SamSessions(overflowing, sam, 32).decode({}, [])).rejects.toMatchObject({ code: 'device-lost' });
});

import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { table } from '../../../src/networks/graph/graph.ts';
import { MemoryRead } from '../../../src/networks/parts/memory-read.ts';
import { GraphParts } from '../../../src/networks/parts/graph-parts.ts';
import { recognise } from '../../../src/networks/registry.ts';
import { readCheckpoint } from '../../../src/networks/weights/checkpoint.ts';
import { TensorScope } from '../../../src/runtime/tensor.ts';
import { runtime } from '../../support/runtime.ts';
import { narrowed, type SeededTensor, seededTensor, seededTensors, weightsOf } from '../../support/seeded-weights.ts';
import { largestDifference, RECIPES, trackClip } from '../../support/tracker-clip.ts';
import { writePth } from '../../support/write-pth.ts';

type Tensors = Map<string, SeededTensor>;

const tensorsOf = (network: string) => seededTensors(narrowed(RECIPES[network]));
const open = (tensors: Tensors) => recognise({ weights: weightsOf(tensors, 'net.pth') });
const without = (tensors: Tensors, unwanted: (name: string) => boolean) =>
  new Map([...tensors].filter(([name]) => !unwanted(name)));

async function thirdFrame(tensors: Tensors) {
  const steps = await trackClip(runtime, weightsOf(tensors), { memory: {}, references: [0], frames: 3 });
  return steps[2].probabilities[0];
}

/** What only training reads, and the biases that only some authors give their normalised convolutions. */
const OPTIONAL =
  /num_batches|predict_boundary|aux_computer|mask_pred\.3|encoder\.(conv1|(res2|layer\d)\.\d\.(conv\d|downsample\.0))\.bias/;

describe.each(Object.keys(RECIPES))('a %s file', (network) => {
  const tensors = tensorsOf(network);
  // Each check describes the whole network, so a sample of the tensors must do.
  const sample = [...tensors.keys()].filter((name, index) => index % 29 === 0 && !OPTIONAL.test(name));

  test('is recognised from its tensors', async () => {
    expect(await recognise(await readCheckpoint('renamed.bin', writePth(tensors)))).toMatchObject({
      network,
      role: 'tracker',
    });
  });

  test('is refused, with the tensor’s name, if it lacks one', async () => {
    for (const name of sample) {
      await expect(open(without(tensors, (other) => other === name))).rejects.toThrow(
        `net.pth is incomplete: it has no tensor "${name}".`,
      );
    }
  });

  test('is refused if a tensor has the wrong shape', async () => {
    for (const name of sample) {
      const { shape } = tensors.get(name)!;
      const misshapen = new Map(tensors).set(name, seededTensor(name, shape.with(0, shape[0] + 2)));
      await expect(open(misshapen), name).rejects.toThrow(InputError);
    }
  });
});

test('a misshapen tensor is named with the shape that it should have', async () => {
  const name = 'decoder.pred.weight';
  await expect(open(tensorsOf('XMem').set(name, seededTensor(name, [1, 16, 3, 3])))).rejects.toThrow(
    `net.pth has a misshapen tensor: "${name}" is [1, 16, 3, 3], not [1, 32, 3, 3].`,
  );
});

test('weights that training ruined are refused', async () => {
  const tensors = tensorsOf('STCN');
  tensors.get('key_comp.weight')!.data[5] = NaN;
  await expect(open(tensors)).rejects.toThrow('"key_comp.weight" holds values that are not numbers');
});

test('a foreign network is refused with the list of known ones', async () => {
  const tensors = new Map([['fc.weight', seededTensor('fc.weight', [2, 2])]]);
  await expect(open(tensors)).rejects.toThrow(/net\.pth holds none of the networks .*XMem.*"fc\.weight"/);
});

test.each([
  ['STCN', ['value_encoder.conv1.weight']],
  ['Cutie small', ['mask_encoder.conv1.weight', 'pixel_fuser.sensory_compress.weight']],
])('a single-object %s file tracks as if its missing inputs had zero weights', async (network, names) => {
  const [short, zeroed] = [tensorsOf(network), tensorsOf(network)];
  for (const name of names) {
    const { data, shape } = short.get(name)!;
    const isKept = (i: number) => Math.floor(i / (shape[2] * shape[3])) % shape[1] < shape[1] - 1;
    short.set(name, { data: data.filter((_, i) => isKept(i)), shape: shape.with(1, shape[1] - 1) });
    zeroed.set(name, { data: data.map((weight, i) => (isKept(i) ? weight : 0)), shape });
  }
  expect(largestDifference(await thirdFrame(short), await thirdFrame(zeroed))).toBeLessThan(1e-5);
});

test('XMem without a sensory memory tracks as if its decoder ignored that memory', async () => {
  const [forgetful, ignoring] = [without(tensorsOf('XMem'), (name) => name.includes('.hidden_')), tensorsOf('XMem')];
  const sensoryWidth = 8;
  for (const name of ['decoder.fuser.block1.conv1.weight', 'decoder.fuser.block1.downsample.weight']) {
    const { data, shape } = ignoring.get(name)!;
    const isKept = (i: number) => Math.floor(i / 9) % shape[1] < shape[1] - sensoryWidth;
    forgetful.set(name, { data: data.filter((_, i) => isKept(i)), shape: shape.with(1, shape[1] - sensoryWidth) });
    ignoring.set(name, { data: data.map((weight, i) => (isKept(i) ? weight : 0)), shape });
  }
  expect(largestDifference(await thirdFrame(forgetful), await thirdFrame(ignoring))).toBeLessThan(1e-5);
});

test.each([
  ['XMem', { width: 1920, height: 1080 }, 1, { width: 853, height: 480 }],
  ['XMem', { width: 240, height: 320 }, 1.25, { width: 600, height: 800 }],
  ['Cutie small', { width: 320, height: 240 }, 1, { width: 320, height: 240 }],
  ['Cutie small', { width: 1280, height: 720 }, 1, { width: 853, height: 480 }],
])('%s sees %o at scale %d as %o', async (network, source, scale, imageSize) => {
  const recognised = await open(tensorsOf(network));
  if (recognised.role !== 'tracker') return expect.unreachable();
  const graphs = await (await recognised.load(runtime)).build(source, scale);
  await graphs.dispose();
  expect(graphs.imageSize).toEqual(imageSize);
});

test('one memory read serves any number of elements, even fewer than top-k, and a query of several runs', async () => {
  const [positions, topK] = [1100, 5];
  const numbers = (name: string, rows: number) => table([rows, 1], (i) => 3 * Math.sin(name.length + i * i));
  const query = numbers('query', positions);
  const stages = new GraphParts('test');
  const read = new MemoryRead(stages, { key: query }, 1);
  await stages.load(runtime);
  const { sessionsCreated } = runtime.counts;

  for (const elements of [3, 40]) {
    using scope = new TensorScope();
    const [stored, held] = [numbers('keys', elements), numbers('values', elements)];
    const [key, keys, values] = scope.own([query, stored, held].map(({ data, shape }) => runtime.tensor(data, shape)));
    const bank = { keys, values: [values], referenceElements: elements, longTermElements: 0 };
    const { readouts, usage } = scope.own(await read.run({ key }, bank, topK));

    const expectedUsage = new Float64Array(elements);
    const expected = query.data.map((q) => {
      const scored = [...stored.data].map((k, i) => ({ i, weight: Math.exp(-((k - q) ** 2)) }));
      const nearest = scored.sort((a, b) => b.weight - a.weight).slice(0, topK);
      const total = nearest.reduce((sum, { weight }) => sum + weight, 0);
      for (const { i, weight } of nearest) expectedUsage[i] += weight / total;
      return nearest.reduce((sum, { i, weight }) => sum + (weight / total) * held.data[i], 0);
    });
    expect(largestDifference(expected, await readouts[0].readout.read())).toBeLessThan(1e-4);
    expect(largestDifference(expectedUsage, await usage.read())).toBeLessThan(1e-2);
  }
  expect(runtime.counts.sessionsCreated).toBe(sessionsCreated);
  await stages.dispose();
});

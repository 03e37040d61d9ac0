import { describe, expect, test } from 'vitest';
import { contains } from '../../../src/base/geometry.ts';
import { Job } from '../../../src/base/job.ts';
import { Engine } from '../../../src/engine/engine.ts';
import { emptyLabels } from '../../../src/masks/label-map.ts';
import { emptyPlane } from '../../../src/masks/resample.ts';
import { recognise } from '../../../src/networks/registry.ts';
import { huggingFaceName } from '../../../src/networks/sam/checkpoint.ts';
import { anchorIn, closestTo, pointsFor, withoutSpecks } from '../../../src/networks/sam/click-choices.ts';
import { SamSessions } from '../../../src/networks/sam/sam-graphs.ts';
import { restoreSam, SAM_EXCUSE, SAM_FILE } from '../../../src/networks/sam/shipped-weights.ts';
import { readSafetensors } from '../../../src/networks/weights/safetensors.ts';
import { Weights } from '../../../src/networks/weights/weights.ts';
import { type Tensor, TensorScope } from '../../../src/runtime/tensor.ts';
import { deblurred } from '../../../src/masks/logits.ts';
import { fitEdges } from '../../../src/vos/sam/edges.ts';
import { withInt8 } from '../../support/with-int8.ts';
import { assets, runtime } from '../../support/runtime.ts';
import { picture } from '../../support/ball.ts';
import { expectSameAsFloats, togetherAgainstAlone } from '../../support/sam-cases.ts';

const weights = restoreSam(readSafetensors(SAM_FILE, await assets(SAM_FILE)));
const without = (pattern: RegExp) =>
  new Weights(
    'sam.pt',
    new Map(weights.names().flatMap((name) => (pattern.test(name) ? [] : [[name, weights.stored(name)]]))),
  );

test('our 16-bit kernels give the masks of 32-bit floats, with padded windows and a part of the tokens', () =>
  expectSameAsFloats(withInt8(runtime, 'none'), runtime, weights, 160));

test('objects of different sizes share one run of each graph, and get what they would alone', async () => {
  const { runs, error } = await togetherAgainstAlone(runtime, new SamSessions(runtime, weights, 128, { exact: true }));
  expect(runs).toBe(2);
  expect(error).toBeLessThan(1e-3);
});

test('a part of a picture is encoded as in floats, and its edges as in the whole picture', async () => {
  using scope = new TensorScope();
  const [kernels, floats] = [false, true].map(
    (exact) => new SamSessions(withInt8(runtime, 'none'), weights, 224, { exact }),
  );
  const part = { x: 2, y: 4, width: 8, height: 6 };
  const [got, wanted, whole] = scope.own([
    await kernels.encodeImage(picture(224, 0), part),
    await floats.encodeImage(picture(224, 0), part),
    await kernels.encodeImage(picture(224, 0)),
  ]);
  async function errorOf(a: Tensor, b: Tensor) {
    const inPart = (_, i) =>
      contains(part, { x: Math.floor(i / a.shape[1]) % 14, y: Math.floor(i / a.shape[1] / 14), width: 1, height: 1 });
    const [x, y] = [(await a.read()).filter(inPart), (await b.read()).filter(inPart)];
    return Math.sqrt(
      x.reduce((sum, value, i) => sum + (value - y[i]) ** 2, 0) / y.reduce((sum, value) => sum + value ** 2, 0),
    );
  }
  expect(await errorOf(got.coarse, wanted.coarse)).toBeLessThan(0.005);
  for (const level of ['middle', 'fine']) expect(await errorOf(got[level], whole[level])).toBe(0);
  for (const graphs of [kernels, floats]) await graphs.dispose();
});

describe('checkpoints', () => {
  test('a whole one is known by its size, and a fault is named', async () => {
    expect(await recognise({ weights })).toMatchObject({ network: 'SAM 2.1 tiny', role: 'tracker' });
    await expect(recognise({ weights: without(/blocks\.7\.mlp\.proj_in\.weight/) })).rejects.toThrow(
      'blocks.7.mlp.proj_in',
    );
    await expect(recognise({ weights: without(/occlusion/) })).rejects.toThrow('sam.pt looks like SAM 2.0');
  });

  test.each([
    'image_encoder.trunk.patch_embed.proj.weight',
    'image_encoder.trunk.blocks.10.mlp.layers.1.bias',
    'image_encoder.trunk.blocks.3.norm2.weight',
    'image_encoder.neck.convs.3.conv.weight',
    'maskmem_tpos_enc',
    'memory_attention.layers.2.cross_attn_image.out_proj.weight',
    'memory_attention.norm.bias',
    'memory_encoder.fuser.layers.1.gamma',
    'memory_encoder.mask_downsampler.encoder.10.weight',
    'memory_encoder.mask_downsampler.encoder.12.bias',
    'memory_encoder.out_proj.weight',
    'obj_ptr_proj.layers.2.weight',
    'sam_mask_decoder.output_hypernetworks_mlps.3.layers.1.weight',
    'sam_mask_decoder.output_upscaling.3.weight',
    'sam_mask_decoder.transformer.norm_final_attn.weight',
    'sam_prompt_encoder.mask_downscaling.4.weight',
  ])('Meta’s %s has a place', (name) => expect(weights.has(huggingFaceName(name))).toBe(true));
});

describe('the engine', () => {
  const SETTINGS = { quality: 'balanced', memory: {}, mirror: false, scales: [1], augmentReferences: false };
  async function statusWith(files: Record<string, string | undefined>, settings = {}) {
    const read = [];
    const engine = new Engine(async () => ({
      runtime,
      async assets(name) {
        read.push(name);
        if (!(name in files)) return assets(name);
        if (files[name] === undefined) throw new Error(`${name} is not there`);
        return new TextEncoder().encode(files[name]);
      },
    }));
    await engine.start('wasm', '');
    return { ...(await engine.configure(new Job(), { ...SETTINGS, ...settings })), read };
  }

  test('loads SAM once for tracking and clicks, and says which settings mean nothing to it', async () => {
    const status = await statusWith({}, { memory: { topK: 5 }, augmentReferences: true });
    expect(status).toMatchObject({ tracker: 'SAM 2.1 tiny', previewsClicks: true, read: [SAM_FILE] });
    expect(status.notes).toEqual([expect.stringContaining('do nothing: topK, augmentReferences')]);
  });

  test('loads neither SAM nor a click model at fast', async () => {
    const status = await statusWith({}, { quality: 'fast', memory: { topK: 5 } });
    expect(status).toMatchObject({ tracker: 'Light', previewsClicks: false, notes: [] });
    expect(status.read.toSorted()).toEqual(['backbone.safetensors', 'tracker.safetensors']);
  });

  test('uses the light model, and says why, only if the app was built without SAM', async () => {
    const status = await statusWith({ [SAM_FILE]: undefined, [SAM_EXCUSE]: '{"missing":"the hub was down"}' });
    expect(status).toMatchObject({ tracker: 'Light', notes: [expect.stringContaining('because the hub was down')] });
    await expect(statusWith({ [SAM_FILE]: undefined, [SAM_EXCUSE]: '<!doctype html>' })).rejects.toThrow(
      'is not there',
    );
  });
});

describe('clicks', () => {
  const SIZE = { width: 20, height: 10 };
  const columns = (from: number, to: number) => ({
    ...SIZE,
    data: emptyPlane(SIZE).data.map((_, i) => (i % 20 >= from && i % 20 < to ? 5 : -5)),
  });
  const negative = (x: number) => ({ at: { x, y: 0.5 }, label: 'negative' });

  test('a box drops the prompts before it, and a crop those outside it', () => {
    const click = (x) => ({ kind: 'click', at: { x, y: 5 }, positive: false });
    const points = pointsFor(
      [click(1), { kind: 'box', box: { x: 2, y: 1, width: 8, height: 4 } }, click(25), click(5)],
      SIZE,
    );
    expect(points).toEqual([
      { at: { x: 0.1, y: 0.1 }, label: 'boxStart' },
      { at: { x: 0.5, y: 0.5 }, label: 'boxEnd' },
      negative(0.25),
    ]);
  });

  test('a correction takes the candidate that obeys it with the least change', () => {
    const [singleMask, ...multimask] = [columns(2, 18), columns(2, 5), columns(2, 12), columns(0, 0)].map((logits) => ({
      logits,
    }));
    expect(closestTo(columns(2, 18), { singleMask, multimask }, [negative(0.8)])).toBe(multimask[1]);
  });

  test('a stored mask’s anchor keeps away from a click that takes its thickest part away', () => {
    const mask = { ...SIZE, data: columns(1, 4).data.map((logit, i) => Math.max(logit, columns(10, 19).data[i])) };
    expect(anchorIn(mask, []).x).toBeGreaterThan(0.5);
    const clicks = [0.1, 0.3, 0.5, 0.7, 0.9].map((y) => ({ at: { x: 0.72, y }, label: 'negative' }));
    expect(Math.abs(anchorIn(mask, clicks).x - 0.72)).toBeGreaterThan(0.1);
  });
});

test('a click’s mask loses its specks and pinholes, but not one that was clicked, nor a real hole', () => {
  const flaws = { speck: [50, 50], clicked: [55, 10], pinhole: [10, 10], hole: [21, 21] };
  const data = Float32Array.from({ length: 64 * 64 }, (_, i) => {
    const [x, y] = [i % 64, i >> 6];
    const isFlaw = Object.values(flaws).some(([u, v]) => u === x && v === y) || (x >> 2 === 5 && y >> 2 === 5);
    return (x < 40 && y < 40) !== isFlaw ? 1 : -1;
  });
  const click = { at: { x: 55.5 / 64, y: 10.5 / 64 }, label: 'positive' };
  const clean = withoutSpecks({ width: 64, height: 64, data }, [click]);
  expect(Object.values(flaws).map(([x, y]) => clean.data[64 * y + x] > 0)).toEqual([false, true, true, false]);
});

test('an edge that is two pixels off moves to where the colour changes, and stays put on plain ground', () => {
  const size = { width: 80, height: 20 };
  const logits = { ...size, data: emptyPlane(size).data.map((_, i) => 41.5 - (i % 80)) };
  const widthOn = (colour: (x: number) => number) => {
    const picture = {
      ...size,
      data: new Uint8ClampedArray(4 * emptyLabels(size).data.length).map((_, i) => colour((i >> 2) % 80)),
    };
    return fitEdges(logits, picture, 2)
      .data.subarray(800, 880)
      .filter((logit) => logit > 0).length;
  };
  expect([widthOn((x) => (x < 40 ? 200 : 40)), widthOn((x) => (x < 44 ? 200 : 40)), widthOn(() => 90)]).toEqual([
    40, 44, 42,
  ]);
});

test('deblurring lifts a thin line that is nearly there, and leaves a straight edge where it is', () => {
  const rowOf = (row: number[]) => {
    const { data } = deblurred({ width: 5, height: 3, data: Float32Array.from([row, row, row].flat()) }, 1 / 8);
    return [...data.subarray(6, 9)];
  };
  expect(rowOf([-8, -8, -1, -8, -8]).map(Math.sign)).toEqual([-1, 1, -1]);
  expect(rowOf([-7, -3, 1, 5, 9])).toEqual([-3, 1, 5]);
});

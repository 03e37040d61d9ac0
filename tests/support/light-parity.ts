/**
 * The light model against its PyTorch twin, on any runtime. After new weights or a change to a head, run
 * `python -m maskreel_training parity` in training/.
 */
import { expect, test } from 'vitest';
import { emptyPlane, resizePlane } from '../../src/masks/resample.ts';
import type { Plane, RgbaImage } from '../../src/masks/types.ts';
import { Backbone } from '../../src/networks/light/backbone/backbone.ts';
import { LightClicker } from '../../src/networks/light/clicker/clicker.ts';
import { TOP_K } from '../../src/networks/light/tracker/matching.ts';
import { LightTrackerGraphs } from '../../src/networks/light/tracker/tracker.ts';
import type { Assets, Prompt } from '../../src/networks/contract.ts';
import { readSafetensors } from '../../src/networks/weights/safetensors.ts';
import type { Runtime } from '../../src/runtime/contract.ts';
import { Tensor, TensorScope } from '../../src/runtime/tensor.ts';
import { sigmoid, softAggregate } from '../../src/vos/aggregate.ts';

const GRID = { width: 8, height: 6 };
const IMAGE = { width: 112, height: 84 };
const CANVAS = { width: 56, height: 42 };
const PATCHES = GRID.width * GRID.height;
/** The stored taps are whole numbers of tenths. */
const TAP_STEP = 0.1;

const CLICK: Prompt = { kind: 'click', at: { x: 30.5, y: 40.5 }, positive: true };
const PROMPTS: Record<string, Prompt[]> = {
  click: [CLICK],
  box: [{ kind: 'box', box: { x: 62, y: 14, width: 38, height: 36 } }],
  correction: [
    CLICK,
    {
      kind: 'scribble',
      points: [
        { x: 70, y: 30 },
        { x: 86, y: 30 },
      ],
      positive: false,
    },
  ],
};

function largestDifference(a: Float32Array, b: Float32Array) {
  expect(a.length).toBe(b.length);
  return a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

function cosine(a: Float32Array, b: Float32Array) {
  const dot = (x: Float32Array, y: Float32Array) => x.reduce((sum, value, i) => sum + value * y[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

export function testLightParity(runtime: Runtime, assets: Assets, expectedFile: Uint8Array) {
  const expected = readSafetensors('the expected outputs', expectedFile);
  const head = async (file: string) => readSafetensors(file, await assets(file));
  const item = (name: string, index: number) => {
    const { data, shape } = expected.get(name);
    return data.slice((index * data.length) / shape[0], ((index + 1) * data.length) / shape[0]);
  };
  const image = (time: number): RgbaImage => {
    const rgb = item('rgb', time);
    const data = Uint8ClampedArray.from({ length: (rgb.length / 3) * 4 }, (_, i) =>
      i % 4 === 3 ? 255 : rgb[i - (i >> 2)],
    );
    return { ...IMAGE, data };
  };
  const taps = (time: number) => item('taps', time).map((tenths) => tenths * TAP_STEP);
  const masks: Plane[] = [0, 1].map((object) => ({ ...CANVAS, data: item('masks', object) }));

  /** Gives PyTorch's taps for frame after frame, so that the 8-bit backbone's rounding stays out of the heads' tests. */
  function recordedBackbone(): Pick<Backbone, 'encode'> {
    let time = 0;
    const [mean, deviation] = [
      [0.485, 0.456, 0.406],
      [0.229, 0.224, 0.225],
    ];
    return {
      encode: async ({ width, height, data }) => {
        const pixels = Float32Array.from({ length: 3 * width * height }, (_, i) => {
          const channel = Math.floor(i / (width * height));
          return (data[4 * (i % (width * height)) + channel] / 255 - mean[channel]) / deviation[channel];
        });
        return {
          taps: runtime.tensor(taps(time++), [PATCHES, 1152]),
          pixels: runtime.tensor(pixels, [1, 3, height, width]),
        };
      },
    };
  }

  test('the backbone gives the features of the published DINOv2', async () => {
    using scope = new TensorScope();
    const encoded = scope.own(await (await Backbone.load(runtime, assets)).encode(image(0)));
    expect(cosine(await encoded.taps.read(), taps(0))).toBeGreaterThan(0.98);
  });

  test('the tracker encodes chosen cells in any order, and the others keep their keys', async () => {
    using scope = new TensorScope();
    const backbone = await Backbone.load(runtime, assets);
    const graphs = await LightTrackerGraphs.build(runtime, backbone, await head('tracker.safetensors'), GRID);
    const [before, whole] = scope.own([await graphs.encodeKey(image(0)), await graphs.encodeKey(image(2))]);
    // All but the first row, backwards.
    const cells = Int32Array.from({ length: PATCHES - GRID.width }, (_, i) => PATCHES - 1 - i);
    const part = scope.own(await graphs.encodeCells(image(2), cells, before));
    const [old, wanted, got] = await Promise.all([before, whole, part].map(({ key }) => key.read()));
    const kept = (got.length / PATCHES) * GRID.width;
    expect(got.slice(0, kept)).toEqual(old.slice(0, kept));
    const error = (keys: Float32Array) => 1 - cosine(keys.slice(kept), wanted.slice(kept));
    expect(error(got)).toBeLessThan(error(old) / 2);
    await graphs.dispose();
  });

  test('the tracker follows two objects as PyTorch does, and frees its tensors', async () => {
    const live = Tensor.live;
    const graphs = await LightTrackerGraphs.build(runtime, recordedBackbone(), await head('tracker.safetensors'), GRID);
    {
      using scope = new TensorScope();
      const encode = async (time: number) => {
        const cached = scope.own(await graphs.encodeKey(image(time)));
        return { ...cached, ...scope.own(await graphs.expand(cached)) };
      };
      const first = await encode(0);
      const memory = [{ key: first.key, encoded: scope.own(await graphs.encodeValue(first, masks, [])) }];
      for (const time of [1, 2]) {
        const frame = await encode(time);
        const states = memory.at(-1)!.encoded.map(({ state }) => state);
        const bank = {
          keys: scope.own(runtime.concat(memory.map(({ key }) => key))),
          values: masks.map((_, slot) => scope.own(runtime.concat(memory.map(({ encoded }) => encoded[slot].value)))),
          summaries: memory[0].encoded.map(({ summary }) => summary!),
          referenceElements: PATCHES,
          longTermElements: 0,
        };
        const { readouts, usage } = scope.own(await graphs.readMemory(frame, bank, states, TOP_K));
        const used = await usage.read();
        expect(used.length).toBe(time * PATCHES);
        expect(used.reduce((sum, share) => sum + share)).toBeCloseTo(PATCHES, 2);

        const decoded = scope.own(await graphs.decode(frame, readouts, states));
        for (const [slot, { logits, quality }] of decoded.entries()) {
          // The cache keeps 8 bits of the fine features, and logits span about ±15.
          expect(largestDifference(logits.data, item(`logits${time}`, slot))).toBeLessThan(0.3);
          expect(Math.abs(quality! - item(`quality${time}`, slot)[0])).toBeLessThan(0.005);
        }
        const aggregated = softAggregate(decoded.map(({ logits }) => sigmoid(logits))).slice(1);
        memory.push({ key: frame.key, encoded: scope.own(await graphs.encodeValue(frame, aggregated, states)) });
      }
    }
    await graphs.dispose();
    expect(Tensor.live).toBe(live);
  });

  test('the click head answers a click, a box and a correcting scribble as PyTorch does', async () => {
    const live = Tensor.live;
    const clicker = new LightClicker(runtime, recordedBackbone(), await head('clicker.safetensors'));
    const view = await clicker.look(image(0), false, { ...clicker.defaults, targetSize: 14 * Math.sqrt(PATCHES) });
    const both = resizePlane(
      { ...CANVAS, data: masks[0].data.map((share, i) => share + masks[1].data[i]) },
      IMAGE,
      'nearest',
    );
    for (const [name, prompts] of Object.entries(PROMPTS)) {
      const { data } = await view.predict(prompts, name === 'correction' ? both : emptyPlane(IMAGE));
      expect(largestDifference(data, expected.get(name).data), name).toBeLessThan(0.003);
    }
    view.dispose();
    await clicker.dispose();
    expect(Tensor.live).toBe(live);
  });
}

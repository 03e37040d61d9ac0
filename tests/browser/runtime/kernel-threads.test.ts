import { expect, test, vi } from 'vitest';
import { assetsAt } from '../../../src/engine/loaded-models.ts';
import { Backbone } from '../../../src/networks/light/backbone/backbone.ts';
import { selfTest } from '../../../src/networks/self-test.ts';
import { openRuntime } from '../../../src/runtime/open.ts';
import { withInt8 } from '../../support/with-int8.ts';

const runtime = await openRuntime('wasm', selfTest());
const assets = assetsAt(new URL('/models/', location.href).href);

function picture(width, height) {
  const shade = (i) => 128 + 70 * Math.sin(((i >> 2) % width) / 9 + (i % 4)) + 50 * Math.cos((i >> 2) / width / 13);
  return { width, height, data: Uint8ClampedArray.from({ length: 4 * width * height }, (_, i) => shade(i)) };
}

function cosine(a, b) {
  const dot = (x, y) => x.reduce((sum, value, i) => sum + value * y[i], 0);
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

test.each([
  { bits: 16, on: withInt8(runtime, 'none'), all: 0.9999, each: 0.999 },
  { bits: 8, on: runtime, all: 0.995, each: 0.99 },
])(
  'our $bits-bit kernels, in their threads, give every token the features of the float graph, at any size',
  async ({ on, all, each }) => {
    const exact = await Backbone.load(runtime, assets, { exact: true });
    const posted = vi.spyOn(Worker.prototype, 'postMessage');
    const fast = await Backbone.load(on, assets);
    expect(new Set(posted.mock.contexts).size).toBe(runtime.threads);
    posted.mockRestore();

    for (const [columns, rows] of [
      [13, 9],
      [8, 4],
      [31, 1],
      [1, 1],
    ]) {
      const image = picture(14 * columns, 14 * rows);
      const [wanted, got] = [
        await (await exact.encode(image)).taps.read(),
        await (await fast.encode(image)).taps.read(),
      ];
      expect(got.length).toBe(columns * rows * 1152);
      expect(cosine(got, wanted)).toBeGreaterThan(all);
      for (let at = 0; at < got.length; at += 1152) {
        expect(cosine(got.subarray(at, at + 1152), wanted.subarray(at, at + 1152))).toBeGreaterThan(each);
      }
    }
  },
);

import { expect, test } from 'vitest';
import { splitLabels } from '../../../src/masks/cropped.ts';
import { labelsFromLogits } from '../../support/sweeps.ts';
import type { TrackerGraphs } from '../../../src/networks/contract.ts';
import { Tensor } from '../../../src/runtime/tensor.ts';
import { MemoryTracker } from '../../../src/vos/memory-tracker.ts';
import { colourTracker } from '../../support/colour-tracker.ts';
import { runtime } from '../../support/runtime.ts';

const SIZE = { width: 48, height: 1 };
const COLOURS = [
  [0, 120, 0],
  [250, 0, 0],
  [0, 0, 250],
];

/** `places` has, for each frame, the column of each object. From frame `cutAt` on, the background is another. */
async function open(places: number[][], cutAt = Infinity) {
  const { tracker, log } = colourTracker(runtime);
  const [parts, keyed]: number[][] = [[], []];
  const graphs: TrackerGraphs = {
    ...(await tracker.build(SIZE)),
    async encodeCells({ data }, cells, before) {
      parts.push(cells.length);
      const key = (await before.key.read()).map((old, i) => (cells.includes(i >> 2) ? data[i] / 25 : old));
      return { key: runtime.tensor(key, before.key.shape) };
    },
  };
  const labels = (frame: number) => ({
    ...SIZE,
    data: Uint8Array.from({ length: SIZE.width }, (_, x) => places[frame].indexOf(x) + 1),
  });
  async function pixels(frame: number, { size = SIZE } = {}) {
    const colours = frame < cutAt ? COLOURS : COLOURS.with(0, [0, 250, 100]);
    const row = [...labels(frame).data].flatMap((id) => [...colours[id], 255]);
    return { ...size, data: Uint8ClampedArray.from(Array(size.height).fill(row).flat()) };
  }
  const tracking = new MemoryTracker({ runtime, tracker, graphs, clip: { pixels }, source: SIZE, cacheBytes: 1e6 });
  tracking.watchKeys((frame) => keyed.push(frame));

  /** → the columns that each object's mask covers, on each frame after the first. */
  async function track(objects: number[]) {
    const [frames, masks] = [[...places.keys()], splitLabels(labels(0))];
    const given = new Map(objects.map((id) => [id, { box: masks.get(id).box, read: async () => masks.get(id) }]));
    await tracking.setReference(0, given, false);
    tracking.forget();
    tracking.begin({ frames, continues: false, marked: new Map(objects.map((id) => [id, [0]])) });
    const found: number[][] = [];
    for (const frame of frames) {
      const upcoming = frames.slice(frame + 1, frame + 3);
      const predictions = await tracking.step({ frame, upcoming, objects, given: frame === 0 ? given : undefined });
      const { data } = labelsFromLogits(predictions, SIZE);
      found.push(objects.flatMap((id) => [...data.keys()].filter((x) => data[x] === id)));
    }
    return found.slice(1);
  }
  return { tracking, track, parts, keyed, log };
}

const clipOf = (placesAt: (frame: number) => number[]) => Array.from({ length: 12 }, (_, frame) => placesAt(frame));

test('a slow object is followed in the cells near it, and every sixth frame is encoded whole', async () => {
  const [live, places] = [Tensor.live, clipOf((frame) => [10 + (frame >> 1)])];
  const { tracking, track, parts, keyed } = await open(places);
  expect(await track([1])).toEqual(places.slice(1));
  expect(parts).toEqual(Array(8).fill(9));
  expect([...new Set(keyed)]).toEqual([0, 1, 2, 6]);
  await tracking.dispose();
  expect(Tensor.live).toBe(live);
});

test.each([
  ['jumps across the frame', (frame: number) => [frame < 4 ? 5 : 40]],
  ['moves fast', (frame: number) => [4 * frame]],
])('an object that %s is found on every frame, and leaves no copy behind', async (_, placesAt) => {
  const [live, places] = [Tensor.live, clipOf(placesAt)];
  const { tracking, track, parts } = await open(places);
  expect(await track([1])).toEqual(places.slice(1));
  expect(parts.length).toBeGreaterThan(0);
  await tracking.dispose();
  expect(Tensor.live).toBe(live);
});

test('partial features serve a second pass, but not an object that lies outside them', async () => {
  const places = clipOf((frame) => [10, 30 + frame]);
  const { tracking, track, parts, log } = await open(places);
  await track([1]);
  const first = [log.encoded, parts.length];
  await track([1]);
  expect([log.encoded, parts.length]).toEqual(first);
  expect(await track([1, 2])).toEqual(places.slice(1));
  await tracking.dispose();
});

test('the frame after a cut is encoded whole, and so is one whose keys are asked for', async () => {
  const places = clipOf((frame) => [10, 30 + frame]);
  const { tracking, track, keyed } = await open(places, 4);
  await track([1]);
  expect([...new Set(keyed)]).toEqual([0, 1, 2, 4, 6]);
  using key = (await tracking.keysOf(9)).key;
  expect((await key.read())[4 * 39 + 2]).toBe(10);
  await tracking.dispose();
});

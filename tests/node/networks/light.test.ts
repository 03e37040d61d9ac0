import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Point, Size } from '../../../src/base/geometry.ts';
import { emptyPlane, resizeImage, resizePlane } from '../../../src/masks/resample.ts';
import type { Plane, RgbaImage } from '../../../src/masks/types.ts';
import { gridFor } from '../../../src/networks/light/grid.ts';
import { loadLightClicker, loadLightTracker } from '../../../src/networks/light/index.ts';
import { packMaps, unpackMaps } from '../../../src/networks/light/tracker/packing.ts';
import { marksOf } from '../../../src/networks/light/clicker/prompt-maps.ts';
import { solve } from '../../../src/networks/light/tracker/ridge.ts';
import type { Prompt } from '../../../src/networks/contract.ts';
import { Graph, table } from '../../../src/networks/graph/graph.ts';
import { TensorScope } from '../../../src/runtime/tensor.ts';
import { InferenceCore } from '../../../src/vos/inference-core.ts';
import { InteractionSession } from '../../../src/vos/interaction/session.ts';
import { assets, runtime } from '../../support/runtime.ts';

const SIZE = { width: 224, height: 168 };
type Region = (x: number, y: number) => boolean;

const disc =
  (centre: Point): Region =>
  (x, y) =>
    Math.hypot(x - centre.x, y - centre.y) < 36;

function maskOf(region: Region): Plane {
  const { data } = table([SIZE.height, SIZE.width], (i) => Number(region(i % SIZE.width, Math.floor(i / SIZE.width))));
  return { ...SIZE, data };
}

function paint(colourAt: (x: number, y: number) => number[]): RgbaImage {
  const data = new Uint8ClampedArray(SIZE.width * SIZE.height * 4).fill(255);
  for (let i = 0; i < data.length / 4; i++) data.set(colourAt(i % SIZE.width, Math.floor(i / SIZE.width)), 4 * i);
  return { ...SIZE, data };
}

function ballsOnGrass(...centres: Point[]): RgbaImage {
  return paint((x, y) => {
    const ball = centres.find((centre) => disc(centre)(x, y));
    const mottle = 25 * Math.sin(x / 9 + Math.sin(y / 5)) * Math.cos(y / 7);
    return ball ? [235 - (y - ball.y), 90 - (y - ball.y), 40] : [60 + mottle, 130 + mottle, 70];
  });
}

function iou(probabilities: Plane, region: Region) {
  const [predicted, truth] = [resizePlane(probabilities, SIZE).data, maskOf(region).data];
  const count = (least: number) => predicted.filter((p, i) => Number(p > 0.5) + truth[i] >= least).length;
  return count(2) / count(1);
}

/** The mask and its estimated quality on each frame after the first. On frame `missedAt` it is forced to be empty. */
async function track(frames: RgbaImage[], region: Region, missedAt?: number) {
  const tracker = await loadLightTracker(runtime, assets, 'balanced');
  const graphs = await tracker.build(SIZE, 0.44);
  const core = new InferenceCore(runtime, graphs, tracker.defaults, tracker.similarityScale);
  const given = new Map([[1, resizePlane(maskOf(region), graphs.canvas, 'area')]]);
  const results = [];
  for (const [time, frame] of frames.entries()) {
    using scope = new TensorScope();
    const cached = scope.own(await graphs.encodeKey(resizeImage(frame, graphs.imageSize)));
    const features = { ...cached, ...scope.own(await graphs.expand!(cached)) };
    if (time === 0) await core.setReference(0, [{ features, masks: given }]);
    const forced = time === missedAt ? new Map([[1, emptyPlane(graphs.canvas)]]) : undefined;
    const { masks, quality } = await core.step(time, features, [1], time === 0 ? given : forced);
    results.push({ mask: masks.get(1)!, quality: quality.get(1)! });
  }
  await core.dispose();
  await graphs.dispose();
  return results.slice(1);
}

describe('the light tracker', () => {
  const at = (time: number) => ({ x: 55 + 5 * time, y: 70 + 6 * time });

  test('follows the half of a ball that it was given', async () => {
    const upperHalf =
      (time: number): Region =>
      (x, y) =>
        disc(at(time))(x, y) && y < at(time).y;
    const results = await track(
      [0, 1, 2].map((time) => ballsOnGrass(at(time))),
      upperHalf(0),
    );
    expect(iou(results[1].mask, upperHalf(2))).toBeGreaterThan(0.75);
  });

  test('keeps to its ball beside an identical one, and is sure of it', async () => {
    const results = await track(
      [0, 1, 2].map((time) => ballsOnGrass(at(time), { x: 170, y: 90 })),
      disc(at(0)),
    );
    expect(iou(results[1].mask, disc(at(2)))).toBeGreaterThan(0.9);
    expect(results[1].quality).toBeGreaterThan(0.7);
  });

  test('finds the ball again after it was missed when the light fell', async () => {
    const frames = [0, 3, 4, 5].map((time) => ballsOnGrass(at(time)));
    for (const { data } of frames.slice(1)) data.set(data.map((value, i) => (i % 4 === 3 ? value : value / 2)));
    const results = await track(frames, disc(at(0)), 1);
    expect(iou(results[2].mask, disc(at(5)))).toBeGreaterThan(0.85);
  });

  test('leaves the mask empty after a cut, and finds the ball when it returns', async () => {
    const elsewhere = paint((x, y) => {
      const inTower = y > 30 + ((Math.floor(x / 45) * 37) % 60);
      const inWindow = x % 15 > 8 && y % 18 > 9;
      return inTower ? (inWindow ? [250, 220, 120] : [50, 50, 60]) : [20, 30, 90 + y];
    });
    const back = { x: 150, y: 100 };
    const [cut, later, returned] = await track(
      [ballsOnGrass(at(0)), elsewhere, elsewhere, ballsOnGrass(back)],
      disc(at(0)),
    );
    expect([cut, later].map(({ mask }) => mask.data.filter((p) => p > 0.5).length)).toEqual([0, 0]);
    expect(iou(returned.mask, disc(back))).toBeGreaterThan(0.85);
  });

  test('encodes some cells much as it does in the whole picture, and keeps the keys of the others', async () => {
    using scope = new TensorScope();
    const graphs = await (await loadLightTracker(runtime, assets, 'balanced')).build(SIZE, 0.44);
    const [first, second] = [0, 4].map((time) => resizeImage(ballsOnGrass(at(time)), graphs.imageSize));
    const [before, whole] = scope.own([await graphs.encodeKey(first), await graphs.encodeKey(second)]);
    const all = Array.from({ length: graphs.grid.width * graphs.grid.height }, (_, cell) => cell);
    const cells = all.filter((cell) => cell % graphs.grid.width < 0.7 * graphs.grid.width);
    const part = scope.own(await graphs.encodeCells!(second, Int32Array.from(cells), before));
    const [partKeys, beforeKeys, wholeKeys] = await Promise.all([part, before, whole].map(({ key }) => key.read()));
    const keyOf = (keys: Float32Array, cell: number) => keys.subarray(128 * cell, 128 * (cell + 1));
    const leastCosine = (keys: Float32Array) =>
      Math.min(...cells.map((cell) => keyOf(keys, cell).reduce((sum, x, i) => sum + x * wholeKeys[128 * cell + i], 0)));
    expect(leastCosine(partKeys)).toBeGreaterThan(0.8);
    expect(leastCosine(beforeKeys), 'the ball has moved').toBeLessThan(0.6);
    for (const cell of all.filter((other) => !cells.includes(other)))
      expect(keyOf(partKeys, cell)).toEqual(keyOf(beforeKeys, cell));
    await graphs.dispose();
  });
});

describe('the light click head', () => {
  const [left, right] = [
    { x: 60, y: 70 },
    { x: 165, y: 95 },
  ];

  async function answer(prompt: Prompt, previous: Plane, mirror = false) {
    const clicker = await loadLightClicker(runtime, assets);
    const view = await clicker.look(ballsOnGrass(left, right), false, { ...clicker.defaults, targetSize: 196, mirror });
    const probabilities = await view.predict([prompt], previous);
    view.dispose();
    await clicker.dispose();
    return probabilities;
  }

  test.each([false, true])('turns a box alone into the ball in it (mirrored too: %s)', async (mirror) => {
    const box = { x: left.x - 37, y: left.y - 37, width: 74, height: 74 };
    expect(iou(await answer({ kind: 'box', box }, emptyPlane(SIZE), mirror), disc(left))).toBeGreaterThan(0.9);
  });

  test('takes away what a negative click points at, and keeps the rest of the mask', async () => {
    const both = maskOf((x, y) => disc(left)(x, y) || disc(right)(x, y));
    const [network, labels] = [await loadLightClicker(runtime, assets), { ...SIZE, data: Uint8Array.from(both.data) }];
    const session = new InteractionSession({ network, picture: ballsOnGrass(left, right), mask: labels });
    const corrected = await session.apply([{ kind: 'click', at: right, positive: false }], network.defaults);
    session.dispose();
    await network.dispose();
    expect(iou(corrected, disc(left))).toBeGreaterThan(0.85);
  });
});

test('a box stops counting once a positive click lies outside it', () => {
  const box: Prompt = { kind: 'box', box: { x: 10, y: 10, width: 20, height: 20 } };
  const boxAfter = (x: number, positive: boolean) =>
    marksOf([box, { kind: 'click', at: { x, y: 15 }, positive }], SIZE, SIZE).box;
  expect([boxAfter(15, true), boxAfter(50, false), boxAfter(50, true)]).toEqual([box.box, box.box, undefined]);
});

test('a picture of any shape gets an even grid of about the area asked for', () => {
  expect(gridFor({ width: 854, height: 480 }, 1008)).toEqual({ width: 42, height: 24 });
  const side = fc.integer({ min: 1, max: 10_000 });
  fc.assert(
    fc.property(fc.record<Size>({ width: side, height: side }), (source) => {
      const { width, height } = gridFor(source, 1008);
      expect([width % 2, height % 2]).toEqual([0, 0]);
      expect(Math.abs(width * height - 1008)).toBeLessThan(40);
      expect((width - height) * (source.width - source.height)).toBeGreaterThanOrEqual(0);
    }),
  );
});

test('packed maps come back within half a step, constant ones too', async () => {
  const maps = [
    table([32, 50], (i) => Math.sin(i)),
    table([32, 50], () => 7),
    table([32, 50], (i) => -Math.cos(3 * i)),
  ];
  const graph = new Graph('packing');
  const [a, b, c] = unpackMaps(
    packMaps([graph.input('x', [32, 50]), graph.input('y', [32, 50]), graph.input('z', [32, 50])]),
  );
  const session = await runtime.load(graph.finish({ a, b, c }));
  using scope = new TensorScope();
  const results = scope.own(await session.run({ x: maps[0], y: maps[1], z: maps[2] }));
  for (const [index, result] of [results.a, results.b, results.c].entries()) {
    const errors = (await result.read()).map((value, i) => Math.abs(value - maps[index].data[i]));
    expect(Math.max(...errors)).toBeLessThan(1.01 / 255);
  }
  await session.dispose();
});

test('the ridge solver finds the exact fit, and zeros when there is nothing to fit', async () => {
  const graph = new Graph('ridge');
  const session = await runtime.load(graph.finish({ fits: solve(graph.input('sums', [2, 2, 2, 2]), 0.5) }));
  // One sample at 2 on the mask and one at 0 off it: [[2.5, 1], [1, 1.5]] · fit = [1, 0].
  const data = Float32Array.of(4, 2, 2, 1, 0, 0, 0, 1, ...new Float32Array(8));
  using fits = (await session.run({ sums: { data, shape: [2, 2, 2, 2] } })).fits;
  expect([...(await fits.read())]).toEqual([6 / 11, -4 / 11, 0, 0].map((value) => expect.closeTo(value, 4)));
  await session.dispose();
});

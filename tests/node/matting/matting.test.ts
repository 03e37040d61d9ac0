import { describe, expect, test } from 'vitest';
import { blurBehind, composite, plainImage } from '../../../src/masks/backdrops.ts';
import { boundsOf, matteOf } from '../../../src/masks/label-map.ts';
import type { LabelMap, RgbaImage } from '../../../src/masks/types.ts';
import { estimateAlpha } from '../../../src/matting/alpha.ts';
import { Cutter } from '../../../src/matting/cutter.ts';
import { HAIR, hairArea, softWidths, toHairStroke } from '../../../src/matting/soft-widths.ts';
import { localSolver } from '../../../src/matting/solver.ts';
import { edgeColourError, errorChanges, furryFrame, markedMask, sad, trackedMask } from '../../support/furry-clip.ts';
import { draw } from '../../support/masks.ts';

const SIZE = { width: 320, height: 240 };
const BALL = [{ id: 1 }];
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const picture = (colourAt: (x: number, y: number) => number[], { width, height } = SIZE): RgbaImage => {
  const pixels = Array.from({ length: width * height }, (_, i) => [...colourAt(i % width, Math.floor(i / width)), 255]);
  return { width, height, data: Uint8ClampedArray.from(pixels.flat()) };
};

function cutterOf(images: RgbaImage[], labels: LabelMap[]): Cutter {
  const revision = (frame: number) => (labels[frame] ? frame : undefined);
  return new Cutter({ image: async (n) => images[n], labels: async (n) => labels[n], revision }, localSolver);
}

describe('a moving composite with a reference among tracked frames', async () => {
  const REFERENCE = 4;
  const frames = Array.from({ length: 9 }, (_, frame) => furryFrame(SIZE, frame));
  const truths = frames.map(({ alpha }) => alpha);
  const marked = markedMask(truths[REFERENCE]);
  const masks = truths.map(trackedMask).with(REFERENCE, { labels: marked, soft: matteOf(marked, 1) });
  const unmatted = masks.map(({ soft }) => soft);
  const cutter = cutterOf(
    frames.map(({ image }) => image),
    masks.map(({ labels }) => labels),
  );
  const mattes = await Promise.all(frames.map((_, frame) => cutter.matte(frame, BALL)));

  test.each([2, REFERENCE])('frame %i has under half the error in alpha and in edge colour', async (frame) => {
    expect(sad(mattes[frame], truths[frame])).toBeLessThan(sad(unmatted[frame], truths[frame]) / 2);
    const colours = await cutter.foreground(frame, mattes[frame]);
    const before = edgeColourError(frames[frame], frames[frame].image, unmatted[frame]);
    expect(edgeColourError(frames[frame], colours, mattes[frame])).toBeLessThan(before / 2);
  });

  test('no step to or from the reference changes the error more than steps elsewhere do', () => {
    const pop = (changes: number[]) => Math.max(...changes.splice(REFERENCE - 1, 2)) / Math.max(...changes);
    const [matted, plain] = [errorChanges(truths, mattes), errorChanges(truths, unmatted)];
    expect(mean(matted)).toBeLessThan(mean(plain) / 2);
    expect(pop(matted)).toBeLessThanOrEqual(1);
    expect(pop(plain), 'the control').toBeGreaterThan(1);
  });

  test('a bump on one frame’s mask is outvoted by its neighbours', async () => {
    const labels = truths.slice(0, 3).map(markedMask);
    const bump = draw((x, y) => Number(Math.hypot(x - 130, y - 40) < 9), SIZE).data;
    labels[1] = { ...SIZE, data: labels[1].data.map((id, i) => id | bump[i]) };
    const images = frames.map(({ image }) => image);
    const alone = await cutterOf([images[1]], [labels[1]]).matte(0, BALL);
    const steadied = await cutterOf(images, labels).matte(1, BALL);
    const at = 37 * SIZE.width + 130;
    expect([truths[1].data[at], alone.data[at] > 200, steadied.data[at] < 40]).toEqual([0, true, true]);
  });
});

test('empty and full masks, and frames of a pixel, keep their alpha', () => {
  for (const size of [
    { width: 1, height: 1 },
    { width: 41, height: 1 },
    { width: 37, height: 23 },
  ]) {
    for (const id of [0, 1]) {
      const widths = softWidths(
        draw(() => id, size),
        [{ id: 1, band: { width: 20 } }],
      );
      expect(
        new Set(
          estimateAlpha(
            picture((x, y) => [5 * x, 9 * y, 0], size),
            widths,
          ).data,
        ),
      ).toEqual(new Set([255 * id]));
    }
  }
});

test('with no contrast the mask stands, and a limb thinner than the band survives', () => {
  const labels = draw((x, y) => Number((x > 60 && x < 160 && y > 60 && y < 180) || Math.abs(y - 120) < 3), SIZE);
  const { data } = estimateAlpha(
    picture(() => [90, 90, 90]),
    softWidths(labels, [{ id: 1, band: { width: 12 } }]),
  );
  const at = (x: number, y: number) => data[y * SIZE.width + x];
  expect(at(260, 120)).toBeGreaterThan(200);
  expect([at(68, 90), at(52, 90), at(260, 132)]).toEqual([255, 0, 0]);
});

test('objects that touch have no seam between them', async () => {
  const { image, alpha } = furryFrame(SIZE, 0);
  const { data } = markedMask(alpha);
  const halves = { ...SIZE, data: data.map((id, i) => id * (i % SIZE.width < 128 ? 1 : 2)) };
  const matte = await cutterOf([image], [halves]).matte(0, [{ id: 1 }, { id: 2 }]);
  expect(new Set(matte.data.subarray(120 * SIZE.width + 110, 120 * SIZE.width + 146))).toEqual(new Set([255]));
});

test('the hair brush finds a strand that the usual band misses, and follows the object', () => {
  const body = (shift: number) => draw((x, y) => Number(Math.hypot(x - 100 - shift, y - 120) < 60), SIZE);
  const image = picture((x, y) =>
    Math.hypot(x - 100, y - 120) < 60 || (x > 100 && x < 176 && Math.abs(y - 120) < 2) ? [200, 120, 80] : [40, 120, 50],
  );
  const hair = [toHairStroke(body(0), 1, { points: [{ x: 168, y: 120 }], radius: 16, erase: false })!];
  const strand = (band: object) => estimateAlpha(image, softWidths(body(0), [{ id: 1, band }])).data[120 * 320 + 172];
  expect([strand({}), strand({ hair }) > 200, strand({ width: 9 }) > 200]).toEqual([0, true, true]);

  expect(boundsOf(hairArea(body(50), { id: 1, band: { hair } }))).toEqual({ x: 202, y: 104, width: 32, height: 32 });
  const erased = softWidths(body(0), [{ id: 1, band: { hair: [...hair, { ...hair[0], erase: true }] } }]);
  expect(erased.data.some((width) => width & HAIR)).toBe(false);
});

describe('backdrops', () => {
  const square = matteOf(
    draw((x, y) => Number(x >= 100 && x < 200 && y >= 70 && y < 170), SIZE),
    1,
  );
  const pixel = ({ data }: RgbaImage, x: number, y: number) => [
    ...data.subarray(4 * (y * 320 + x), 4 * (y * 320 + x) + 4),
  ];

  test('a composite mixes by alpha', () => {
    const third = { ...SIZE, data: new Uint8Array(320 * 240).fill(85) };
    expect(pixel(composite(plainImage(SIZE, [240, 0, 0]), third, plainImage(SIZE, [0, 0, 90])), 5, 5)).toEqual([
      80, 0, 60, 255,
    ]);
  });

  test('a blurred background has no halo of the object', () => {
    const image = composite(plainImage(SIZE, [255, 0, 0]), square, plainImage(SIZE, [0, 100, 0]));
    expect(pixel(blurBehind(image, square), 98, 120)[0]).toBeLessThan(8);
  });
});

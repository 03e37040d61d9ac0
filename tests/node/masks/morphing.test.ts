import { expect, test } from 'vitest';
import { contains, wholeBox } from '../../../src/base/geometry.ts';
import { areaOf, cropMask, difference, sharedArea, uncrop } from '../../../src/masks/cropped.ts';
import { emptyLabels } from '../../../src/masks/label-map.ts';
import { morphing } from '../../../src/masks/morphing.ts';
import { smooth } from '../../../src/masks/morphology.ts';

const SIZE = { width: 200, height: 100 };

function maskOf(isInside: (x: number, y: number) => boolean) {
  const matte = emptyLabels(SIZE);
  const data = matte.data.map((_, i) => Number(isInside((i % SIZE.width) + 0.5, Math.floor(i / SIZE.width) + 0.5)));
  return cropMask({ ...matte, data });
}

const disc = (left: number, top: number, radius: number) => maskOf((x, y) => Math.hypot(x - left, y - top) < radius);
const iou = (a, b) => sharedArea(a, b) / (areaOf(a) + areaOf(b) - sharedArea(a, b));

test('the ends are the two masks themselves', () => {
  const ring = maskOf((x, y) => Math.abs(Math.hypot(x - 150, y - 50) - 20) < 4);
  const maskAt = morphing(disc(30, 30, 10), ring);
  expect([maskAt(0), maskAt(1)]).toEqual([disc(30, 30, 10), ring]);
});

test('a disc that moves clear of itself and grows stays a disc', () => {
  const maskAt = morphing(disc(20, 20, 10), disc(160, 60, 30));
  for (const share of [0.25, 0.5, 0.75]) {
    expect(iou(maskAt(share), disc(20 + 140 * share, 20 + 40 * share, 10 + 20 * share))).toBeGreaterThan(0.93);
  }
});

test('a thin bar that turns keeps its area halfway', () => {
  const bar = (slope: number) => maskOf((x, y) => Math.abs(x - 100) < 30 && Math.abs(y - 50 - slope * (x - 100)) < 3);
  expect(areaOf(morphing(bar(1), bar(-1))(0.5)) / areaOf(bar(1))).toBeCloseTo(1, 0);
});

test('a mask that changes size along the frame’s border stays inside the frame', () => {
  const corner = (side: number) => maskOf((x, y) => x > SIZE.width - side && y > SIZE.height - side);
  for (let side = 2; side < 12; side++) {
    const maskAt = morphing(corner(1), corner(side));
    for (let step = 1; step < 30; step++) expect(contains(wholeBox(SIZE), maskAt(step / 30).box)).toBe(true);
  }
});

test('smoothing leaves a pixel each of a spike and a notch, and a straight edge where it is', () => {
  const half = maskOf((x) => x < 100);
  const ragged = maskOf((x, y) => x < (y === 20.5 ? 110 : y === 60.5 ? 90 : 100));
  expect(areaOf(difference(ragged, half))).toBe(20);
  expect(areaOf(difference(cropMask(smooth(uncrop(ragged, SIZE), 2)), half))).toBe(2);
});

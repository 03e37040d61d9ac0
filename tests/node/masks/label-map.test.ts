import fc from 'fast-check';
import { expect, test } from 'vitest';
import { areas, boundsOf, idsIn, matteOf, resizeLabels, usedSpan } from '../../../src/masks/label-map.ts';
import { matteFromLogits } from '../../../src/masks/logits.ts';
import { labelsFromLogits } from '../../support/sweeps.ts';
import { paintPolygon, paintStroke } from '../../../src/masks/paint.ts';
import { resizePlane } from '../../../src/masks/resample.ts';
import { differingPixels, draw, labelMaps, SEEDED, sketch } from '../../support/masks.ts';

test('nothing lies outside the used span, and at most a word of zeros at its start', () => {
  const sparse = fc.array(fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 255), { maxLength: 23 });
  const property = fc.property(sparse, fc.constantFrom(Uint8Array, Uint16Array), fc.nat(1), (values, Kind, offset) => {
    const data = Kind.from(values).subarray(offset);
    const [start, end] = usedSpan(data);
    expect([...data.subarray(0, start), ...data.subarray(end)].some(Boolean)).toBe(false);
    if (offset === 0 && end > start) expect(data.subarray(start, start + 4).some(Boolean)).toBe(true);
  });
  fc.assert(property, SEEDED);
});

test('areas, bounds and mattes describe each object', () => {
  const labels = sketch('....', '.12.', '.1.2');
  expect([...areas(labels).subarray(0, 3)]).toEqual([8, 2, 2]);
  expect(idsIn(labels)).toEqual([1, 2]);
  expect(boundsOf(labels, 1)).toEqual({ x: 1, y: 1, width: 1, height: 2 });
  expect(boundsOf(labels)).toEqual({ x: 1, y: 1, width: 3, height: 2 });
  expect(boundsOf(labels, 3)).toBeUndefined();
  expect([...matteOf(labels, 2).data.subarray(4, 8)]).toEqual([0, 0, 255, 0]);
});

test('resizing labels never blends them', () => {
  expect(resizeLabels(sketch('15', '.9'), { width: 4, height: 2 })).toEqual(sketch('1155', '..99'));
  const crop = { x: 1, y: 0, width: 1, height: 2 };
  expect(resizeLabels(sketch('15', '.9'), { width: 2, height: 2 }, crop)).toEqual(sketch('55', '99'));
});

test('skipping empty regions gives what scaling whole planes of logits would', () => {
  const side = fc.integer({ min: 1, max: 40 });
  const sparse = labelMaps([0, 0, 0, 0, 0, 0, 0, 0, 19, 23, 31], 8);
  fc.assert(
    fc.property(sparse, sparse, side, side, (first, second, width, height) => {
      const planes = [first, second].map((map, i) => ({
        ...map,
        data: Float32Array.from(map.data, (value) => value - 9.137 - i / 7),
      }));
      const size = { width, height };
      const [a, b] = planes.map((plane) => resizePlane(plane, size).data);
      const objects = planes.map((logits, i) => ({ id: 5 + i, logits }));
      const expected = [...a].map((logit, i) => (Math.max(logit, b[i]) <= 0 ? 0 : logit >= b[i] ? 5 : 6));
      expect([...labelsFromLogits(objects, size).data]).toEqual(expected);
      const errors = [...matteFromLogits(planes[0], size).data].map((value, i) => value - 255 / (1 + Math.exp(-a[i])));
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.51);
    }),
    SEEDED,
  );
});

test('a stroke covers the pixels within its radius, also where it leaves the picture', () => {
  const [from, to] = [
    { x: -10.2, y: 10.3 },
    { x: 70.1, y: 50.7 },
  ];
  const painted = draw(() => 0);
  paintStroke(painted, [from, to], 6, 3);
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const expected = draw((column, row) => {
    const [x, y] = [column + 0.5 - from.x, row + 0.5 - from.y];
    const along = Math.min(1, Math.max(0, (x * dx + y * dy) / (dx * dx + dy * dy)));
    return Math.hypot(x - along * dx, y - along * dy) < 6 ? 3 : 0;
  });
  expect(differingPixels(painted, expected)).toBe(0);
});

test('the lightest touch still paints the pixel under it', () => {
  const labels = sketch('...', '...', '...');
  paintStroke(labels, [{ x: 1.5, y: 1.5, pressure: 0 }], 20, 1);
  expect(labels).toEqual(sketch('...', '.1.', '...'));
});

test('a polygon is filled by pixel centres, and may be concave', () => {
  const labels = sketch('.....', '.....', '.....');
  const corners = [1, 0, 2, 0, 2, 2, 3, 2, 3, -4, 9, -4, 9, 3, 1, 3];
  const points = Array.from({ length: 8 }, (_, i) => ({ x: corners[2 * i], y: corners[2 * i + 1] }));
  paintPolygon(labels, points, 2);
  expect(labels).toEqual(sketch('.2.22', '.2.22', '.2222'));
});

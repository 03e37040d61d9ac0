import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinParts } from '../../../src/formats/polygons/join.ts';
import { traceParts } from '../../../src/formats/polygons/trace.ts';
import { areas, emptyLabels } from '../../../src/masks/label-map.ts';
import { paintPolygon } from '../../../src/masks/paint.ts';
import { differingPixels, draw, labelMaps, scene, SEEDED, sketch } from '../../support/masks.ts';

function fill(size, polygons) {
  const labels = emptyLabels(size);
  for (const polygon of polygons) paintPolygon(labels, polygon, 1);
  return labels;
}

test('any mask, with its holes and islands, fills back exactly from its parts and from their join', () => {
  const property = fc.property(labelMaps([0, 1, 1], 16), (labels) => {
    const parts = traceParts(labels, 1, 'corners');
    const apart = parts.map(({ points }) => points);
    expect(parts.reduce((sum, { area }) => sum + area, 0)).toBe(areas(labels)[1]);
    expect(fill(labels, apart)).toEqual(labels);
    expect(fill(labels, parts.length > 0 ? [joinParts(parts)] : [])).toEqual(labels);
  });
  fc.assert(property, SEEDED);
});

test('a box is its four corners, or its four corner pixels', () => {
  const box = sketch('....', '.111', '.111');
  const vertices = (grid) => traceParts(box, 1, grid)[0].points.map(({ x, y }) => `${x},${y}`);
  expect(vertices('corners').sort()).toEqual(['1,1', '1,3', '4,1', '4,3']);
  expect(vertices('pixels').sort()).toEqual(['1,1', '1,2', '3,1', '3,2']);
});

test('a tolerance saves vertices, keeps the hole, and changes no pixel farther from the edge than it', () => {
  const ring = scene([1, 0]);
  const [exact, loose] = [0, 1.5].map((tolerance) => traceParts(ring, 1, 'corners', tolerance)[0].points);
  expect(loose.length).toBeLessThan(exact.length / 3);
  const filled = fill(ring, [loose]);
  expect(differingPixels(filled, ring)).toBeGreaterThan(0);
  const farAndWrong = draw((x, y) => {
    const radius = Math.hypot(x - 28, y - 32);
    const isFar = Math.min(Math.abs(radius - 22), Math.abs(radius - 7)) > 2;
    return Number(isFar && filled.data[y * ring.width + x] !== ring.data[y * ring.width + x]);
  });
  expect(areas(farAndWrong)[1]).toBe(0);
});

test('parts are joined there and back, and both ends of each join are marked', () => {
  const polygon = joinParts(traceParts(sketch('11111....111..1'), 1, 'pixels'));
  expect(polygon.filter(({ endsJoin }) => endsJoin).map(({ x }) => x)).toEqual([9, 14, 11, 4]);
});

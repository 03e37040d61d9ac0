import fc from 'fast-check';
import { expect, test } from 'vitest';
import { outlinePath, ringsOf } from '../../../src/formats/polygons/rings.ts';
import { cropMask } from '../../../src/masks/cropped.ts';

const SIDE = 9;

test('an outline lies in the frame’s pixels', () => {
  const path = outlinePath({ box: { x: 10, y: 20, width: 2, height: 1 }, data: Uint8Array.of(255, 255) });
  expect(path).toBe('M10 21 10 20 12 20 12 21Z');
});

test('rings pass each side between the mask and the rest once, with the mask on their right, and no other', () => {
  const pixels = fc.array(fc.integer({ min: 0, max: 2 }), { minLength: SIDE * SIDE, maxLength: SIDE * SIDE });
  const property = fc.property(pixels, (values) => {
    const has = (x: number, y: number) => x >= 0 && x < SIDE && values[y * SIDE + x] > 0;
    const wanted = values.flatMap((_, i) => {
      const [x, y] = [i % SIDE, Math.floor(i / SIDE)];
      if (!has(x, y)) return [];
      return [
        !has(x, y - 1) && [x, y, 1, 0],
        !has(x + 1, y) && [x + 1, y, 0, 1],
        !has(x, y + 1) && [x + 1, y + 1, -1, 0],
        !has(x - 1, y) && [x, y + 1, 0, -1],
      ].filter(Boolean);
    });
    const mask = cropMask({ width: SIDE, height: SIDE, data: Uint8Array.from(values) });
    const walked = (mask ? ringsOf(mask) : []).flatMap((ring) =>
      ring.flatMap(({ x, y }, i) => {
        const next = ring[(i + 1) % ring.length];
        const [dx, dy] = [Math.sign(next.x - x), Math.sign(next.y - y)];
        const length = Math.abs(next.x - x) + Math.abs(next.y - y);
        return Array.from({ length }, (_, step) => [x + step * dx, y + step * dy, dx, dy]);
      }),
    );
    expect(walked.map(String).sort()).toEqual(wanted.map(String).sort());
  });
  fc.assert(property, { numRuns: 1000 });
});

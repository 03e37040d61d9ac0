import { expect, test } from 'vitest';
import { contains } from '../../../src/base/geometry.ts';
import { TokenOrder } from '../../../src/networks/sam/token-order.ts';
import { SAM_QUALITIES } from '../../../src/vos/sam/settings.ts';
import { framed } from '../../../src/vos/sam/rois.ts';
import { chooseCrops } from '../../../src/vos/sam/crops.ts';

const crop = { x: 100, y: 0, width: 448, height: 448 };
const framing = { graphs: { side: 448, partHolding: (area) => area } };
const person = (x: number) => ({
  crop,
  members: [{ id: 1, reach: 0.15, needsNoContext: true, box: { x, y: 96, width: 96, height: 256 } }],
});

test('only the tokens near the objects are encoded, and all of them for one that may be anywhere', () => {
  expect(framed(person(260), framing).view.part).toEqual({ x: 8, y: 2, width: 12, height: 24 });
  const missing = { crop, members: [{ ...person(260).members[0], reach: Infinity }] };
  expect(framed(missing, framing).view.part).toEqual({ x: 0, y: 0, width: 28, height: 28 });
});

test('an object that fills its crop as usual is spared the whole of it', () => {
  const usual = {
    crop,
    members: [{ id: 1, reach: 0.15, needsNoContext: true, box: { x: 174, y: 74, width: 300, height: 300 } }],
  };
  expect(framed(usual, framing).view.part).toEqual({ x: 2, y: 2, width: 24, height: 24 });
});

test('a known part serves until its object nears its side', () => {
  const { view } = framed(person(260), framing);
  const [near, far] = [284, 310].map((x) => framed(person(x), { ...framing, last: [view] }));
  expect([near.view, near.members[0].roi]).toEqual([view, view.part]);
  expect(far.view.part.x).toBe(10);
});

test('a larger part serves only if it is encoded already', () => {
  const whole = { crop, part: { x: 0, y: 0, width: 28, height: 28 } };
  expect(framed(person(260), { ...framing, cached: [whole] }).view).toBe(whole);
  expect(framed(person(260), { ...framing, last: [whole] }).view.part.width).toBe(12);
});

test.each([14, 21])('in a picture of %i cells, every area has a part of whole windows that holds it', (side) => {
  const order = new TokenOrder(side, 7);
  for (let x = 0; x < side; x += 0.5) {
    for (let width = 0.5; x + width <= side; width += 0.5) {
      const area = { x, y: 0, width, height: side };
      const part = order.partHolding(area);
      expect([contains(part, area), contains({ ...area, x: 0, width: side }, part)]).toEqual([true, true]);
      expect([part.width % (side / 7), new Set(order.cellsOf(part)).size]).toEqual([0, part.width * side]);
    }
  }
});

test('a picture with padded windows is encoded whole', () => {
  const part = new TokenOrder(18, 7).partHolding({ x: 3, y: 3, width: 4, height: 4 });
  expect(part).toEqual({ x: 0, y: 0, width: 18, height: 18 });
});

test('a crowd takes a third crop only in large frames, and two distant objects keep one each', () => {
  function cropsFor(places: number[], scale: number) {
    const box = (place: number) => ({
      x: scale * (61 + 171 * (place % 5)),
      y: scale * (36 + 120 * Math.floor(place / 5)),
      width: scale * 48,
      height: scale * 48,
    });
    const expectations = places.map((place) => ({ id: place + 1, box: box(place) }));
    return chooseCrops(expectations, { width: 854 * scale, height: 480 * scale }, SAM_QUALITIES.balanced).length;
  }
  const crowd = [...Array(20).keys()];
  expect([cropsFor(crowd, 1), cropsFor(crowd, 2), cropsFor([0, 12], 1)]).toEqual([2, 3, 2]);
});

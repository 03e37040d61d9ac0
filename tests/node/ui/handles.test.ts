import { expect, test } from 'vitest';
import { areaOf, covers, cropMask, difference, sameMask } from '../../../src/masks/cropped.ts';
import { emptyLabels } from '../../../src/masks/label-map.ts';
import { paintStroke } from '../../../src/masks/paint.ts';
import { moveEdge } from '../../../src/masks/move-edge.ts';
import {
  allHandles,
  handleNear,
  handlesOf,
  moved,
  placeOf,
  removed,
  withHandleNear,
} from '../../../src/ui/editor/stage/handles.ts';

const FRAME = { width: 200, height: 160 };

/** A disc with a hole, and a speck. */
function washer() {
  const matte = emptyLabels(FRAME);
  paintStroke(matte, [{ x: 100, y: 80 }], 60);
  paintStroke(matte, [{ x: 100, y: 80 }], 20, 0);
  paintStroke(matte, [{ x: 10, y: 10 }], 2);
  return cropMask(matte)!;
}

const mask = washer();
const rings = handlesOf(mask, 2);
const near = (x: number, y: number) => handleNear(rings, { x, y }, Infinity)!;

test.each([
  ['outwards', near(160, 80), { x: 185, y: 80 }, { x: 170, y: 80 }, true],
  ['inwards', near(160, 80), { x: 135, y: 80 }, { x: 150, y: 80 }, false],
  ['into a hole', near(120, 80), { x: 100, y: 80 }, { x: 112, y: 80 }, true],
])('a point dragged %s changes the mask only between its neighbours', (_, handle, to, probe, isCovered) => {
  const after = moveEdge(mask, moved(rings, handle, to).loop, FRAME);
  expect([covers(mask, probe.x, probe.y), covers(after.mask!, probe.x, probe.y)]).toEqual([!isCovered, isCovered]);
  expect(after.hasCrossed).toBe(false);
  const { box } = difference(mask, after.mask)!;
  const [top, bottom] = [-1, 1].map((side) => placeOf(rings, handle, side).y).sort((a, b) => a - b);
  expect(box.y).toBeGreaterThanOrEqual(top);
  expect(box.y + box.height).toBeLessThanOrEqual(bottom);
  expect(box.x).toBeGreaterThanOrEqual(99);
});

test('any point dragged twice gives the mask of one drag to the same place', () => {
  for (const handle of allHandles(rings).filter(({ ring }) => rings[ring].length > 4)) {
    const { x, y } = placeOf(rings, handle);
    const outwards = (by: number) => ({ x: x + (by * (x - 100)) / 60, y: y + (by * (y - 80)) / 60 });
    const first = moved(rings, handle, outwards(7.3));
    const second = moved(first.rings, handle, outwards(-3.1));
    const twice = moveEdge(moveEdge(mask, first.loop, FRAME).mask, second.loop, FRAME).mask;
    expect(sameMask(twice, moveEdge(mask, moved(rings, handle, outwards(-3.1)).loop, FRAME).mask)).toBe(true);
  }
});

test('an edge dragged across a hole adds nothing there, and says that it crossed', () => {
  const after = moveEdge(mask, moved(rings, near(160, 80), { x: 90, y: 80 }).loop, FRAME);
  expect(after.hasCrossed).toBe(true);
  expect(areaOf(mask) - areaOf(after.mask)).toBe(areaOf(difference(mask, after.mask)));
});

test('a point is added on the edge only, and moves none', () => {
  const added = withHandleNear(rings, { x: 143.5, y: 123.2 }, 4)!;
  expect(allHandles(added.rings)).toHaveLength(allHandles(rings).length + 1);
  expect(moveEdge(undefined, added.rings[added.handle.ring].flat(), FRAME).mask).toEqual(
    moveEdge(undefined, rings[added.handle.ring].flat(), FRAME).mask,
  );
  expect(withHandleNear(rings, { x: 140, y: 80 }, 4)).toBeUndefined();
});

test('removing the points of a hole fills it', () => {
  let now = { rings, mask };
  for (let left = 50; left > 0 && now.rings.length === rings.length; left--) {
    const change = removed(now.rings, handleNear(now.rings, { x: 100, y: 80 }, 25)!);
    const after = moveEdge(now.mask, change.loop, FRAME);
    now = { rings: after.hasCrossed ? handlesOf(after.mask, 2) : change.rings, mask: after.mask! };
  }
  const matte = emptyLabels(FRAME);
  paintStroke(matte, [{ x: 100, y: 80 }], 20);
  expect(difference(mask, now.mask)).toEqual(cropMask(matte));
});

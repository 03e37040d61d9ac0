import { expect, test } from 'vitest';
import { frameAtTime, nextAmong } from '../../../src/ui/editor/state/frames.ts';
import { rulerStep, runsOf } from '../../../src/ui/editor/timeline/runs.ts';
import { MARK, MaskIndex } from '../../../src/ui/state/mask-index.ts';

const set = (index, frame, object, mask) => index.apply({ kind: 'masks', masks: [[frame, object, mask]] });

test('one reference and one approval among 100,000 frames still show on the lane', () => {
  const index = new MaskIndex(100_000);
  for (let frame = 0; frame < 100_000; frame++) set(index, frame, 254, { state: 'predicted', area: 9, quality: 0.9 });
  set(index, 50_001, 254, { state: 'reference', area: 9 });
  set(index, 99_999, 254, { state: 'predicted', area: 9, approved: true });
  expect(runsOf(index.lane(254)!, 0, 100_000, 100)).toEqual([
    { start: 0, end: 50_000, marks: MARK.predicted },
    { start: 50_000, end: 50_100, marks: MARK.predicted | MARK.reference },
    { start: 50_100, end: 99_900, marks: MARK.predicted },
    { start: 99_900, end: 100_000, marks: MARK.predicted | MARK.approved },
  ]);
  expect(index.references()).toEqual([{ frame: 50_001, object: 254 }]);
});

test('a frame that loses its masks leaves no trace', () => {
  const index = new MaskIndex(3);
  set(index, 1, 1, { state: 'absent', area: 0 });
  set(index, 1, 2, { state: 'stale', area: 4, quality: 0.1 });
  for (const object of [1, 2]) set(index, 1, object, undefined);
  expect(index.counts).toEqual(new MaskIndex(3).counts);
  expect([index.labelledFrames, index.references()]).toEqual([0, []]);
  expect(runsOf(index.lane(2)!, 0, 3, 0.01)).toEqual([]);
});

test('playback follows the timestamps of a variable rate', () => {
  const timestamps = Float64Array.of(0, 0.04, 1, 1.01);
  expect([0, 0.039, 0.04, 0.99, 1.005, 9].map((seconds) => frameAtTime(timestamps, seconds))).toEqual([
    0, 0, 1, 1, 2, 3,
  ]);
});

test('the next marked frame wraps round', () => {
  expect([nextAmong([2, 7], 2, 1), nextAmong([2, 7], 7, 1), nextAmong([2, 7], 2, -1)]).toEqual([7, 2, 7]);
  expect(nextAmong([], 2, 1)).toBeUndefined();
});

test('the ruler counts in round steps of whole frames', () => {
  expect([0.2, 1.5, 3, 7, 130].map(rulerStep)).toEqual([1, 2, 5, 10, 200]);
});

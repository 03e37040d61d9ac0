import { expect, test } from 'vitest';
import { interpolationEnds } from '../../../src/ui/editor/mend/reach.ts';

const LANE = '.###...#.###';
const endsAt = (frame: number, range?, shot = { first: 0, last: 11 }) =>
  Object.values(interpolationEnds((at) => LANE[at] === '#', shot, frame, range) ?? {});

test('with no range, Interpolate takes the gap at or beside the frame, or else the frame itself', () => {
  expect([3, 4, 6, 7].map((frame) => endsAt(frame))).toEqual(Array(4).fill([3, 7]));
  expect(endsAt(2)).toEqual([1, 3]);
  expect([endsAt(0), endsAt(11)]).toEqual([[], []]);
});

test('a range reaches out to the nearest masks, but not across a cut', () => {
  expect(endsAt(0, { first: 2, last: 10 })).toEqual([2, 10]);
  expect(endsAt(0, { first: 4, last: 6 })).toEqual([3, 7]);
  expect(endsAt(0, { first: 4, last: 6 }, { first: 0, last: 6 })).toEqual([]);
});

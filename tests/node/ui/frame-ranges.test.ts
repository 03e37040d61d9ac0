import { expect, test } from 'vitest';
import { formatTime } from '../../../src/ui/kit/format.ts';
import { moveEnd, parseFrame } from '../../../src/ui/transfer/frame-ranges.ts';

const timestamps = Float64Array.from({ length: 120_000 }, (_, frame) => (frame * 1001) / 30_000);

test('a frame is typed as its number, or as the time that is shown for it', () => {
  expect(['12', ' 999999 ', '1:00', 'soon', '-1', ''].map((text) => parseFrame(text, timestamps))).toEqual([
    12,
    119_999,
    1798,
    undefined,
    undefined,
    undefined,
  ]);
  for (const frame of [0, 1, 7, 1799, 110_000])
    expect(parseFrame(formatTime(timestamps[frame]), timestamps)).toBe(frame);
});

test('an end that passes the other takes it along', () => {
  expect(moveEnd({ first: 2, last: 5 }, 'first', 9)).toEqual({ first: 9, last: 9 });
  expect(moveEnd({ first: 2, last: 5 }, 'last', 1)).toEqual({ first: 1, last: 1 });
});

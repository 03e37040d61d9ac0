import { expect, test } from 'vitest';
import { SizeCheck } from '../../../src/formats/reading/mask-size.ts';

function check(frames: number[], [width, height]: number[]): string[] {
  const sizes = new SizeCheck({ width: frames[0], height: frames[1] });
  sizes.add('mask.png', { width, height });
  return sizes.notes();
}

test.each([
  [[160, 90], [160, 96], 'above or below'],
  [[160, 90], [160, 160], 'above or below'],
  [[1920, 1080], [1920, 1088], 'above or below'],
  [[1920, 1080], [640, 384], 'above or below'],
  [[90, 160], [160, 160], 'at the sides'],
])('on frames of %j, a mask of %j is refused for its bars', (frames, mask, where) => {
  expect(() => check(frames, mask)).toThrow(`bars ${where}`);
});

test.each([
  [
    [1920, 1080],
    [854, 480],
  ],
  [
    [1920, 1080],
    [864, 480],
  ],
  [
    [33, 21],
    [34, 22],
  ],
  [
    [800, 333],
    [800, 334],
  ],
])('on frames of %j, a mask of %j is resized', (frames, mask) => {
  expect(check(frames, mask)).toEqual([expect.stringContaining('Resized')]);
});

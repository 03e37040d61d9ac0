import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseDoubtful } from '../../../src/vos/doubt.ts';

const choose = (doubts, references, count) =>
  chooseDoubtful([{ object: 1, doubts, references }], count).map(({ frame }) => frame);

/** Frames 1 and up, since frame 0 is the reference. */
const clip = (frames: number, lossAt: (frame: number) => number) =>
  Array.from({ length: frames - 1 }, (_, index) => ({ frame: index + 1, loss: lossAt(index + 1) }));

test('each doubtful stretch gets one frame, the worse stretch first', () => {
  const lossAt = (frame: number) => (Math.abs(frame - 70) < 4 ? 0.8 : Math.abs(frame - 30) < 4 ? 0.5 : 0.01);
  expect(choose(clip(100, lossAt), [0], 2)).toEqual([70, 30]);
});

test('even doubt gives frames that are far apart, and far from the reference', () => {
  const doubts = clip(100, () => 0.1);
  const frames = [0, ...choose(doubts, [0], 4)].sort((a, b) => a - b);
  expect(Math.min(...frames.slice(1).map((frame, index) => frame - frames[index]))).toBeGreaterThan(12);
});

test('one lost frame is found in two hours of footage', () => {
  const doubts = clip(216_000, (frame) => Number(frame === 123_457));
  expect(choose(doubts, [0], 3)).toEqual([123_457]);
});

test('the frames are different, and never more than were asked for', () => {
  const losses = fc.array(fc.double({ min: 0.01, max: 1, noNaN: true }), { maxLength: 60 });
  fc.assert(
    fc.property(losses, fc.integer({ min: 1, max: 20 }), (loss, count) => {
      const doubts = clip(loss.length + 1, (frame) => loss[frame - 1]);
      expect(new Set(choose(doubts, [0], count)).size).toBe(Math.min(count, loss.length));
    }),
    { seed: 7 },
  );
});

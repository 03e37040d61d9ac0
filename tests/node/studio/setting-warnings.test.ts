import { expect, test } from 'vitest';
import { warningsFor } from '../../../src/studio/setting-warnings.ts';

test.each([
  [{ qualty: 'best' }, 'There is no setting “qualty”'],
  [{ memory: { topk: 5 } }, '“memory.topk”, so it does nothing. The settings there are topK,'],
  [{ memory: { topK: 0 } }, 'memory.topK is 0, but should be a whole number from 1 up'],
  [{ memory: { minWorkingFrames: 5, maxWorkingFrames: 5 } }, 'minWorkingFrames should be below'],
  [{ clicks: { threshold: 50 } }, 'clicks.threshold is 50, but should be a number between 0 and 1'],
  [{ clicks: { zoomIn: 1 } }, 'true or false'],
])('%j gets a warning', (changes, words) => expect(warningsFor(changes)).toEqual([expect.stringContaining(words)]));

test('sound settings, and a return to a default, get none', () => {
  const memory = { topK: 30, prototypes: 0, memoryEvery: undefined };
  expect(warningsFor({ quality: 'best', tracker: undefined, memory, clicks: { skipClicks: -1 } })).toEqual([]);
});

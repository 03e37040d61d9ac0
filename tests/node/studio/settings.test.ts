import { expect, test } from 'vitest';
import { changeSettings, readSettings, settingsOf, trackingKey } from '../../../src/studio/settings.ts';

test.each([
  [{ qualty: 'best' }, 'qualty: there is no such setting. The settings there are quality,'],
  [{ memory: { topk: 5 } }, 'memory.topk: there is no such setting. The settings there are topK,'],
  [{ memory: { topK: 0 } }, 'memory.topK: it must be a whole number from 1 up'],
  [{ memory: { minWorkingFrames: 5, maxWorkingFrames: 5 } }, 'minWorkingFrames must be below'],
  [{ memory: 5 }, 'memory: Invalid type'],
  [{ clicks: { threshold: 50 } }, 'clicks.threshold: it must be a number between 0 and 1'],
  [{ clicks: { zoomIn: 1 } }, 'clicks.zoomIn: it must be true or false'],
])('%j is refused', (changes, words) => {
  expect(() => changeSettings({}, changes)).toThrow(
    expect.objectContaining({ code: 'input', message: expect.stringContaining(words) }),
  );
});

test('sound settings are stored, and undefined brings back a default', () => {
  const memory = { topK: 30, prototypes: 0, memoryEvery: undefined };
  const changes = { quality: 'best', tracker: undefined, memory, clicks: { skipClicks: -1 } };
  expect(changeSettings({ tracker: 'abc', mirror: true }, changes)).toStrictEqual({
    quality: 'best',
    mirror: true,
    memory: { topK: 30, prototypes: 0 },
    clicks: { skipClicks: -1 },
  });
});

test('stored settings lose only what cannot be used, and can still be changed', () => {
  const settings = {
    mirror: true,
    memory: { topk: 5, topK: 0, prototypes: 64, minWorkingFrames: 5, maxWorkingFrames: 5 },
    clicks: { threshold: 50, zoomIn: true, constructor: 1 },
  };
  const usable = { mirror: true, memory: { prototypes: 64 }, clicks: { zoomIn: true } };
  expect(readSettings(settings)).toEqual(usable);
  expect(settingsOf({ settings })).toEqual(settingsOf({ settings: usable }));
  expect(changeSettings(settings, { quality: 'fast' })).toEqual({ ...usable, quality: 'fast' });
});

test('another change leaves the stored key of the tracking settings as it was', () => {
  const settings = changeSettings({ memory: { prototypes: 64, topK: 20 } }, { matting: true });
  expect(trackingKey(settingsOf({ settings }))).toBe(
    '[null,"balanced",{"prototypes":64,"topK":20},false,[1],false,null]',
  );
});

import { expect, test, vi } from 'vitest';
import { areaOf } from '../../../src/masks/cropped.ts';
import { job } from './harness.ts';
import { JEANS, SHIRT, startJoined } from './joined.ts';

vi.mock('../../../src/networks/sam/shipped.ts');

test('what a run changed is listed, and a range that is taken back stays so', async () => {
  const { studio, mark, things } = await startJoined(12);
  const run = (options = {}) => studio.propagate(job, { direction: 'full', ...options });
  await mark(0, 1, JEANS);
  await run();
  expect(await studio.changes(job)).toEqual([]);
  const jeans = (await studio.mask(5, 1)).data.filter(Boolean).length;

  await mark(0, 1, JEANS, SHIRT);
  await run();
  expect(await studio.changes(job)).toEqual([{ object: 1, first: 1, last: 11 }]);
  expect(areaOf(await studio.earlierMask(1, 5))).toBe(jeans);

  await studio.takeBack(job, 1, { first: 4, last: 6 });
  await studio.approveAll([{ object: 1, first: 10, last: 11 }]);
  expect(await things(1)).toBe('js×4 j×3 js×5');
  expect(await studio.changes(job)).toEqual([
    { object: 1, first: 1, last: 3 },
    { object: 1, first: 7, last: 9 },
  ]);
  await expect(studio.takeBack(job, 1, { first: 5, last: 5 })).rejects.toThrow('changed none');

  await run({ everyFrame: true });
  expect(await things(1)).toBe('js×4 j×3 js×5');
  expect(await studio.changes(job)).toEqual([]);
  for (let step = 0; step < 3; step++) await studio.undo();
  expect(await things(1)).toBe('js×12');
});

import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { mapConcurrently } from '../../../src/base/concurrently.ts';

test('results keep their order, and no more than so many tasks are under way', async () => {
  let [running, most] = [0, 0];
  const results = await mapConcurrently([9, 1, 5, 0, 2], 2, async (ms) => {
    most = Math.max(most, ++running);
    await sleep(ms);
    running--;
    return 2 * ms;
  });
  expect([results, most]).toEqual([[18, 2, 10, 0, 4], 2]);
});

test('a failure waits for the tasks under way, and keeps later ones from beginning', async () => {
  const ended: string[] = [];
  const mapping = mapConcurrently(['slow', 'bad', 'late'], 2, async (name) => {
    if (name === 'bad') throw new Error('It broke.');
    await sleep(5);
    ended.push(name);
  });
  await expect(mapping).rejects.toThrow('It broke.');
  expect(ended).toEqual(['slow']);
});

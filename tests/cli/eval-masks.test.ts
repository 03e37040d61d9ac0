import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeGreyPng, encodeIndexedPng } from '../../src/masks/png.ts';
import { DATA, frameName, json, labelsWhere, maskreel, scratch, write } from './support.ts';

const at = scratch();

/** One list of columns for each frame: `[1, 1, 0, 2]` is four bands, 28 pixels wide each. */
function sequence(folder: string, frames: number[][], encode = encodeIndexedPng) {
  for (const [frame, bands] of frames.entries()) {
    write(at(folder, frameName(frame)), encode(labelsWhere((x) => bands[Math.floor(x / 28)] ?? 0)));
  }
  return at(folder);
}

test.skipIf(!DATA)("XMem's masks of libby get the scores of the official DAVIS code", async () => {
  const scores = await json('eval', 'masks', join(DATA, 'peers/XMem/libby'), join(DATA, 'davis10/Annotations/libby'));
  expect(Math.abs(scores.J - 91.033)).toBeLessThan(0.01);
  expect(Math.abs(scores.F - 98.616)).toBeLessThan(0.01);
  expect(scores).toMatchObject({ JF: (scores.J + scores.F) / 2, objects: 1 });
});

test('the mean is over objects, without the first and last frames, and void is background', async () => {
  // J is 1/2 for the matte. It is 1 and 1 for the pair's first object, and 1/2 and 1 (absent from both) for its second.
  sequence('truth/matte', [[255], [255, 255], [255]], encodeGreyPng);
  sequence('made/matte', [[], [1], []]);
  sequence('truth/pair', [[1, 2], [1, 2, 255], [1], [1, 2]]);
  sequence('made/pair', [[], [1, 2, 2], [1], []]);
  const scores = await json('eval', 'masks', at('made'), at('truth'));
  expect(scores.objects).toBe(3);
  expect(scores.J).toBeCloseTo((50 + 100 + 75) / 3, 6);
});

test.each([
  ['a missing frame', [[1]], /has no mask for whole\/00001.png/],
  ['an object that the truth lacks', [[1], [1, 3], [1]], /00001.png has an object 3/],
])('%s is bad input', async (name, frames, message) => {
  const result = await maskreel('eval', 'masks', sequence(name, frames), sequence('whole', [[1], [1], [1]]));
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('sequences that were not predicted fail the score, unless a list leaves them out', async () => {
  for (const folder of ['three/a', 'three/b', 'three/c', 'one/a']) sequence(folder, [[1], [1], [1]]);
  const command = ['eval', 'masks', at('one'), at('three')];
  expect(await maskreel(...command)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('lacks 2 of 3 sequences: b and c'),
  });
  expect(await json(...command, '--sequences', write(at('val.txt'), 'a\n'))).toMatchObject({ JF: 100, objects: 1 });
});

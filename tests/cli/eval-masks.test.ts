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

test('--split takes the list of DAVIS 2017, and an unknown one is refused with those that exist', async () => {
  for (const folder of ['davis/Annotations/480p/a', 'davis/Annotations/480p/b', 'only/b'])
    sequence(folder, [[1], [1], [1]]);
  write(at('davis/ImageSets/2016/val.txt'), 'a\n');
  write(at('davis/ImageSets/2017/val.txt'), 'b\r\n');
  const command = ['eval', 'masks', at('only'), at('davis'), '--split'];
  expect(await json(...command, 'val')).toMatchObject({ JF: 100, sequences: [{ name: 'b' }] });
  expect(await maskreel(...command, 'test')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('It has val'),
  });
});

test("YouTube-VOS's objects are scored from their own first frames, as seen and unseen", async () => {
  const meta = (objects: object) => JSON.stringify({ videos: { v: { objects } } });
  const object = (category: string, ...frames: number[]) => ({
    category,
    frames: frames.map((frame) => `0000${frame}`),
  });
  write(at('yt/train/meta.json'), meta({ 1: object('dog', 0) }));
  write(
    at('yt/valid/meta.json'),
    meta({ 1: object('dog', 0, 1, 2), 2: object('yak', 1, 2), 3: object('dog', 0, 1, 2) }),
  );
  sequence('yt/valid/Annotations/v', [
    [1, 0, 0, 3],
    [1, 2, 0, 3],
    [1, 2, 2, 3],
  ]);
  sequence('guessed/v', [[], [1, 0, 0, 3], [1, 2, 0, 3]]);
  const scores = await json('eval', 'masks', at('guessed'), at('yt'), '--split', 'val');
  expect(scores).toMatchObject({ objects: 3, seen: { JF: 100, objects: 2 }, unseen: { J: 50, objects: 1 } });
  expect(scores.overall).toBeCloseTo((100 + 100 + 50 + scores.unseen.F) / 4, 6);
});

test("SA-V's objects each have a folder, and may overlap", async () => {
  const [narrow, wide] = [[255], [255, 255]];
  sequence('sav_val/Annotations_6fps/v/000', [wide, wide, wide], encodeGreyPng);
  sequence('sav_val/Annotations_6fps/v/001', [[], narrow, narrow, narrow], encodeGreyPng);
  sequence('parts/v/000', [[], narrow, []], encodeGreyPng);
  sequence('parts/v/001', [[], [], narrow, []], encodeGreyPng);
  const { sequences } = await json('eval', 'masks', at('parts'), at('sav_val'));
  expect(sequences[0].objects).toMatchObject([
    { id: 1, J: 50 },
    { id: 2, J: 100 },
  ]);
});

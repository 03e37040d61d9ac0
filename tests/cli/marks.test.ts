import { describe, expect, test } from 'vitest';
import { idsIn } from '../../src/masks/label-map.ts';
import { regionSimilarity } from '../../src/masks/metrics.ts';
import { frameName, json, maskreel, readMask, scratch, SIZE, truthOf, write, writeFrames } from './support.ts';

const at = scratch();

function expectDiscs(folder: string, frame: number, ids: number[]) {
  const labels = readMask(at(folder, frameName(frame)));
  expect(idsIn(labels)).toEqual(ids.toSorted());
  // A filled box has 0.79.
  for (const id of ids) expect(regionSimilarity(labels, truthOf(frame), id)).toBeGreaterThan(0.87);
}

describe('with no mask file', () => {
  test('a click and a box each mark an object, which can be named', async () => {
    const marks = ['--click', '0:24,24', '--box', '5@0:57,25,30,30'];
    await json('segment', writeFrames(at('frames'), 3), ...marks, '--out', at('marked'));
    expectDiscs('marked', 2, [1, 5]);
  });

  test.each([
    ['--box', '0:1,2,3', 'FRAME:X,Y,W,H'],
    ['--box', '0:1,2,0,4', 'above 0'],
    ['--click', '3:1,2', 'the frames are 0 to 2'],
    ['--click', '0:112,2', 'outside the picture, which is 112×64'],
  ])('%s %s is refused', async (flag, place, cause) => {
    const { status, stderr } = await maskreel('segment', writeFrames(at('frames'), 3), flag, place, '--out', at('no'));
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});

test('a box in a file prompts the model in segment, and is filled in convert', async () => {
  const frames = writeFrames(at('frames'), 3);
  write(at('labels/00000.txt'), `0 ${24 / SIZE.width} ${24 / SIZE.height} ${30 / SIZE.width} ${30 / SIZE.height}\n`);
  await json('segment', frames, '--masks', at('labels'), '--out', at('prompted'));
  for (const frame of [0, 2]) expectDiscs('prompted', frame, [1]);
  await json('convert', frames, '--masks', at('labels'), '--out', at('filled'));
  expect(readMask(at('filled', frameName(0))).data.filter(Boolean)).toHaveLength(900);
});

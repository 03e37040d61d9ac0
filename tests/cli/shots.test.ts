import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { idsIn } from '../../src/masks/label-map.ts';
import { encodeIndexedPng } from '../../src/masks/png.ts';
import { ballFrames, ballLabels } from '../support/e2e-ball.ts';
import { EDITED_CUTS } from '../support/known-cuts.ts';
import { DATA, ffmpeg, json, readMask, scratch, TINY, write } from './support.ts';

const at = scratch();

beforeAll(() => {
  for (const { name, buffer } of ballFrames(6, [3])) write(at('clip', name), buffer);
  write(at('000.png'), encodeIndexedPng(ballLabels(0)));
});

test.each([
  ['ask', '111', [{ first: 3, last: 5 }]],
  ['absent', '111000', undefined],
  ['accept', '111111', undefined],
  ['track', '111111', undefined],
])('segment --other-shots %s gives masks on %s', async (choice, shown, unanswered) => {
  const flags = choice === 'ask' ? [] : ['--other-shots', choice];
  const result = await json('segment', at('clip'), '--masks', at('000.png'), '--out', at(choice), ...TINY, ...flags);
  const names = readdirSync(at(choice)).filter((name) => name.endsWith('.png'));
  expect(names.map((name) => idsIn(readMask(at(choice, name))).length).join('')).toBe(shown);
  expect(result).toMatchObject({ frames: 6, written: shown.length, unsegmented: 6 - shown.length });
  expect(result.unanswered).toEqual(unanswered);
  expect(result.stderr.includes('whose frames were left out: 3-5')).toBe(choice === 'ask');
  expect(result.stderr.includes('--other-shots')).toBe(choice === 'ask');
  expect(result.stderr.includes('accepted 1 proposal')).toBe(choice === 'accept');
});

test('shots prints the first frame of each shot but the first', async () => {
  ffmpeg('-i', at('clip/%03d.png'), '-vf', 'scale=960:540', '-pix_fmt', 'yuv420p', at('clip.mp4'));
  expect((await json('shots', at('clip.mp4'))).cuts).toEqual([3]);
});

test.skipIf(!DATA)('the cuts of a film are found at their frames, and none in hard clips with lightning', async () => {
  const hard = readdirSync(join(DATA, 'hard'));
  mkdirSync(at('real'));
  symlinkSync(join(DATA, 'clips/edited.webm'), at('real/edited.webm'));
  for (const name of hard) symlinkSync(join(DATA, 'hard', name, 'clip.mp4'), at('real', `${name}.mp4`));
  const { sequences } = await json('shots', at('real'));
  expect(sequences).toHaveLength(hard.length + 1);
  const right = sequences.find(({ name }) => name === 'edited').cuts.filter((cut) => EDITED_CUTS.includes(cut));
  expect(right.length).toBeGreaterThanOrEqual(17);
  expect(sequences.flatMap(({ cuts }) => cuts).length - right.length).toBeLessThanOrEqual(1);
});

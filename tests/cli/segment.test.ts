import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { idsIn } from '../../src/masks/label-map.ts';
import { regionSimilarity } from '../../src/masks/metrics.ts';
import * as cli from './support.ts';

const at = cli.scratch();
const video = cli.writeVideo(at('clip.mp4'), 3);
const mask = cli.writeMask(at('mask-1.png'), 1);

test('a mask in the middle of a video reaches both ends, at source size and with its ids', async () => {
  const result = await cli.json(
    'segment',
    video,
    '--masks',
    mask,
    '--out',
    at('out'),
    '--backend',
    'wasm',
    ...cli.TINY,
  );
  expect(result).toMatchObject({ frames: 3, objects: 2, ...cli.SIZE, backend: 'wasm', seconds: expect.any(Number) });
  const names = readdirSync(at('out'));
  expect(names).toEqual(['frame_000000.png', 'frame_000001.png', 'frame_000002.png']);
  const masks = names.map((name) => cli.readMask(at('out', name)));
  expect(masks[1]).toEqual(cli.truthOf(1));
  for (const frame of [0, 2]) {
    for (const id of [1, 5]) expect(regionSimilarity(masks[frame], cli.truthOf(frame), id)).toBeGreaterThan(0.8);
  }
});

test('an object that is marked later is looked for earlier, unless --late-objects is enter', async () => {
  const frames = cli.writeFrames(at('frames'), 3);
  cli.writeMask(at('late/00000.png'), 0, [1]);
  cli.writeMask(at('late/00002.png'), 2, [5]);
  const idsOf = (out: string) => [1, 2].map((frame) => idsIn(cli.readMask(at(out, cli.frameName(frame)))));
  const run = (out: string, ...more: string[]) =>
    cli.json('segment', frames, '--masks', at('late'), '--out', at(out), ...cli.TINY, ...more);

  await run('entered', '--late-objects', 'enter');
  expect(idsOf('entered')).toEqual([[1], [1, 5]]);
  await run('searched');
  expect(idsOf('searched')).toEqual([
    [1, 5],
    [1, 5],
  ]);
});

const truncated = cli.write(at('cut.mp4'), readFileSync(video).subarray(0, 600));

test.each([
  ['a truncated video', [truncated, '--masks', mask], 'cut.mp4'],
  ['an unreadable mask', [video, '--masks', cli.write(at('bad.png'), 'text')], 'bad.png'],
  ['no mask', [video], 'clip has no mask'],
  ['a file that is no model', [video, '--masks', mask, '--model', cli.write(at('x.pth'), 'text')], 'x.pth'],
])('%s is bad input, and leaves nothing behind', async (_, args, message) => {
  const result = await cli.maskreel('segment', ...args, '--out', at('refused/out'));
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(existsSync(at('refused'))).toBe(false);
});

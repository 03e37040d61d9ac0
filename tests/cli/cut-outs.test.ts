import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { plainImage } from '../../src/masks/backdrops.ts';
import { encodeRgbaPng } from '../../src/masks/png.ts';
import { sad } from '../support/furry-clip.ts';
import * as cli from './support.ts';

const at = cli.scratch();
const video = cli.writeVideo(at('clip.mp4'), 5);
const masks = at('masks');
for (let frame = 0; frame < 5; frame++) cli.writeMask(join(masks, cli.frameName(frame)), frame);

function rgbaOf(path: string): Buffer {
  return execFileSync('ffmpeg', ['-v', 'error', '-i', path, ...'-pix_fmt rgba -f rawvideo -'.split(' ')]);
}

test('a range of one object, as ProRes, has the alpha of its soft mattes', async () => {
  const words = ['convert', video, '--masks', masks, ...'--matting --soft-width 5 --frames 1-3 --objects 5'.split(' ')];
  expect(await cli.json(...words, '--format', 'soft', '--out', at('soft'))).toMatchObject({ frames: 3, objects: 1 });
  const folder = at('soft', 'object_005_Object 5');
  expect(readdirSync(folder)).toEqual(['frame_000001.png', 'frame_000002.png', 'frame_000003.png']);
  const soft = readdirSync(folder).flatMap((name) => [...cli.readMask(join(folder, name)).data]);
  expect(new Set(soft).size).toBeGreaterThan(20);

  await cli.json(...words, '--format', 'prores', '--out', at('cut.mov'));
  const alpha = rgbaOf(at('cut.mov')).filter((_, index) => index % 4 === 3);
  expect(alpha.length).toBe(soft.length);
  expect(Math.max(...soft.map((value, i) => Math.abs(value - alpha[i])))).toBeLessThanOrEqual(1);
  const probe = '-v error -show_entries format=duration -of csv=p=0'.split(' ');
  expect(Number(execFileSync('ffprobe', [...probe, at('cut.mov')]))).toBeCloseTo(0.3, 3);
});

test('a background is a picture on disk, and a slip in its name is found before any work', async () => {
  const picture = cli.write(at('white.png'), encodeRgbaPng(plainImage({ width: 8, height: 8 }, [255, 255, 255])));
  const words = ['convert', video, '--masks', masks, '--format', 'composite-video', '--background'];
  await cli.json(...words, picture, '--out', at('over.mp4'));
  expect(Math.min(...rgbaOf(at('over.mp4')).subarray(0, 4))).toBeGreaterThan(245);
  const { status, stderr } = await cli.maskreel(...words, 'whit.png', '--out', at('never.mp4'));
  expect([status, stderr, existsSync(at('never.mp4'))]).toEqual([2, expect.stringContaining('whit.png'), false]);
});

test.skipIf(!cli.DATA || !process.env.VITE_SLOW_TESTS)(
  'alphamatting.com’s pictures have a mean SAD of at most 5.4',
  async () => {
    const root = join(cli.DATA, 'matting');
    const names = readdirSync(join(root, 'alpha'));
    for (const name of names) {
      cpSync(join(root, 'images', name), at('set', 'JPEGImages', name.slice(0, -4), name));
      cpSync(join(root, 'masks', name), at('set', 'Annotations', name.slice(0, -4), name));
    }
    await cli.json('convert', at('set'), '--format', 'soft', '--matting', '--out', at('mattes'));
    const errors = names.map((name) => {
      const folder = at('mattes', name.slice(0, -4));
      return sad(cli.readMask(join(folder, readdirSync(folder)[0], name)), cli.readMask(join(root, 'alpha', name)));
    });
    const mean = errors.reduce((sum, error) => sum + error) / errors.length / 1000;
    console.log(`Mean SAD: ${mean.toFixed(2)}`);
    expect(mean).toBeLessThanOrEqual(5.4);
  },
);

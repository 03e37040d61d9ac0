import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { plainImage } from '../../src/masks/backdrops.ts';
import { encodeRgbaPng } from '../../src/masks/png.ts';
import * as cli from './support.ts';

const at = cli.scratch();
const frames = cli.writeFrames(at('frames'), 2);
const mask = cli.writeMask(at('masks', cli.frameName(0)), 0);

const rgbOf = (path: string): Buffer =>
  execFileSync('ffmpeg', ['-v', 'error', '-i', path, ...'-pix_fmt rgb24 -f rawvideo -'.split(' ')]);
const streamsOf = (path: string): string =>
  String(execFileSync('ffprobe', [...'-v error -show_entries stream=avg_frame_rate -of csv=p=0'.split(' '), path]));

test('--layer puts a picture behind the objects, at the rate of --fps', async () => {
  const layer = cli.write(at('white.png'), encodeRgbaPng(plainImage({ width: 8, height: 8 }, [255, 255, 255])));
  const looks = ['--format', 'overlay-video', '--view', 'layered', '--layer', layer, '--fps', '24000/1001'];
  await cli.json('convert', frames, '--masks', mask, ...looks, '--out', at('layered.mp4'));
  expect(Math.min(...rgbOf(at('layered.mp4')).subarray(0, 3))).toBeGreaterThan(245);
  expect(streamsOf(at('layered.mp4'))).toBe('24000/1001\n');

  const { status, stderr } = await cli.maskreel('convert', frames, ...looks.with(5, 'whit.png'), '--out', at('no.mp4'));
  expect([status, stderr, existsSync(at('no.mp4'))]).toEqual([2, expect.stringContaining('whit.png'), false]);
});

test('a privacy video fills the objects and covers an unsegmented frame, and --mute drops its sound', async () => {
  cli.ffmpeg(
    '-r',
    '10',
    '-i',
    `${frames}/%05d.png`,
    '-f',
    'lavfi',
    '-i',
    'sine=d=0.2',
    '-pix_fmt',
    'yuv420p',
    at('a.mp4'),
  );
  await cli.json('convert', at('a.mp4'), '--masks', mask, '--format', 'redacted-video', '--mute', '--out', at('b.mp4'));
  const pixels = rgbOf(at('b.mp4'));
  const [first, second] = [pixels.subarray(0, pixels.length / 2), pixels.subarray(pixels.length / 2)];
  expect(Math.max(...first)).toBeLessThan(150);
  expect(Math.max(...second) - Math.min(...second)).toBeLessThan(12);
  expect(streamsOf(at('b.mp4'))).toBe('10/1\n');
});

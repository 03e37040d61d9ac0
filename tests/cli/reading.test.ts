import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { areas, matteOf } from '../../src/masks/label-map.ts';
import { encodeGreyPng } from '../../src/masks/png.ts';
import { decodePng } from '../../src/masks/png-decode.ts';
import { differingPixels, writePng } from '../support/masks.ts';
import { writeTiff } from '../support/write-tiff.ts';
import * as cli from './support.ts';

const at = cli.scratch();

test('the first number, the reading of greys, the stored size and polygons reach the result', async () => {
  const square = cli.writeVideo(at('square.mp4'), 2);
  cli.ffmpeg('-i', square, '-vf', 'setsar=2', '-pix_fmt', 'yuv420p', at('wide.mp4'));
  const greys = cli.truthOf(0);
  cli.write(at('keys/0001.png'), encodeGreyPng({ ...greys, data: greys.data.map((id) => id && 250 - 20 * id) }));
  const options = '--first-number 1 --masks-are matte --stored-size --polygons --format coco'.split(' ');
  const result = await cli.json('convert', at('wide.mp4'), '--masks', at('keys'), ...options, '--out', at('o.json'));
  expect(result).toMatchObject({ ...cli.SIZE, objects: 1, stderr: expect.stringContaining('0001.png → frame 0') });

  const { images, annotations } = JSON.parse(readFileSync(at('o.json'), 'utf8'));
  expect(images[0]).toMatchObject(cli.SIZE);
  const area = matteOf(greys, [1, 5]).data.filter(Boolean).length;
  expect(annotations).toMatchObject([{ image_id: 1, area, segmentation: [expect.any(Array), expect.any(Array)] }]);
});

test('the slice, the channel and what folders are reach the result', async () => {
  const tags = { 270: 'ImageJ=1.54\nimages=12\nchannels=2\nslices=2\nframes=3' };
  const { data } = cli.truthOf(0);
  const pages = Array.from({ length: 12 }, (_, i) => ({ ...cli.SIZE, values: data.map(() => 10 * i), tags }));
  const stack = cli.write(at('cells.tif'), writeTiff(pages));
  for (const frame of [0, 1]) for (const id of [1, 5]) cli.writeMask(at(`by-frame/${frame}/${id}.png`), frame, [id]);
  const options = '--slice 0 --channel 1 --folders-are frames --format frames'.split(' ');
  const result = await cli.json('convert', stack, '--masks', at('by-frame'), ...options, '--out', at('shown'));
  expect(result).toMatchObject({
    frames: 3,
    objects: 2,
    stderr: expect.stringContaining('by-frame/1/5.png → frame 1'),
  });
  expect([...decodePng(readFileSync(at('shown/frame_000002.png'))).samples.subarray(0, 3)]).toEqual([90, 90, 90]);
});

test.runIf(process.env.VITE_SLOW_TESTS)(
  'an object in 16-bit frames that would be flat grey in 8 bits is tracked',
  async () => {
    for (const frame of [0, 1, 2, 3]) {
      const { data } = cli.truthOf(3 * frame, [1]);
      const pixel = (x, y) => [3600 + ((x * 7919 + y * y * 31) % 30) + 200 * data[y * cli.SIZE.width + x]];
      cli.write(at('thermal', cli.frameName(frame)), writePng({ ...cli.SIZE, colourType: 0, depth: 16, pixel }));
    }
    const mask = cli.writeMask(at('first.png'), 0, [1]);
    const { stderr } = await cli.json('segment', at('thermal'), '--masks', mask, ...cli.TINY, '--out', at('tracked'));
    expect(stderr).toContain('3600 is black');
    const truth = cli.truthOf(9, [1]);
    expect(differingPixels(cli.readMask(at('tracked/00003.png')), truth)).toBeLessThan(areas(truth)[1] / 4);
  },
);

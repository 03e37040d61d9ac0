import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { matteOf } from '../../src/masks/label-map.ts';
import { encodeGreyPng } from '../../src/masks/png.ts';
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

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { paletteOf } from '../../src/masks/palette.ts';
import { decodeIndexedPng, encodeIndexedPng } from '../../src/masks/png.ts';
import * as cli from './support.ts';

const at = cli.scratch();
const video = cli.writeVideo(at('a clip é.mp4'), 3);
const set = cli.writeDataset(at('set'), ['a', 'b'], 2, [0, 1]);

test('ids and colours survive a project file, and frames with no mask are left out', async () => {
  const palette = paletteOf([{ id: 5, name: '', colour: [12, 34, 56] }]);
  const mask = cli.write(at('painted 1.png'), encodeIndexedPng(cli.truthOf(1), palette));
  await cli.json('convert', video, '--masks', mask, '--format', 'project', '--out', at('saved.maskreel'));
  const result = await cli.json('convert', at('saved.maskreel'), '--out', at('masks.zip'));
  expect(result).toMatchObject({
    frames: 3,
    written: 1,
    objects: 2,
    stderr: expect.stringContaining('2 of 3 frames had no mask'),
  });

  const files = unzipSync(readFileSync(at('masks.zip')));
  expect(Object.keys(files)).toEqual(['frame_000001.png']);
  const png = Buffer.from(files['frame_000001.png']);
  expect(decodeIndexedPng(png)).toEqual(cli.truthOf(1));
  const colours = png.subarray(png.indexOf('PLTE') + 4);
  expect([...colours.subarray(15, 18)]).toEqual([12, 34, 56]);
});

test('a data set goes into one ST-COCO file, from which each sequence reads its own masks back', async () => {
  await cli.json('convert', set, '--format', 'st-coco', '--out', at('all.json'));
  const { images, annotations } = JSON.parse(readFileSync(at('all.json'), 'utf8'));
  const field = (records: Record<string, unknown>[], name: string) => records.map((record) => record[name]);
  expect(field(images, 'file_name')).toEqual(['a/00000.png', 'a/00001.png', 'b/00000.png', 'b/00001.png']);
  expect(field(images, 'id')).toEqual([1, 2, 3, 4]);
  expect(field(annotations, 'image_id')).toEqual([1, 1, 2, 2, 3, 3, 4, 4]);
  expect(new Set(field(annotations, 'id')).size).toBe(8);

  await cli.json('convert', set, '--masks', at('all.json'), '--out', at('all.zip'));
  const files = unzipSync(readFileSync(at('all.zip')));
  expect(Object.keys(files)).toEqual(field(images, 'file_name'));
  expect(decodeIndexedPng(files['b/00001.png'])).toEqual(cli.truthOf(1));
});

test('an XMem++ workspace needs no --masks, and becomes an overlay video with every frame', async () => {
  await cli.json('convert', video, '--masks', at('set/Annotations/a'), '--format', 'xmem', '--out', at('workspace'));
  const result = await cli.json('convert', at('workspace'), '--format', 'overlay-video', '--out', at('overlay.mp4'));
  expect(result).toMatchObject({ frames: 3, objects: 2 });
  const probe = '-v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0'.split(' ');
  expect(parseInt(execFileSync('ffprobe', [...probe, at('overlay.mp4')], { encoding: 'utf8' }))).toBe(3);
});

test('a bad sequence does not hold up the others', async () => {
  const root = cli.writeDataset(at('flawed'), ['a', 'b'], 1);
  cli.write(at('flawed/Annotations/a/00000.png'), 'not a picture');
  const { status, stderr } = await cli.maskreel('convert', root, '--out', at('partly'), '--shard', '1/1');
  expect([status, stderr]).toEqual([2, expect.stringContaining('a/00000.png')]);
  expect(readdirSync(at('partly'))).toEqual(['.maskreel-job', 'b']);
});

test('an unknown format is refused with the list of those that exist, which --help names too', async () => {
  const { status, stderr } = await cli.maskreel('convert', set, '--format', 'gif', '--out', at('unknown'));
  expect([status, existsSync(at('unknown'))]).toEqual([2, false]);
  const formats = /The formats are: (.*)\./.exec(stderr)![1].split(', ');
  const help = (await cli.maskreel('convert', '--help')).stdout;
  expect(help.split(/[\s,]+/)).toEqual(expect.arrayContaining([...formats, 'masks', 'project']));
});

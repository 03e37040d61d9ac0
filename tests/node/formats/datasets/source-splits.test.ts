import { expect, test } from 'vitest';
import { readDescription } from '../../../../src/formats/datasets/description.ts';
import { findClips } from '../../../../src/formats/datasets/find-clips.ts';
import { splitClips } from '../../../../src/formats/datasets/split.ts';
import { file } from '../../../support/masks.ts';

const splitsOf = (...paths: string[]) => findClips(paths.map((path) => ({ path }))).clips.map(({ split }) => split);

test('clips keep the split of their folders', () => {
  expect(splitsOf('set/train/a.mp4', 'set/valid/b.mp4', 'set/test/c.mp4')).toEqual(['train', 'val', 'test']);
  expect(splitsOf('set/train/JPEGImages/a/0.jpg', 'set/val/JPEGImages/b/0.jpg')).toEqual(['train', 'val']);
  expect(splitsOf('training/a/0.jpg', 'testing/b/0.jpg')).toEqual(['train', 'test']);
});

test('a folder around all the clips, or a sequence called train, is no split', () => {
  expect(splitsOf('train/a.mp4', 'train/b.mp4')).toEqual([undefined, undefined]);
  expect(splitsOf('set/JPEGImages/bear/0.jpg', 'set/JPEGImages/train/0.jpg')).toEqual([undefined, undefined]);
});

test('a clip that any list holds out stays out of training', async () => {
  const lists = { 'test-dev': 'c\n', train: 'a\nc\n', trainval: 'a\nb\n', val: 'b\n' };
  const files = Object.entries(lists).map(([name, text]) => file(`set/ImageSets/2017/${name}.txt`, text));
  const { clips } = await readDescription(files);
  expect(Object.fromEntries(clips)).toEqual({ a: { split: 'train' }, b: { split: 'val' }, c: { split: 'test' } });
});

test('test clips do not count towards the share, so training keeps a clip', () => {
  expect(splitClips([{ name: 'a' }, { name: 'b', split: 'test' }], 0.5)).toEqual(['train', 'test']);
});

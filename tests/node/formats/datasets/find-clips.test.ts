import { expect, test } from 'vitest';
import { findClips } from '../../../../src/formats/datasets/find-clips.ts';
import { fileNamesOf } from '../../../../src/formats/files/names.ts';

const pathsOf = (files: { path: string }[]) => files.map(({ path }) => path);

function find(...paths: string[]) {
  const { clips, others } = findClips(paths.map((path) => ({ path })));
  return {
    names: clips.map(({ name }) => name),
    files: clips.map(({ files }) => pathsOf(files)),
    masks: Object.fromEntries(clips.map(({ name, masks }) => [name, pathsOf(masks)])),
    others: pathsOf(others),
  };
}

test('each video gets the masks that bear its name, and the longest name wins', () => {
  const videos = ['take.mp4', 'take_1.MOV', 'take_10.mp4'];
  const masks = ['take_mask.png', 'take_1.png', 'take_10_00004.png', 'masks/Take_1/7.png', 'mask_take_10.png'];
  const found = find(...videos, ...masks, 'take.jpg', 'take.srt', 'take_1_matte.mp4', '.DS_Store', '._take.mp4');
  expect(found.masks).toEqual({
    take: ['take_mask.png'],
    take_1: ['masks/Take_1/7.png', 'take_1_matte.mp4', 'take_1.png'],
    take_10: ['mask_take_10.png', 'take_10_00004.png'],
  });
  expect(found.others).toEqual(['take.jpg', 'take.srt']);
});

test('videos of one name are told apart by their folders, and so are their masks', () => {
  const found = find(
    'set/cam1/day.mp4',
    'set/cam2/day.mp4',
    'set/masks/cam2/day.png',
    'set/cam1/day.png',
    'set/day.png',
  );
  expect(found.masks).toEqual({ cam1_day: ['set/cam1/day.png'], cam2_day: ['set/masks/cam2/day.png'] });
  expect(found.others).toEqual(['set/day.png']);
  expect(find('a.mp4', 'a.mov', 'a-2.mp4').names).toEqual(['a', 'a-2', 'a-3']);
});

test('videos whose names differ only in case each keep their own masks', () => {
  const found = find('A.mp4', 'a.mp4', 'A.png', 'masks/a/0.png', 'a_mask.png');
  expect(Object.fromEntries(found.files.map(([video], i) => [video, found.masks[found.names[i]]]))).toEqual({
    'A.mp4': ['A.png'],
    'a.mp4': ['a_mask.png', 'masks/a/0.png'],
  });
});

test("SA-V's test sets have a folder for each object inside a sequence's", () => {
  const masks = ['000', '001'].map((object) => `val/Annotations_6fps/a/${object}/00000.png`);
  expect(find('val/JPEGImages_24fps/a/00000.jpg', 'val/JPEGImages_24fps/b/00000.jpg', ...masks).masks).toEqual({
    a: masks,
    b: [],
  });
});

test('a folder that is called after labels still holds videos', () => {
  expect(find('to label/a.mp4', 'to label/b.mp4', 'to label/a.jpg').masks).toEqual({ a: [], b: [] });
});

test('DAVIS gives one clip for each sequence, at one resolution', () => {
  const paths = ['480p', 'Full-Resolution'].flatMap((level) =>
    ['bear/00000', 'bear/00001', 'bus/00000'].map((frame) => `DAVIS/JPEGImages/${level}/${frame}.jpg`),
  );
  const found = find(
    ...paths,
    'DAVIS/Annotations/480p/bus/00000.png',
    'DAVIS/Annotations_unsupervised/480p/bus/00000.png',
  );
  expect(found.masks).toEqual({ bear: [], bus: ['DAVIS/Annotations/480p/bus/00000.png'] });
  expect(found.files).toEqual([paths.slice(0, 2), paths.slice(2, 3)]);
});

test('folders of frames side by side are clips, and workspaces stay whole', () => {
  expect(find('set/a/1.jpg', 'set/b/img1/1.jpg', 'set/b/gt/1.png', 'set/masks/a/1.png').masks).toEqual({
    a: ['set/masks/a/1.png'],
    b: ['set/b/gt/1.png'],
  });
  const workspace = (name: string) =>
    ['images/1.jpg', 'masks/1.png', 'visualization/davis/1.jpg'].map((path) => `${name}/${path}`);
  expect(find(...workspace('ws/a'), ...workspace('ws/b')).files).toEqual([workspace('ws/a'), workspace('ws/b')]);
});

test.each([
  ['a video and its matte', ['a.mp4', 'a_mask.mp4']],
  ['a video and its preview', ['a.mp4', 'a.gif', 'b.gif']],
  ['loose frames', ['1.png', '2.png', 'preview.gif']],
  ['frames with masks and depth', ['shot/rgb/1.png', 'shot/depth/1.png', 'shot/ground truth/1.png']],
  ['frames with a folder inside', ['shot/1.png', 'shot/old/1.png']],
  ['a workspace', ['ws/images/1.jpg', 'ws/masks/1.png', 'ws/overlay/1.jpg']],
  ["XMem++'s example", ['chair/JPEGImages/1.jpg', 'chair/Annotations/1.png']],
  ['the splits of a set of stills', ['set/images/train/1.jpg', 'set/images/val/2.jpg']],
])('%s is no collection', (_, paths) => {
  expect(find(...paths).names.length).toBeLessThan(2);
});

test('names in an export are safe, and differ even where case does not count', () => {
  expect(fileNamesOf(['../a', 'Clip', 'clip', 'con', ''])).toEqual(['_a', 'Clip', 'clip-2', '_con', 'clip-3']);
});

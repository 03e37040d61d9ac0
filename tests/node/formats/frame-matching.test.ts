import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchFiles } from '../../../src/formats/reading/frame-matching.ts';
import { encodeIndexedPng } from '../../../src/masks/png.ts';
import { clipOf, file, read, scene, SEEDED } from '../../support/masks.ts';

const video = clipOf(4);
const shot = clipOf(['sh010_v2.1001', 'sh010_v2.1002', 'sh010_v2.1003', 'sh010_v2.1004']);
const fromOne = clipOf(['img1', 'img2', 'img3', 'img4']);
const fromZero = clipOf(['img_000', 'img_001', 'img_002', 'img_003']);
const long = clipOf(3000);
const named = (name) => ({ ...video, name });
const take = named('take3');
const first = { defaultFrame: 0 };
const everyFifth = clipOf(['00000', '00005', '00010', '00015']);

test.each([
  ['sparse masks keep their frames', video, ['frame_000003', 'frame_000001'], [3, 1]],
  ['names match across case and accent forms', clipOf(['a', 'Caf\u00e9']), ['cafe\u0301'], [1]],
  ["a name may keep the frame's extension", clipOf(['a', 'b']), ['b.jpg'], [1]],
  ['numbers match whatever their padding', video, ['00002', 'mask_3'], [2, 3]],
  ['the number that varies is the frame', video, ['2_obj1', '3_obj1'], [2, 3]],
  ["a lone name's longest number is the frame", video, ['00002_v1'], [2]],
  ['frames from 1001 match masks from 1001', shot, ['matte.1002', 'matte.1004'], [1, 3]],
  ['frames from 1001 match masks from 0', shot, ['0', '2'], [0, 2]],
  ['frames from 1001 match masks from 1', shot, ['1', '2', '3', '4'], [0, 1, 2, 3]],
  ['a video matches masks from 1001', video, ['m1001', 'm1003'], [0, 2]],
  ['a video matches a full set from 1', video, [1, 2, 3, 4].map((n) => `frame_00000${n}`), [0, 1, 2, 3]],
  ['frames from 1 match masks by their own numbers', fromOne, ['0001', '0003'], [0, 2]],
  ['frames from 1 match masks from 0', fromOne, ['0', '1', '2', '3'], [0, 1, 2, 3]],
  ['a full set from 1 is not one frame late', fromZero, ['img_001', 'img_002', 'img_003', 'img_004'], [0, 1, 2, 3]],
  ['a full set from 0 is not one frame early', fromOne, ['img0', 'img1', 'img2', 'img3'], [0, 1, 2, 3]],
  ['masks between sampled frames are left out', everyFifth, ['m0', 'm1', 'm2'], [0, undefined, undefined]],
  ['a lone mask with no number goes to the current frame', video, ['mask'], [2]],
  ['a mask named as the clip has no number', take, ['take3'], [2]],
  ["nor has one that adds words to the clip's name", named('GX010002'), ['gx010002_mask'], [2]],
  ["the clip's name may have other separators", named('cam 1 - day 3'), ['cam_1_day_3_matte'], [2]],
  ["a number after the clip's name is the frame", take, ['take3_0001'], [1]],
  ['the first object of a clip, as matting tools name it, is on the first frame', take, ['take3_1'], [0]],
  ["a camera's counter is no frame", long, ['IMG_0042_mask'], [2]],
  ['a version, a take and a size are no frames', long, ['mask_v3_take12_1920x1080'], [2]],
  ['a date and a time are no frames', long, ['Screenshot 2024-03-05 at 10.32.11'], [2]],
  ['a copy is no frame', long, ['mask (1)'], [2]],
  ['a digit in a word is no frame', long, ['dog2'], [2]],
  ['a lone Label Studio mask names no frame', long, ['task-7-annotation-9-by-1-tag-ball-0'], [2]],
  [
    "Roboflow's hashes are passed over",
    long,
    ['00007_jpg.rf.0a1b2c3d4e5f60718293a4b5c6d7e8f9', '00031_jpg.rf.99887766554433221100ffeeddccbb12'],
    [7, 31],
  ],
  ["Label Studio's upload prefixes are passed over", long, ['8f3a2b1c-00004', '12345678-00009'], [4, 9]],
  [
    'UUIDs are passed over',
    long,
    ['3_550e8400-e29b-41d4-a716-446655440000', '9_6ba7b810-9dad-11d1-80b4-00c04fd430c8'],
    [3, 9],
  ],
  ['a number called the frame beats one that varies as much', long, ['frame5_pass1', 'frame9_pass2'], [5, 9]],
  ['a padded number beats a counter', long, ['00010_1', '00020_2', '00020_3'], [10, 20, 20]],
  ['a number that fits beats an id that does not', long, ['12_900417', '15_900418'], [12, 15]],
  ['objects are not frames', long, ['00010_obj1', '00010_obj2'], [10, 10]],
  ['times in the names do not count', long, ['3_20240305_103211', '8_20240305_103245'], [3, 8]],
  [
    "a frame's whole name inside a mask's is found",
    clipOf(['IMG_7', 'IMG_71', 'b 2']),
    ['9x_IMG_71_seg2', 'b-2_jpg'],
    [1, 2],
  ],
  ['frames with hashes match plain numbers', clipOf(['5_jpg.rf.ff99aa0011', '6_jpg.rf.0123abc987']), ['6'], [1]],
  ['a lone mask always fits a still', clipOf(['photo']), ['IMG_2041'], [0]],
])('%s', (_, clip, stems, frames) => {
  const paths = stems.map((stem) => `masks/${stem}.png`);
  expect(matchFiles(paths, clip, { defaultFrame: 2 }).frames).toEqual(frames);
});

test('a change of numbering and masks that are left out are both told', () => {
  expect(matchFiles(['1001.png', '1002.png'], video, first).notes[0]).toMatch(/1001 was taken to be the first frame/);
  expect(matchFiles(['1.png', '77.png'], video, first).notes[0]).toMatch(/Left out.*77\.png/);
});

test('masks that fit no frame are refused', () => {
  expect(() => matchFiles(['4.png'], video, first)).toThrow(/4\.png.*frame_000000 to frame_000003/);
  expect(() => matchFiles(['a.png', 'b.png'], video, first)).toThrow(/a\.png and b\.png/);
});

test('a few masks that seem to be one frame late are refused, until the first number settles them', () => {
  const paths = ['img_002.png', 'img_004.png'];
  expect(() => matchFiles(paths, fromZero, first)).toThrow(/seem to count from 1.*--first-number/);
  expect(matchFiles(paths, fromZero, { ...first, firstNumber: 1 }).frames).toEqual([1, 3]);
});

test('two masks of one frame are refused', async () => {
  const files = ['1_cat.png', '1_dog.png'].map((path) => file(path, encodeIndexedPng(scene())));
  await expect(read(files)).rejects.toThrow('1_cat.png and 1_dog.png are both masks of frame frame_000001');
});

test('a count that could start at 1 is told, and the first number settles it', () => {
  const paths = ['00001.png', '00003.png'];
  expect(matchFiles(paths, video, first)).toMatchObject({
    frames: [1, 3],
    notes: [expect.stringMatching(/count from 0.*--first-number 1/)],
  });
  expect(matchFiles(paths, video, { ...first, firstNumber: 1 })).toMatchObject({ frames: [0, 2], notes: [] });
  const sameNames = clipOf(['00000', '00001', '00002', '00003']);
  expect(matchFiles(paths, sameNames, { ...first, firstNumber: 1 }).frames).toEqual([0, 2]);
});

test.each([
  [['task-1-annotation-1-by-1-tag-ball-0', 'task-4-annotation-4-by-1-tag-ball-0'], /count something else/],
  [['take1', 'take2'], /count something else/],
  [['1_3', '2_7'], /more than one number/],
  [['00010_1', '00010_2'], /more than one number/],
])('%s cannot tell their frames: they are refused, or marked as guesses for a user to change', (stems, reason) => {
  const paths = stems.map((stem) => `${stem}.png`);
  expect(() => matchFiles(paths, long, first)).toThrow(reason);
  const { placements } = matchFiles(paths, long, { ...first, asks: true, frameOf: { [paths[1]]: 40 } });
  expect(placements).toMatchObject([{ guessed: true }, { frame: 40 }]);
  expect(placements[1].guessed).toBeUndefined();
});

test('whatever a service adds to the names, every mask keeps its frame', () => {
  const hex = (length) =>
    fc.string({ unit: fc.constantFrom(...'0123456789abcdef'), minLength: length, maxLength: length });
  const decorations = fc.constantFrom(
    (name, hash) => `${hash.slice(0, 8)}-${name}`,
    (name, hash) => `${name}_jpg.rf.${hash}`,
    (name, hash) => `${name}_${hash}`,
    (name) => `take3_cam2_${name}_v2`,
    (name) => `${name}_2023-11-02_1280x720`,
  );
  const masks = fc.uniqueArray(fc.tuple(fc.nat(2999), hex(32)), {
    minLength: 2,
    maxLength: 6,
    selector: ([frame]) => frame,
  });
  const property = fc.property(masks, decorations, (masks, decorate) => {
    const paths = masks.map(
      ([frame, hash]) => `${decorate(String(frame).padStart(5, '0'), `e${hash.slice(1, 7)}f${hash.slice(8)}`)}.png`,
    );
    expect(matchFiles(paths, long, first).frames).toEqual(masks.map(([frame]) => frame));
  });
  fc.assert(property, SEEDED);
});

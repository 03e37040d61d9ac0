/** Folders that hold more than one set of masks. */
import { expect, test } from 'vitest';
import { areas, matteOf } from '../../../src/masks/label-map.ts';
import { encodeGreyPng, encodeIndexedPng, encodeRgbaPng } from '../../../src/masks/png.ts';
import { footageFiles } from '../../../src/media/choose-footage.ts';
import { clipOf, draw, file, read, scene, SIZE } from '../../support/masks.ts';

const clip = clipOf(['00000', '00001', '00002']);
const matte = (ids) => encodeGreyPng(matteOf(scene(), ids));
const box = (left, side) => encodeGreyPng(draw((x, y) => (x >= left && x < left + side && y < side ? 255 : 0)));
const photograph = encodeRgbaPng({
  ...SIZE,
  data: Uint8ClampedArray.from({ length: SIZE.width * SIZE.height * 4 }, (_, i) =>
    i % 4 === 3 ? 255 : Math.imul(i * i, 2654435761) >>> 24,
  ),
});
const readAll = (contents, options = {}, into = clip) =>
  read(
    Object.entries(contents).map(([path, bytes]) => file(path, bytes)),
    into,
    0,
    options,
  );
const indexed = encodeIndexedPng(scene());

test.each([
  [{ 'SegmentationClass/00001.png': matte([1, 2]), 'SegmentationObject/00001.png': indexed }],
  [{ 'm/00001_color_mask.png': encodeIndexedPng(scene([7, 9])), 'm/00001_instanceIds.png': indexed }],
  [{ 'm/00001_all_objects.png': indexed, 'm/00001_object0_ring.png': matte(1), 'm/00001_object1_box.png': matte(2) }],
  [{ 'a/00001.png': indexed, 'b/00001.png': photograph, 'SegmentationClassVisualization/00001.png': matte(1) }],
  [{ '00001_json/img.png': photograph, '00001_json/label.png': indexed, '00001_json/label_viz.png': photograph }],
])('of several renderings the one with the objects is read, and the others are named: %#', async (contents) => {
  const masks = await readAll(contents);
  expect([masks.frames, await masks.labels(1)]).toEqual([[1], scene()]);
  expect(masks.notes.join()).toMatch(/was read, and not|Not taken for masks/);
  expect(masks.placements).toHaveLength(1);
});

test('two renderings of one object are one object', async () => {
  expect((await readAll({ 'grey/00001.png': matte(1), 'other/00001.png': matte(1) })).objects).toHaveLength(1);
});

test('names that differ by an object are one object each, also on different frames', async () => {
  const together = await readAll({ '00001_ring.png': matte(1), '00001_box.png': matte(2) });
  expect([together.objects.map(({ name }) => name), await together.labels(1)]).toEqual([
    ['box', 'ring'],
    scene([2, 1]),
  ]);
  const apart = await readAll({ '000/00000.png': matte(1), '001/00002.png': matte(2) });
  expect(apart.objects).toMatchObject([
    { id: 1, frames: [0] },
    { id: 2, frames: [2] },
  ]);
});

test('a second version of a mask is refused, and so are other labels of the same frames', async () => {
  await expect(readAll({ '00001.png': matte(1), '00001 (1).png': matte(2) })).rejects.toThrow(
    /both masks of frame 00001/,
  );
  const other = encodeIndexedPng(draw((x, y) => (y < 8 ? 1 + Number(x > 40) : 0)));
  await expect(readAll({ 'a/00001.png': indexed, 'b/00001.png': other })).rejects.toThrow(/Choose one/);
});

test('an object that is wholly under another is kept, and an empty one is named', async () => {
  const masks = await readAll({ '0/00000.png': box(0, 20), '1/00000.png': box(0, 20), '2/00000.png': box(50, 0) });
  expect(masks.objects.map(({ name }) => name)).toEqual(['0', '1']);
  expect([...(await masks.masks(0)).keys()]).toEqual([1, 2]);
  expect(masks.notes.join()).toMatch(/masks are empty: "2"/);
});

test('an object that is lost in resizing is named', async () => {
  const large = draw((x, y) => (x === 0 && y === 0 ? 2 : Number(x > 99)), { width: 288, height: 192 });
  const masks = await readAll({ '00000.png': encodeIndexedPng(large) });
  expect([masks.objects.map(({ id }) => id), masks.notes.join()]).toEqual([
    [1],
    expect.stringMatching(/no pixels.*"Object 2"/),
  ]);
});

test("of a folder with a mask for each clip, this clip's is read", async () => {
  const masks = await readAll(
    { 'take2.png': matte(1), 'take3.png': matte(2), 'take31.png': matte(1) },
    {},
    { ...clipOf(40), name: 'take3' },
  );
  expect([masks.frames, await masks.labels(0)]).toEqual([[0], scene([0, 1])]);
});

test('greys are read as the user says', async () => {
  const greys = { '00000.png': encodeGreyPng(scene([128, 255])) };
  const pixels = async (masksAre) =>
    [...areas(await (await readAll(greys, { masksAre })).labels(0))].flatMap((area, id) =>
      area && id ? [[id, area]] : [],
    );
  const [, ring, square] = areas(scene());
  expect(await pixels('matte')).toEqual([[1, ring + square]]);
  expect(await pixels('labels')).toEqual([
    [128, ring],
    [255, square],
  ]);
  await expect(readAll(greys, { masksAre: 'both' })).rejects.toThrow(/"matte" or "labels"/);
});

test('the notes say which frame each file got, in brief for many', async () => {
  const files = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`m/${2 * i}.png`, indexed]));
  expect((await readAll(files(2), {}, clipOf(40))).notes[0]).toBe('0.png → frame 0, 2.png → frame 2.');
  expect((await readAll(files(12), {}, clipOf(40))).notes[0]).toMatch(/^12 files went to .*… 22\.png → frame 22\.$/);
});

test.each([
  ['Pascal VOC XML', '00000.xml', '<annotation><object><bndbox></bndbox></object></annotation>'],
  ["Supervisely's format", '00000.jpg.json', '{"objects":[{"geometryType":"bitmap"}]}'],
  ['an archive other than a zip', 'masks.tar.gz', '\x1f\x8b'],
  ['NIfTI', 'labels.nii.gz', '\x1f\x8b'],
])('%s is refused by its name, also beside frames', async (name, path, content) => {
  const message = `${path} is ${name}, which is not supported.`;
  await expect(readAll({ [path]: content })).rejects.toThrow(message);
  await expect(readAll({ [path]: content, '00000.png': photograph })).rejects.toThrow(message);
});

test('a table of numbers or YOLO boxes beside masks do not take their place', async () => {
  for (const path of ['poses.txt', 'labels/00001.txt']) {
    const masks = await readAll({ 'masks/00001.png': indexed, [path]: '0 0.5 0.5 0.2 0.2' });
    expect(await masks.labels(1), path).toEqual(scene());
  }
});

test.each([
  ['0.jpg 1.jpg 2.jpg', '1.png'],
  ['0.png 1.png 2.png', '1_all_objects.png 1_object0_class2.png 2_mask.png'],
  ['frame_0.jpg frame_1.jpg', '0.png first.png'],
  ['frame_0.png frame_1.png', '0.png 1.png'],
  ['img_0.png img_1.png', 'label_0.png label_1.png'],
  ['alpha_1.jpg alpha_2.jpg alpha_3.jpg', ''],
  ['0.jpg 1.png 2.jpg', ''],
  ['walk.mp4', 'alpha.mp4'],
  ['0.jpg 1.jpg', 'matte.mp4'],
])('%s is the footage beside %s', (footage, others) => {
  const files = `${others} ${footage}`
    .trim()
    .split(' ')
    .map((path) => file(path, ''));
  expect(
    footageFiles(files)
      .map(({ path }) => path)
      .join(' '),
  ).toBe(footage);
});

/** YOLO, CVAT, LabelMe and SA-V. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { InputError } from '../../../src/base/errors.ts';
import { labelledSource } from '../../../src/formats/writing/label-options.ts';
import { emptyLabels, resizeLabels } from '../../../src/masks/label-map.ts';
import { encodeGreyPng } from '../../../src/masks/png.ts';
import { runsToString } from '../../../src/masks/rle.ts';
import { asInput, clipOf, differingPixels, exampleSource, exported, file } from '../../support/masks.ts';
import { labelMaps, mutations, read, scene, SEEDED, SIZE, sketch } from '../../support/masks.ts';

const FORMATS = ['yolo', 'cvat', 'cvat-images', 'labelme', 'sa-v'];
const source = exampleSource();
const write = (id, from = source, options = {}) => exported(id, from, undefined, { images: false, ...options });
const text = (bytes) => new TextDecoder().decode(bytes);
const small = clipOf(3, { width: 4, height: 3 });
const readFiles = (contents, clip = small, options = {}) =>
  read(
    Object.entries(contents).map(([path, content]) => file(path, content)),
    clip,
    0,
    options,
  );
/** YOLO has no ids. */
const idsIn = (id) => (id === 'yolo' ? [1, 2] : [3, 200]);

test.each(FORMATS)('%s reads back to the same objects and pixels, holes and all', async (id) => {
  const masks = await read(asInput(await write(id)));
  const [ring, box] = idsIn(id);
  expect(masks.objects).toMatchObject([
    { id: ring, name: source.objects[0].name, frames: [0, 1, 3] },
    { id: box, category: 'car', frames: [0, 3] },
  ]);
  const truth = [scene([ring, box]), scene([ring, 0], 1), emptyLabels(SIZE), scene([ring, box], 3)];
  for (const frame of [0, 1, 2, 3]) expect(differingPixels(await masks.labels(frame), truth[frame])).toBe(0);
});

test.each([...FORMATS, 'coco'])('any mask survives %s as polygons or run lengths', async (id) => {
  const maps = labelMaps([0, 3, 3]).filter((labels) => labels.data.some(Boolean));
  const property = fc.asyncProperty(maps, async (labels) => {
    const clip = clipOf(['shot.1001', 'shot.1002'], { width: labels.width, height: labels.height });
    const from = exampleSource({ ...clip, labels: async (frame) => [undefined, labels][frame] });
    const back = await (await read(asInput(await write(id, from, { polygons: id === 'coco' })), clip)).labels(1);
    const wrong = back.data.filter((value, i) => !value !== !labels.data[i]).length;
    expect(wrong).toBe(0);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 40 });
});

test.each(FORMATS)('some frames in %s read back to the frames that they came from', async (id) => {
  expect((await read(asInput(await write(id, exampleSource({ frames: [1, 3] }))))).frames).toEqual([1, 3]);
});

test.each(['yolo', 'cvat', 'cvat-images', 'labelme'])('any typed name stays text in %s', async (id) => {
  const tricky = fc.constantFrom('no', '007', 'a: b # c', '<b>&amp;"', ']]>', '*x', ' padded ', 'two\nlines', '犬🐕');
  const property = fc.asyncProperty(
    fc.oneof(tricky, fc.string({ unit: 'grapheme', minLength: 1 })),
    async (category) => {
      const objects = [{ id: 3, name: 'ring', colour: [1, 2, 3], category }];
      const files = await write(id, exampleSource({ objects, frames: [1] }));
      const visible = category
        .normalize('NFC')
        .replace(/\u00a0|\u2007|\u202f/g, ' ')
        .trim();
      if (visible) expect((await read(asInput(files))).objects[0].category).toBe(visible);
      if (id === 'yolo') expect(parse(text(files.get('data.yaml')), { version: '1.1' }).names).toEqual({ 0: category });
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 40 });
});

test("in a data set, classes keep the list's ids, and files get the prefix and the split", async () => {
  const classes = ['bus', 'car'].map((name, i) => ({ name, colour: [0, 0, 0], cocoId: 6 - 3 * i }));
  const placed = exampleSource({ classes, prefix: 'clip_', split: 'val', frames: [3], objects: [source.objects[1]] });
  const yolo = await write('yolo', placed);
  expect([...yolo].map(([path, bytes]) => [path, text(bytes).slice(0, 2)])).toEqual([
    ['labels/val/clip_frame_000003.txt', '1 '],
  ]);
  const coco = JSON.parse(text((await write('coco', placed)).get('clip.json')));
  expect([coco.images[0].file_name, coco.annotations[0].category_id]).toEqual(['clip_frame_000003.png', 3]);

  const other = file('labels/train/other_frame_000001.txt', '0 0.5 0.5 0.2 0.2');
  expect((await read([...asInput(yolo), other])).frames).toEqual([3]);
});

test('masks of stretched video are written at the stored size, and read back with no word of another shape', async () => {
  const storedSize = { width: 72, height: 64 };
  const stretched = exampleSource({ storedSize });
  const files = asInput(await exported('masks', labelledSource(stretched, { storedSize: true })));
  expect(await (await read(files, clipOf(4, storedSize))).labels(0)).toEqual(resizeLabels(scene([3, 200]), storedSize));
  expect((await read(files, stretched)).notes.join()).toMatch(/Resized from 72×64/);
});

test('YOLO boxes, confidences and track ids are read, with names from a list', async () => {
  const masks = await readFiles({
    'labels/clip_0.txt': '1 0.125 0.5 0.25 1 0.9 7\n0 0.5 0 1 0 1 1 0.5 1 0.8 2\n',
    'labels/classes.txt': 'dog\r\ncat\r\n',
  });
  expect(masks.objects).toMatchObject([
    { id: 2, name: 'dog' },
    { id: 7, name: 'cat' },
  ]);
  expect(await masks.labels(0)).toEqual(sketch('7.22', '7.22', '7.22'));
});

test('shapes with no ids follow their positions, whatever their order in the file', async () => {
  const [left, right] = ['0 0.125 0.5 0.25 1\n', '0 0.875 0.5 0.25 1\n'];
  const masks = await readFiles({ '0.txt': left + right, '1.txt': right + left, '2.txt': right });
  expect([await masks.labels(1), await masks.labels(2)]).toEqual([
    sketch('1..2', '1..2', '1..2'),
    sketch('...2', '...2', '...2'),
  ]);
  expect(masks.notes.join()).toMatch(/linked from frame to frame/);
});

const labelme = (shapes, imagePath = 'x.jpg') => JSON.stringify({ shapes, imagePath, imageWidth: 4, imageHeight: 3 });

test("LabelMe's rectangles include both corners, later shapes are in front, and masks are patches", async () => {
  const mask = Buffer.from(encodeGreyPng(sketch('1.', '11'))).toString('base64');
  const masks = await readFiles({
    '1.json': labelme([
      {
        label: 'a',
        shape_type: 'rectangle',
        points: [
          [1.5, 1.5],
          [0, 0],
        ],
      },
      {
        label: 'b',
        shape_type: 'rectangle',
        points: [
          [1, 0],
          [3, 1],
        ],
      },
      {
        label: 'c',
        shape_type: 'mask',
        points: [
          [2, 1],
          [3, 2],
        ],
        mask,
      },
      {
        label: '__ignore__',
        points: [
          [0, 2],
          [1, 2],
          [0, 3],
        ],
      },
    ]),
  });
  expect(await masks.labels(1)).toEqual(sketch('1222', '1232', '..33'));
  expect(masks.notes.join()).toMatch(/Left out.*__ignore__/);
});

test('paths from another machine find their frames', async () => {
  const clip = { ...clipOf(['a b', 'c'], { width: 4, height: 3 }), fileNames: ['a b.jpg', 'c.jpg'] };
  const shape = {
    label: 'a',
    shape_type: 'rectangle',
    points: [
      [0, 0],
      [1, 1],
    ],
  };
  expect((await readFiles({ 'renamed.json': labelme([shape], '..\\..\\Users\\x\\c.jpg') }, clip)).frames).toEqual([1]);
  const names = ['https://example.org/train/a%20b.jpg?key=1/2.3', 'D:\\val\\8f3a2b1c-c.jpg'];
  const coco = {
    images: names.map((file_name, id) => ({ id, file_name })),
    annotations: [0, 1].map((image_id) => ({ image_id, bbox: [0, 0, 1, 1] })),
  };
  expect((await readFiles({ 'coco.json': JSON.stringify(coco) }, clip)).frames).toEqual([0, 1]);
});

const cvat = (body, task = '') => `<annotations><meta><task>${task}</task></meta>${body}</annotations>`;

test("CVAT tracks count the source's frames, skip what is outside, and name what has no area", async () => {
  const xml = cvat(
    `<track id="0" label="car">
      <box frame="13" outside="0" xtl="1" ytl="0" xbr="2" ybr="3"/><box frame="16" outside="1" xtl="1" ytl="0" xbr="2" ybr="3"/>
    </track>
    <track id="1" label="lane"><polyline frame="10" outside="0" points="0,0;3,2"/></track>`,
    '<size>3</size><start_frame>10</start_frame><frame_filter>step=3</frame_filter>',
  );
  const size = { width: 4, height: 3 };
  const clips = [clipOf(20, size), clipOf(['frame_000010', 'frame_000013'], size), clipOf(['a', 'b', 'c'], size)];
  const found = await Promise.all(clips.map((clip) => readFiles({ 'annotations.xml': xml }, clip)));
  expect(found.map(({ frames }) => frames)).toEqual([[13], [1], [1]]);
  expect(await found[0].labels(13)).toEqual(sketch('.1..', '.1..', '.1..'));
  expect(found[0].notes.join()).toMatch(/no area: "lane" \(polyline\)/);
});

test("SA-V's masklets are on every fourth frame, and the manual ones come first", async () => {
  const mask = (runs) => ({ size: [3, 4], counts: runsToString(runs) });
  const masklets = (runs) =>
    JSON.stringify({ video_frame_count: 6.0, masklet: [[mask([12])], [mask(runs)]], masklet_id: [0] });
  const masks = await readFiles(
    { 'v_auto.json': masklets([0, 12]), 'v_manual.json': masklets([3, 3, 6]) },
    clipOf(6, { width: 4, height: 3 }),
  );
  expect([masks.frames, await masks.labels(4)]).toEqual([[4], sketch('.1..', '.1..', '.1..')]);
  expect(masks.notes.join()).toMatch(/and not v_auto\.json.*one frame in 4/);
});

const BOX_LINE = '0 0.5 0.5 0.2 0.2\n';
const laughs = `a: &a [x, x, x, x, x, x, x, x]\n${[...'bcdefghi'].map((key, i) => `${key}: &${key} [${`*${'abcdefgh'[i]}, `.repeat(8)}]\n`).join('')}names: *i`;

test.each([
  [/defines XML entities/, { 'a.xml': `<!DOCTYPE a [<!ENTITY e SYSTEM "file:///nowhere">]>${cvat('&e;')}` }],
  [/a\.xml is not valid XML/, { 'a.xml': cvat('<track>') }],
  [/nested too deeply/, { 'a.xml': cvat('<a>'.repeat(1e5)) }],
  [
    /claims to be 900000×900000/,
    { 'a.xml': cvat('<image name="0" width="900000" height="900000"><polygon points="0,0;1,0;1,1"/></image>') },
  ],
  [
    /do not add up/,
    { 'a.xml': cvat('<image name="0"><mask rle="1, 9" left="0" top="0" width="2" height="2"/></image>') },
  ],
  [/data\.yaml is not valid YAML/, { '0.txt': BOX_LINE, 'data.yaml': laughs }],
  [/YOLO pose/, { '0.txt': BOX_LINE, 'data.yaml': 'kpt_shape: [17, 3]\nnames: [a]' }],
  [/Line 2 of 0\.txt has coordinates outside 0 to 1/, { '0.txt': `${BOX_LINE}0 10 10 30 10 30 30` }],
  [/holds? 1001 objects/, { '0.txt': BOX_LINE.repeat(1001) }],
  [/0\.json is not valid LabelMe: shapes\.0\.points/, { '0.json': labelme([{ label: 'a' }]) }],
  [
    /far outside/,
    {
      '0.json': labelme([
        {
          label: 'a',
          points: [
            [0, 0],
            [1e15, 0],
            [1, 1],
          ],
        },
      ]),
    },
  ],
])('bad input is refused with %s', async (message, contents) => {
  await expect(readFiles(contents)).rejects.toThrow(message);
});

test.each(FORMATS)('damaged %s is read in full or refused, and never crashes', async (id) => {
  const files = await write(id, exampleSource({ frames: [0] }), { tolerance: 3 });
  const damage = fc.oneof(...[...files].map(([path, bytes]) => mutations(bytes).map((damaged) => [path, damaged])));
  const property = fc.asyncProperty(damage, async ([path, damaged]) => {
    const masks = await read(asInput(new Map([...files, [path, damaged]]))).catch((error) => error);
    if (masks instanceof Error) return masks instanceof InputError;
    const known = [0, ...masks.objects.map(({ id }) => id)];
    for (const frame of masks.frames)
      expect(known).toEqual(expect.arrayContaining([...new Set((await masks.labels(frame)).data)]));
  });
  await fc.assert(property, { ...SEEDED, numRuns: Number(process.env.MASKREEL_FUZZ_RUNS ?? 100) });
});

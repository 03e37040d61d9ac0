import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { clipOf, exported, file, mutations, read, scene, SEEDED, sketch } from '../../support/masks.ts';

const SIZE = { width: 4, height: 3 };
const clip = clipOf(3, SIZE);
const readJson = (content, into = clip) => read([file('labels.json', JSON.stringify(content))], into);
const readMots = (...lines) => read([file('0002.txt', lines.join('\n'))], clip);
const image = (id, name, more) => ({ id, file_name: name, ...SIZE, ...more });
/** The second column. */
const COLUMN = { size: [3, 4], counts: [3, 3, 6] };
const column = (id) => sketch(...Array(3).fill(`.${id}..`));

test('COCO polygons and listed runs import, with the smaller object on top', async () => {
  const masks = await readJson({
    images: [image(7, 'data\\frame_000001.jpg')],
    annotations: [
      { image_id: 7, category_id: 1, segmentation: COLUMN },
      { image_id: 7, category_id: 1, segmentation: [[0, 0, 4, 0, 4, 2, 0, 2]] },
    ],
    categories: [{ id: 1, name: 'dog' }],
  });
  expect(masks.objects).toMatchObject([{ name: 'dog 1', category: 'dog' }, { name: 'dog 2' }]);
  expect(await masks.labels(1)).toEqual(sketch('2122', '2122', '.1..'));
});

test("ST-COCO with boxes and tracks as strings from 0 imports this clip's video", async () => {
  const masks = await readJson({
    images: [
      image(0, 'x.jpg', { video: 'other', frame_number: 0 }),
      image(1, 'y.jpg', { video: 'clip', frame_number: 2 }),
    ],
    annotations: [
      { image_id: 0, id_track: '5', bbox: [0, 0, 4, 3] },
      { image_id: 1, id_track: '0', bbox: [1, 0, 1, 3] },
    ],
  });
  expect(masks.frames).toEqual([2]);
  expect(await masks.labels(2)).toEqual(column(1));
  expect(masks.notes.join()).toMatch(/other videos: "other".*rectangles.*renumbered/);
});

test('numbers written as text, and a video named in two ways, are read as meant', async () => {
  const masks = await readJson({
    images: [image('1', '0.jpg', { video: 'Caf\u00e9' }), image(2, '1.jpg', { video: 'cafe\u0301 ' })],
    annotations: [1, '2'].map((id) => ({ image_id: id, id_track: 4, bbox: ['1', '0', '1.0', '3'] })),
  });
  expect([await masks.labels(0), await masks.labels(1)]).toEqual([column(4), column(4)]);
});

test('a YouTube-VIS results list imports, and is resized to the clip', async () => {
  const results = [{ video_id: 9, category_id: 1, score: 0.9, segmentations: [null, COLUMN, null] }];
  const masks = await readJson(results, clipOf(3, { width: 8, height: 6 }));
  expect(await masks.labels(1)).toEqual(sketch(...Array(6).fill('..11....')));
});

test('MOTS keeps cars and pedestrians of one instance number apart, and leaves out ignored regions', async () => {
  const masks = await readMots('0 1001 1 3 4 336', '0 10000 10 3 4 039', '', '2 2001 2 3 4 336');
  expect(masks.objects).toMatchObject([
    { id: 1, category: 'car' },
    { id: 2, category: 'pedestrian' },
  ]);
  expect([await masks.labels(0), await masks.labels(2)]).toEqual([column(1), column(2)]);
});

test('MOTS that counts from 1 lands on the right frames', async () => {
  expect((await readMots('1 2001 2 3 4 336', '3 2001 2 3 4 336')).frames).toEqual([0, 2]);
});

const FORMS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'Windows line ends': (text) => text.replaceAll('\n', '\r\n'),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

test.each(['coco', 'st-coco', 'youtube-vis', 'mots'])('%s imports however Windows saved it', async (id) => {
  const [[path, bytes]] = await exported(id);
  for (const [form, rewrite] of Object.entries(FORMS)) {
    const masks = await read([file(path, rewrite(new TextDecoder().decode(bytes)))]);
    expect((await masks.labels(0)).data, form).toEqual(scene([3, 200]).data);
  }
});

const withMask = (segmentation) => ({ images: [image(1, '0.jpg')], annotations: [{ image_id: 1, segmentation }] });
const twoVideos = { videos: ['a', 'b'].map((id) => ({ id, file_names: [`${id}/0.jpg`] })), annotations: [] };

test.each([
  [/labels\.json is not valid JSON/, () => read([file('labels.json', "{'images': []}")])],
  [/labels\.json is not UTF-8 text/, () => read([file('labels.json', Buffer.from('["é"]', 'latin1'))])],
  [/labels\.json is not UTF-8 text/, () => read([file('labels.json', Buffer.from('[]', 'utf16le'))])],
  [/cvat\.xml is not UTF-8 text/, () => read([file('cvat.xml', Buffer.from('<annotations>é', 'latin1'))])],
  [
    /labels\.json is not valid COCO: images\.0\.file_name is missing/,
    () => readJson({ images: [{ id: 1 }], annotations: [] }),
  ],
  [
    /Annotation 1 of labels\.json has run lengths that do not add up/,
    () => readJson(withMask({ ...COLUMN, counts: [3, 3] })),
  ],
  [/claims to be 900000×900000/, () => readJson(withMask({ size: [9e5, 9e5], counts: [0, 81e10] }))],
  [/swapped/, () => readJson(withMask({ ...COLUMN, size: [4, 3] }))],
  [/No object is marked in labels\.json/, () => readJson(withMask([]))],
  [/several videos \("a" and "b"\), and none is named "clip"/, () => readJson(twoVideos)],
  [/Line 2 of 0002\.txt is not MOTS/, () => readMots('0 1001 1 3 4 336', '1,1,794,247,71,174')],
  [
    /0002\.txt seems to hold 65536 objects/,
    () => readMots(...Array.from({ length: 65_536 }, (_, i) => `0 ${2001 + i} 2 3 4 336`)),
  ],
])('bad input is refused with %s', async (message, attempt) => {
  await expect(attempt()).rejects.toThrow(message);
});

/** Whether the file is either refused as bad input, or read in full. */
async function isHandled(path, content) {
  const masks = await read([file(path, content)]).catch((error) => error);
  if (masks instanceof Error) return masks instanceof InputError;
  const known = new Set([0, ...masks.objects.map(({ id }) => id)]);
  for (const frame of masks.frames) if (!(await masks.labels(frame)).data.every((id) => known.has(id))) return false;
  return masks.frames.every((frame) => [0, 1, 2, 3].includes(frame));
}

test.each(['coco', 'youtube-vis', 'mots'])('damaged %s never crashes', async (id) => {
  const [[path, bytes]] = await exported(id);
  await fc.assert(
    fc.asyncProperty(mutations(bytes), (damaged) => isHandled(path, damaged)),
    SEEDED,
  );
});

test.each(['st-coco', 'youtube-vis'])('%s with any one value replaced never crashes', async (id) => {
  const [[path, bytes]] = await exported(id);
  const property = fc.asyncProperty(fc.nat(150), fc.jsonValue({ maxDepth: 2 }), (place, replacement) => {
    let count = 0;
    const changed = JSON.parse(new TextDecoder().decode(bytes), (_, value) =>
      count++ === place ? replacement : value,
    );
    return isHandled(path, JSON.stringify(changed));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 300 });
});

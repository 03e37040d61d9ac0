import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { readGreyPicture, readLabelPicture } from '../../../src/formats/reading/label-picture.ts';
import { areas, idsIn, matteOf, resizeLabels } from '../../../src/masks/label-map.ts';
import { applyEdges } from '../../../src/masks/morphology.ts';
import { davisColour, paletteOf } from '../../../src/masks/palette.ts';
import { encodeGreyPng, encodeIndexedPng } from '../../../src/masks/png.ts';
import { clipOf, differingPixels, draw, file, mutations, read, scene, SEEDED, SIZE } from '../../support/masks.ts';
import { sketch, writePng } from '../../support/masks.ts';

const DATA = process.env.MASKREEL_DATA;
const [BLACK, RED, BLUE, WHITE] = [
  [0, 0, 0],
  [255, 0, 0],
  [20, 40, 250],
  [255, 255, 255],
];

/** `samples` has the samples of each id. */
function paint(colourType, samples, { labels = scene(), ...rest } = {}) {
  const { width, height, data } = labels;
  return writePng({ width, height, colourType, pixel: (x, y) => [samples[data[y * width + x]]].flat(), ...rest });
}

function convert(input, options) {
  return execFileSync('ffmpeg', `-v error -i - ${options} -f image2pipe -`.split(' '), { input });
}

async function readOne(bytes, clip = clipOf(4)) {
  const masks = await read([file('mask.png', bytes)], clip);
  return { ...masks, ids: masks.objects.map(({ id }) => id), map: await masks.labels(0), text: masks.notes.join(' ') };
}

describe('exact masks', () => {
  const davis = [...paletteOf()];
  const byPalette = (...colours) => ({ chunks: { PLTE: colours.flat() } });
  test.each([
    ['indexed', () => encodeIndexedPng(scene([3, 200])), [3, 200]],
    ['2-bit interlaced', () => paint(3, [0, 1, 3], { depth: 2, interlaced: true, chunks: { PLTE: davis } }), [1, 3]],
    ['1-bit with white first', () => paint(3, [1, 0, 0], { depth: 1, ...byPalette(WHITE, BLACK) }), [1, 1]],
    ['indexed with black last', () => paint(3, [2, 0, 1], byPalette(RED, BLUE, BLACK)), [1, 2]],
    ['indexed 0 and 255', () => encodeIndexedPng(scene([255, 255])), [1, 1]],
    ['indexed with void', () => encodeIndexedPng(scene([4, 255])), [4, 0]],
    ['grey 0 and 255', () => paint(0, [0, 255, 255]), [1, 1]],
    ['1-bit grey', () => paint(0, [0, 1, 1], { depth: 1 }), [1, 1]],
    ['grey ids', () => paint(0, [0, 2, 5]), [2, 5]],
    ['grey ids with void', () => paint(0, [0, 2, 255]), [2, 0]],
    ['grey shades', () => paint(0, [0, 128, 255]), [1, 2]],
    [
      'grey with alpha',
      () =>
        paint(4, [
          [0, 255],
          [255, 255],
          [0, 255],
        ]),
      [1, 0],
    ],
    ['16-bit ids', () => paint(0, [0, 7, 9], { depth: 16 }), [7, 9]],
    ['16-bit ids with void', () => paint(0, [0, 7, 65535], { depth: 16 }), [7, 0]],
    ['16-bit matte', () => paint(0, [0, 65535, 65535], { depth: 16 }), [1, 1]],
    ['16-bit MOTS', () => paint(0, [0, 2005, 10000], { depth: 16 }), [5, 0]],
    ['RGB ids', () => paint(2, [BLACK, [1, 1, 1], [2, 2, 2]]), [1, 2]],
    ['RGB in DAVIS colours', () => paint(2, [0, 9, 8].map(davisColour)), [9, 8]],
    ['RGB with DAVIS void', () => paint(2, [0, 3, 255].map(davisColour)), [3, 0]],
    ['RGB on white', () => paint(2, [WHITE, RED, BLUE]), [1, 2]],
    ['16-bit RGB', () => paint(2, [BLACK, [65535, 0, 0], [0, 0, 65535]], { depth: 16 }), [1, 2]],
    [
      'black on transparent',
      () =>
        paint(6, [
          [9, 9, 9, 0],
          [...BLACK, 255],
          [1, 2, 3, 0],
        ]),
      [1, 0],
    ],
    [
      'translucent paint',
      () =>
        paint(6, [
          [...BLACK, 0],
          [...RED, 90],
          [...BLUE, 90],
        ]),
      [1, 2],
    ],
    ['24-bit BMP', () => convert(paint(2, [0, 2, 4].map(davisColour)), '-pix_fmt bgr24 -c:v bmp'), [2, 4]],
    ['grey BMP', () => convert(paint(0, [0, 255, 0]), '-pix_fmt gray -c:v bmp'), [1, 0]],
    ['1-bit BMP', () => convert(paint(0, [0, 255, 0]), '-pix_fmt monob -c:v bmp'), [1, 0]],
    ['indexed BMP', () => convert(encodeIndexedPng(scene([6, 40])), '-pix_fmt pal8 -c:v bmp'), [6, 40]],
  ])('%s', async (_, make, ids) => {
    const masks = await readOne(make());
    expect(masks.ids).toEqual(idsIn(scene(ids)));
    expect(differingPixels(masks.map, scene(ids))).toBe(0);
  });

  test('the notes say how 255 was read', async () => {
    expect((await readOne(paint(0, [0, 255, 255]))).text).toMatch(/matte of one object/);
    expect((await readOne(paint(0, [0, 2, 255]))).text).toMatch(/255 was read as void/);
  });

  test('colours survive, from a palette or from paint', async () => {
    const palette = paletteOf([{ id: 7, colour: BLUE }]);
    const coloursOf = async (bytes) => (await readOne(bytes)).objects.map(({ id, colour }) => [id, ...colour]);
    expect(await coloursOf(encodeIndexedPng(scene([1, 7]), palette))).toEqual([
      [1, 128, 0, 0],
      [7, ...BLUE],
    ]);
    expect(await coloursOf(paint(2, [BLACK, RED, BLUE]))).toEqual([
      [1, ...RED],
      [2, ...BLUE],
    ]);
  });

  test('an object one pixel wide is kept, even in a colour between two others', async () => {
    const labels = draw((x, y) => (y === 60 ? 8 : Number(x > 20 && y < 40)));
    expect((await readOne(paint(2, { 0: BLACK, 1: [128, 0, 0], 8: [64, 0, 0] }, { labels }))).map).toEqual(labels);
  });

  test('hundreds of objects import, with a question', async () => {
    const many = (count) => draw((x, y) => ((x >> 2) + 24 * (y >> 2)) % (count + 1));
    const masks = await readOne(encodeIndexedPng(many(254)));
    expect(masks.ids).toHaveLength(254);
    expect(masks.text).toMatch(/really 254 objects/);
    const wide = writePng({ ...SIZE, colourType: 0, depth: 16, pixel: (x, y) => [(x >> 2) + 24 * (y >> 2)] });
    expect((await readOne(wide)).text).toMatch(/really 383 objects/);
  });

  test("a trimap's band is not an object", async () => {
    const band = draw((x, y) => [255, 255, 255, 255, 255, 128][Math.floor(Math.hypot(x - 40, y - 30) / 4)] ?? 0);
    const masks = await readOne(encodeGreyPng(band));
    expect(matteOf(masks.map, 1)).toEqual(matteOf(band, 255));
    expect(masks.ids).toEqual([1]);
  });
});

describe('soft masks', () => {
  const five = draw((x, y) => (y > 10 && y < 54 && x > 7 && x < 88 ? 1 + Math.floor((x - 8) / 16) : 0));
  const large = { width: 230, height: 153 };

  test.each([1, 3, 9])('a matte feathered by %i pixels is one object, cut at half', async (feather) => {
    const soft = applyEdges(matteOf(scene(), [1, 2]), { grow: 0, feather });
    const masks = await readOne(encodeGreyPng(soft));
    expect(masks.ids).toEqual([1]);
    expect(masks.map.data).toEqual(soft.data.map((value) => Number(value >= 128)));
  });

  test.each([
    ['bilinear', 'rgb24'],
    ['bicubic', 'rgb24'],
    ['lanczos', 'rgb24'],
    ['bilinear', 'gray'],
  ])('five objects stay five after %s resizing in %s', async (flags, pixels) => {
    const source = paint(2, [0, 1, 2, 3, 4, 5].map(davisColour), { labels: five });
    const bytes = convert(source, `-vf format=${pixels},scale=230:153:flags=${flags} -c:v png`);
    const masks = await readOne(bytes, clipOf(1, large));
    expect(masks.ids).toEqual([1, 2, 3, 4, 5]);
    const order = pixels === 'gray' ? [0, 2, 4, 5, 1, 3] : [0, 1, 2, 3, 4, 5];
    const expected = resizeLabels({ ...five, data: five.data.map((id) => order[id]) }, large);
    // An edge may move by a pixel, but no object may appear along another's edge.
    const around = [0, -1, 1].flatMap((dy) => [0, -1, 1].map((dx) => dy * large.width + dx));
    expect(
      masks.map.data.filter((id, i) => !around.some((step) => expected.data[i + step] === id)).length,
    ).toBeLessThan(20);
  });

  test('a bright object gets no fringe of a darker one', async () => {
    const labels = draw((x, y) => (y > 20 && y < 44 ? Number(x > 10 && x < 36) + 2 * Number(x > 56 && x < 86) : 0));
    const source = paint(2, [BLACK, RED, [120, 0, 0]], { labels });
    const masks = await readOne(convert(source, '-vf gblur=sigma=1.2 -pix_fmt rgb24 -c:v png'));
    expect(masks.ids).toHaveLength(2);
    expect(idsIn(draw((x, y) => (x < 46 ? masks.map.data[y * 96 + x] : 0)))).toHaveLength(1);
  });

  test('a soft palette from an image optimiser is read by its colours', async () => {
    const soft = applyEdges(matteOf(scene(), 1), { grow: 0, feather: 2 });
    const PLTE = Array.from({ length: 256 }, (_, value) => [value, 0, value >> 1]).flat();
    expect((await readOne(paint(3, [...Array(256).keys()], { labels: soft, chunks: { PLTE } }))).ids).toEqual([1]);
  });

  test('a thin soft stroke that never reaches full strength joins its object in other frames', async () => {
    const line = draw((x, y) => Math.round(230 * Math.max(0, 1 - Math.abs(y - 20 - x / 7) / 1.5)));
    const masks = await read([file('0.png', paint(0, [0, 255, 0])), file('1.png', encodeGreyPng(line))]);
    expect(masks.objects).toMatchObject([{ id: 1, frames: [0, 1] }]);
  });

  test('a background that shows only as a thin soft gap stays background', async () => {
    const gap = draw((x) => Math.min(255, Math.abs(x - 40) * 100));
    expect((await readOne(encodeGreyPng(gap))).map).toEqual(draw((x) => Number(Math.abs(x - 40) > 1)));
  });

  test("a network's noisy probabilities are one object", async () => {
    const { data } = scene([1, 1]);
    const noisy = draw((x, y) => ((x * 7 + y * y * 3) % 7) + 245 * data[y * 96 + x]);
    expect((await readOne(encodeGreyPng(noisy))).map.data).toEqual(data);
  });

  test('colours dithered into the web palette are read as the colours they were', async () => {
    const { data } = scene();
    const PLTE = [BLACK, [102, 0, 0], [153, 0, 0], [0, 102, 0], [0, 153, 0]].flat();
    const labels = draw((x, y) => data[y * 96 + x] && 2 * data[y * 96 + x] - ((x + y) % 2));
    const masks = await readOne(paint(3, [0, 1, 2, 3, 4], { labels, chunks: { PLTE } }));
    expect(masks.ids).toEqual([1, 2]);
    expect(differingPixels(masks.map, scene())).toBeLessThan(30);
  });

  const photo = (x, y) => [(x * 37 + y * y) % 256, (x * y + 90) % 256, (y * 53 + x * x) % 256];

  test('a cut-out of a photograph is one object, by its alpha', async () => {
    const { data } = scene([1, 1]);
    const bytes = writePng({ ...SIZE, colourType: 6, pixel: (x, y) => [...photo(x, y), 255 * data[y * 96 + x]] });
    expect((await readOne(bytes)).map.data).toEqual(data);
  });

  test('a photograph is refused as one', async () => {
    await expect(readOne(writePng({ ...SIZE, colourType: 2, pixel: photo }))).rejects.toThrow(
      /mask\.png looks like a photo/,
    );
  });
});

describe('several files', () => {
  test('a colour is the same object in every file, whichever colours each holds', async () => {
    const masks = await read([
      file('0.png', paint(2, [BLACK, BLACK, BLUE])),
      file('2.png', paint(2, [BLACK, RED, BLUE])),
    ]);
    expect(masks.objects).toMatchObject([
      { id: 1, sourceColour: BLUE, frames: [0, 2] },
      { id: 2, sourceColour: RED, frames: [2] },
    ]);
    expect(await masks.labels(2)).toEqual(scene([2, 1]));
  });

  test('palettes that were reordered file by file are read by colour', async () => {
    const ordered = (indices, ...colours) => paint(3, indices, { chunks: { PLTE: [BLACK, ...colours].flat() } });
    const masks = await read([
      file('0.png', ordered([0, 1, 2], RED, BLUE)),
      file('1.png', ordered([0, 2, 1], BLUE, RED)),
    ]);
    expect([await masks.labels(0), await masks.labels(1)]).toEqual([scene(), scene()]);
  });

  test('an indexed mask and an RGB copy name the same objects', async () => {
    const indexed = encodeIndexedPng(scene([4, 9]), paletteOf([{ id: 9, colour: BLUE }]));
    const masks = await read([file('0.png', indexed), file('1.png', paint(2, [BLACK, davisColour(4), BLUE]))]);
    expect(await masks.labels(1)).toEqual(scene([4, 9]));
  });

  test("a data set's frames and other sequences are passed over", async () => {
    const paths = ['JPEGImages/clip/0.png', 'Annotations/other/1.png', 'Annotations/clip/2.png', '__MACOSX/._3.png'];
    const masks = await read(paths.map((path) => file(path, encodeIndexedPng(scene()))));
    expect(masks.frames).toEqual([2]);
  });
});

describe('size', () => {
  test('a mask of another size is resized, with a note', async () => {
    const masks = await readOne(encodeIndexedPng(resizeLabels(scene([1, 5]), { width: 192, height: 128 })));
    expect(masks.map).toEqual(scene([1, 5]));
    expect(masks.text).toContain('Resized from 192×128 to 96×64: mask.png');
  });

  test('swapped sides are noticed', async () => {
    const turned = encodeIndexedPng(resizeLabels(scene(), { width: 64, height: 96 }));
    await expect(readOne(turned)).rejects.toThrow(/mask\.png is 64×96 but the frames are 96×64.*swapped/);
  });

  test.each([
    [2, ['321', '654']],
    [3, ['654', '321']],
    [4, ['456', '123']],
    [5, ['14', '25', '36']],
    [6, ['41', '52', '63']],
    [7, ['63', '52', '41']],
    [8, ['36', '25', '14']],
  ])('EXIF orientation %i is applied', async (orientation, rows) => {
    const eXIf = [77, 77, 0, 42, 0, 0, 0, 8, 0, 1, 1, 18, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0];
    const bytes = paint(0, [0, 1, 2, 3, 4, 5, 6], { labels: sketch('123', '456'), chunks: { eXIf } });
    expect(await readLabelPicture(file('mask.png', bytes))).toEqual(sketch(...rows));
  });
});

describe('bad input', () => {
  test.each([
    ['mask.png', encodeIndexedPng(scene([0, 0])), /No object is marked in mask\.png/],
    ['mask.png', 'not a picture', /mask\.png cannot be read as a mask/],
    ['mask.png', '', /mask\.png cannot be read as a mask/],
    ['notes.pdf', 'text', /No masks were found in notes\.pdf/],
  ])('%s is refused by name and cause', async (name, content, message) => {
    await expect(read([file(name, content)])).rejects.toThrow(message);
  });

  test('a damaged BMP is read or refused, and never crashes', async () => {
    const bytes = convert(paint(2, [BLACK, RED, BLUE], { labels: sketch('.12', '21.') }), '-c:v bmp');
    const attempt = (damaged) => readOne(damaged).then(Boolean, (error) => error instanceof InputError);
    await fc.assert(fc.asyncProperty(mutations(new Uint8Array(bytes)), attempt), { ...SEEDED, numRuns: 300 });
  });
});

test('for scoring, indices and void stay as stored, and a matte is object 1', async () => {
  const labelsOf = (bytes) => readLabelPicture(file('mask.png', bytes));
  expect(await labelsOf(encodeIndexedPng(scene([3, 255])))).toEqual(scene([3, 255]));
  expect(await labelsOf(encodeGreyPng(scene([255, 0])))).toEqual(scene([1, 0]));
  expect(await labelsOf(paint(2, [0, 2, 5].map(davisColour)))).toEqual(scene([2, 5]));
  const trimap = convert(encodeGreyPng(scene([128, 255])), '-pix_fmt gray -c:v bmp');
  expect(await readGreyPicture(file('mask.bmp', trimap))).toEqual(scene([128, 255]));
});

describe.skipIf(!DATA)('published masks', () => {
  const open = (path) => file(path, readFileSync(`${DATA}/${path}`));
  const openAll = (folder) => readdirSync(`${DATA}/${folder}`).map((name) => open(`${folder}/${name}`));

  test("XMem++'s RGBA example equals its indexed twin", async () => {
    const masks = await read([open('chair/incorrect/frame_000000.png')], clipOf(60, { width: 720, height: 480 }));
    const twin = await readLabelPicture(open('chair/Annotations/frame_000000.png'));
    expect(differingPixels(await masks.labels(0), twin)).toBe(0);
  });

  test('judo gains an object on each of four frames', async () => {
    const masks = await read(openAll('judo/Annotations/judo'), clipOf(16, { width: 854, height: 480 }));
    expect(masks.objects.map(({ id, frames }) => `${id}@${frames}`)).toEqual(['1@0', '2@5', '3@8', '4@13']);
  });

  test('each GrabCut mask is one object', async () => {
    for (const mask of openAll('grabcut/masks')) {
      const grey = await readGreyPicture(mask);
      const masks = await read([mask], clipOf(1, { width: grey.width, height: grey.height }));
      expect(areas(await masks.labels(0))[1], mask.path).toBe(areas(grey)[255]);
      expect(masks.objects, mask.path).toHaveLength(1);
    }
  });
});

/** Masks as trackers, plots and detectors save them, and the layouts that they come in. */
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { applyEdges } from '../../../src/masks/morphology.ts';
import { encodeGreyPng, encodeRgbaPng } from '../../../src/masks/png.ts';
import { clipOf, draw, file, read, SEEDED, writePng } from '../../support/masks.ts';
import { areasOn, box, BOX_SIZE, EIGHT, padded, rows } from '../../support/drawn-box.ts';
import { writeTiff } from '../../support/write-tiff.ts';

const CLIP = clipOf(8, BOX_SIZE);
const readAll = (entries, options = {}, clip = CLIP) =>
  read(
    entries.map(([path, bytes]) => file(path, bytes)),
    clip,
    0,
    options,
  );
const stackOf = (type, valuesAt) =>
  writeTiff(EIGHT.map((frame) => ({ ...BOX_SIZE, values: type.from(valuesAt(frame)) })));
const painted = ({ data }, colourOf) =>
  encodeRgbaPng({
    ...BOX_SIZE,
    data: Uint8ClampedArray.from([...data].flatMap((value, i) => [...colourOf(value, i), 255])),
  });

describe('track labels', () => {
  test.each([
    [[3, 254, 255, 256, 300]],
    [[12, 20_500, 41_000, 63_990]],
    [[40_001, 40_002, 40_003]],
    [[7, 255]],
    [[257, 514]],
    [[1001, 2001]],
    [[9, 65_535]],
  ])('a TIFF keeps the ids %j', async (ids) => {
    const found = await readAll([['labels.tif', stackOf(Uint16Array, (frame) => rows(frame, ids))]]);
    expect(await areasOn(found, 5)).toEqual(Object.fromEntries(ids.map((id) => [id, 200])));
  });

  test('in 8 bits, 255 after 254 is an id too', async () => {
    const found = await readAll([['labels.tif', stackOf(Uint8Array, (frame) => rows(frame, [3, 254, 255]))]]);
    expect(await areasOn(found, 5)).toEqual({ 3: 200, 254: 200, 255: 200 });
  });

  test('spots of one pixel with high ids are objects, and not opacity', async () => {
    const spots = () => Array.from(box(0).data, (_, i) => ({ 500: 50_000, 900: 64_000 })[i] ?? 0);
    expect(await areasOn(await readAll([['spots.tif', stackOf(Uint16Array, spots)]]), 1)).toEqual({
      50_000: 1,
      64_000: 1,
    });
  });

  test('an id that looks like a widened grey is kept on a frame where it is alone', async () => {
    const png = (frame, ids) => {
      const values = rows(frame, ids);
      return writePng({ ...BOX_SIZE, colourType: 0, depth: 16, pixel: (x, y) => [values[160 * y + x]] });
    };
    const found = await readAll([
      ['0.png', png(0, [257, 258])],
      ['1.png', png(1, [257])],
    ]);
    expect(await areasOn(found, 1)).toEqual({ 257: 200 });
    expect(await areasOn(await readAll([['0.png', png(0, [128 * 257, 65_535])]]), 0)).toEqual({ 1: 200, 2: 200 });
  });

  test('ids past the limit stay apart, and become names', async () => {
    const idsAt = (frame) => [2, 70_000, 4e9].slice(frame % 2);
    const found = await readAll([['labels.tif', stackOf(Uint32Array, (frame) => rows(frame, idsAt(frame)))]]);
    expect(found.objects.map(({ id, name, frames }) => [id, name, frames.length])).toEqual([
      [1, 'Object 70000', 8],
      [2, 'Object 2', 4],
      [3, 'Object 4000000000', 8],
    ]);
    expect(await areasOn(found, 1)).toEqual({ 1: 200, 3: 200 });
  });
});

describe('backgrounds that are not black', () => {
  const close = (frame) => draw((x, y) => Number(y >= 10 && x >= frame && x < 120 + frame), BOX_SIZE);
  const [PURPLE, YELLOW] = [
    [68, 1, 84],
    [253, 231, 36],
  ];

  test.each([
    ['a small object', box, 600],
    ['one that fills most of the frame', close, 9600],
    ['one that fills most of the edge', () => draw((x) => Number(x >= 10), BOX_SIZE), 13_500],
  ])("matplotlib's yellow on purple gives %s", async (_, maskAt, area) => {
    const files = EIGHT.map((frame) => [
      `${padded(frame)}.png`,
      painted(maskAt(frame), (on) => (on ? YELLOW : PURPLE)),
    ]);
    expect(await areasOn(await readAll(files), 3)).toEqual({ 1: area });
  });

  test('of other colours, the one around the edge is the background', async () => {
    const large = draw((x, y) => Number(x >= 5 && x < 155 && y >= 5 && y < 85), BOX_SIZE);
    const found = await readAll([['0.png', painted(large, (on) => (on ? [200, 30, 30] : [90, 90, 140]))]]);
    expect(await areasOn(found, 0)).toEqual({ 1: 12_000 });
  });

  test('a plot with margins is refused', async () => {
    const plot = painted(box(3), (on, i) => (i % 160 < 8 ? [255, 255, 255] : on ? YELLOW : PURPLE));
    await expect(readAll([['0.png', plot]])).rejects.toThrow(/is a plot of a mask, with margins/);
  });

  test.each([[[120, 255, 155]], [[0, 177, 64]], [[0, 0, 255]]])(
    'a photograph on a screen of %j is one object',
    async (screen) => {
      const texture = (i) =>
        [150 + ((i * i) % 97), (i * 7) % 120, (i * i * 3) % 131].map((value) => (i > 6400 ? value >> 4 : value));
      const found = await readAll([['0.png', painted(box(3), (on, i) => (on ? texture(i) : screen))]]);
      expect(await areasOn(found, 0)).toEqual({ 1: 600 });
    },
  );

  test('flat colours on green stay objects of their own', async () => {
    const colours = [
      [0, 255, 0],
      [255, 0, 0],
      [0, 0, 255],
    ];
    const found = await readAll([['0.png', painted({ data: rows(0, [1, 2]) }, (id) => colours[id])]]);
    expect(await areasOn(found, 0)).toEqual({ 1: 200, 2: 200 });
  });
});

test.each([3, 35])('masks with bars of %i rows are refused for them', async (bar) => {
  const { data } = box(0);
  const mask = draw((x, y) => data[160 * (y - bar) + x] ?? 0, { width: 160, height: 90 + 2 * bar });
  await expect(readAll([['00000.png', encodeGreyPng(mask)]])).rejects.toThrow(/padded it with bars above or below/);
});

describe('probabilities', () => {
  function sureness(frame, top) {
    const soft = applyEdges(box(frame, { top }), { grow: 0, feather: frame ? 2 : 0 });
    return encodeGreyPng({
      ...soft,
      data: soft.data.map((value) => (frame === 5 || frame === 6 ? 0.85 * value : value)),
    });
  }
  const folder = (name, top) =>
    EIGHT.map((frame) => [`soft_masks/${name}/${padded(frame, 7)}.png`, sureness(frame, top)]);

  test.each([
    ['a folder for each of two objects', [...folder(1, 5), ...folder(2, 45)], [1, 2]],
    ['named folders', [...folder('cat', 5), ...folder('dog', 45)], [1, 2]],
    ['one folder', folder('cat', 5), [1]],
  ])('in %s, a less sure frame is of the same object', async (_, files, ids) => {
    const found = await readAll(files);
    expect(found.objects.map(({ id, frames }) => [id, frames])).toEqual(ids.map((id) => [id, EIGHT]));
    for (const area of Object.values(await areasOn(found, 5))) expect(Math.abs(area - 600)).toBeLessThan(30);
  });
});

describe('layouts', () => {
  const mattes = EIGHT.map((frame) =>
    [0, 1].map((object) => encodeGreyPng(box(frame, { top: 4 + 14 * object, height: 10 }))),
  );
  const laidOut = (pathOf, frames = EIGHT) =>
    frames.flatMap((frame) => [0, 1].map((object) => [pathOf(frame, object), mattes[frame][object]]));
  async function expectBoth(found, frames = EIGHT) {
    expect(found.objects.map((object) => object.frames)).toEqual([frames, frames]);
    expect([...(await found.labels(frames.at(-1))).data]).toEqual(rows(frames.at(-1), [1, 2]));
  }
  const ANIMALS = ['cat', 'dog'];
  /** Their names tell the frames from the objects, however few frames there are. */
  const TELLING = [
    (frame, object) => `masks/${padded(frame, 4)}/${object}.png`,
    (frame, object) => `masks/frame_${frame}/${object + 1}.png`,
    (frame, object) => `masks/${frame}/obj${object + 1}.png`,
    (frame, object) => `masks/${frame}/${ANIMALS[object]}.png`,
    (frame, object) => `masks/${padded(frame)}/${padded(frame)}_obj${object + 1}.png`,
    (frame, object) => `masks/${padded(frame)}/object_${object + 1}/mask.png`,
    (frame, object) => `masks/${ANIMALS[object]}/${padded(frame)}/mask.png`,
    (frame, object) => `masks/${object}/${padded(frame)}.png`,
    (frame, object) => `masks/obj_${object + 1}/${frame}.png`,
    (frame, object) => `masks/${padded(object, 4)}/frame${frame}.png`,
    (frame, object) => `masks/run2_mask_${object + 1}_${padded(frame)}.png`,
    (frame, object) => `masks/${padded(frame)}_${object + 1}.png`,
    (frame, object) => `masks/2024-05-01_cam2_frame${frame}_id${object + 1}_v3.png`,
    (frame, object) => `masks/${ANIMALS[object]}_${padded(frame)}.png`,
  ];

  test.each(TELLING.map((pathOf) => [pathOf(3, 1), pathOf]))('%s is read on any frames', async (_, pathOf) => {
    await expectBoth(await readAll(laidOut(pathOf)));
    const property = fc.asyncProperty(fc.subarray(EIGHT, { minLength: 2, maxLength: 4 }), async (frames) =>
      expectBoth(await readAll(laidOut(pathOf, frames)), frames),
    );
    await fc.assert(property, { ...SEEDED, numRuns: 4 });
  });

  test('bare numbers are frames on the side that has one for every frame', async () => {
    await expectBoth(await readAll(laidOut((frame, object) => `m/${frame}/${object}.png`)));
    await expectBoth(await readAll(laidOut((frame, object) => `m/${object}/${frame}.png`)));
  });

  test("a run's or a person's padded number is no frame", async () => {
    expect((await readAll([['out/run_0003/mask.png', mattes[0][0]]])).frames).toEqual([0]);
    const people = laidOut((frame, object) => `m/person_000${object + 1}/${frame}.png`, [2, 5]);
    await expectBoth(await readAll(people), [2, 5]);
  });

  test('numbers that cannot tell are refused, asked about, or read as the user says', async () => {
    const files = laidOut((frame, object) => `m/${frame}/${object}.png`, [0, 1, 2]);
    await expect(readAll(files)).rejects.toThrow(/frames or objects.*--folders-are/);
    expect((await readAll(files, { asks: true })).placements.every(({ guessed }) => guessed)).toBe(true);
    await expectBoth(await readAll(files, { foldersAre: 'frames' }), [0, 1, 2]);
    expect((await readAll(files, { foldersAre: 'objects' })).objects).toHaveLength(3);
  });

  test("a file manager's zip reads as its folder does, also inside another", async () => {
    const junk = [
      ['__MACOSX/masks/0000/._0.png', new Uint8Array(4)],
      ['masks/.DS_Store', new Uint8Array(4)],
      ['masks/0000/.ipynb_checkpoints/0-checkpoint.png', mattes[5][0]],
    ];
    const zip = zipSync(Object.fromEntries([...laidOut(TELLING[0]), ...junk]));
    await expectBoth(await readAll([['masks (1).zip', zip]]));
    await expectBoth(await readAll([['download.zip', zipSync({ 'masks.zip': zip })]]));
  });
});

describe('a video of masks', () => {
  function readVideo(count, rate, options = {}) {
    const picture = async (index) => ({
      ...BOX_SIZE,
      data: Uint8ClampedArray.from(
        [...box(0, { width: index + 1, height: 1 }).data].flatMap((value) => [value, value, value, 255]),
      ),
    });
    const timestamps = Float64Array.from({ length: count }, (_, index) => index / rate);
    return readAll([['matte.mp4', 'video']], {
      ...options,
      openMoving: async () => ({ count, timestamps, lossy: true, picture }),
    });
  }
  async function picturesOn(found) {
    const pictures = {};
    for (const frame of found.frames) pictures[frame] = (await areasOn(found, frame))[1] - 1;
    return pictures;
  }

  test.each([
    ['at half the rate goes by time', 4, 12.5, { 0: 0, 2: 1, 4: 2, 6: 3 }],
    ['at twice the rate goes by time', 16, 50, EIGHT.map((frame) => 2 * frame)],
    ['with a picture for each frame goes in order, whatever its rate', 8, 10, EIGHT],
    ['that ends early goes in order', 3, 25, [0, 1, 2]],
  ])('%s', async (_, count, rate, expected) => {
    expect(await picturesOn(await readVideo(count, rate))).toEqual({ ...expected });
  });

  test('of another rate and length is refused, asked about, or taken in order', async () => {
    await expect(readVideo(3, 60)).rejects.toThrow(/another frame rate and another length.*--first-number 0/);
    expect((await readVideo(3, 60, { asks: true })).placements).toMatchObject([{ guessed: true }]);
    expect((await readVideo(3, 60, { firstNumber: 0 })).frames).toEqual([0, 1, 2]);
  });
});

import { expect, test } from 'vitest';
import { toInputFile } from '../../../src/base/files.ts';
import { Job } from '../../../src/base/job.ts';
import { areas } from '../../../src/masks/label-map.ts';
import { createContext, readPixels } from '../../../src/media/canvas.ts';
import { findFootage } from '../../../src/media/open.ts';
import { drawSample, sampleLabels } from '../../../src/media/sample.ts';
import { cellsOf, cellsOfFrame, difference, makeVideo, numberOf, open } from './fixtures.ts';

async function picture(path: string, frame: number, { width = 96, height = 64, type = 'image/png' } = {}) {
  const context = createContext({ width, height });
  cellsOfFrame(frame).forEach((colour, cell) => {
    context.fillStyle = `rgb(${colour.join()})`;
    context.fillRect(((cell % 4) * width) / 4, ((cell >> 2) * height) / 4, width / 4, height / 4);
  });
  return new File([await context.canvas.convertToBlob({ type })], path);
}

async function numbersIn(...files: File[]) {
  const footage = await open(...files);
  const reader = footage.reader();
  const images = await Promise.all(footage.info.frameNames.map((_, index) => reader.pixels(index)));
  return { ...footage.info, numbers: images.map(numberOf) };
}

test('frames of any type and letter case come in numeric order, under their own names', async () => {
  const bitmap = await makeVideo('one.bmp', '', { frames: 1 });
  const found = await numbersIn(
    await picture('prise é/plan 10003.WEBP', 3, { type: 'image/webp' }),
    await picture('prise é/plan 1004.JPG', 2, { type: 'image/jpeg' }),
    await picture('prise é/plan 999.Png', 1),
    new File([bitmap], 'prise é/plan 7.bmp'),
    new File(['junk'], 'prise é/.DS_Store'),
    new File(['junk'], '__MACOSX/prise é/._plan 7.bmp'),
  );
  expect(found).toMatchObject({ kind: 'frames', name: 'prise é', numbers: [0, 1, 2, 3], notes: [] });
  expect(found.frameNames).toEqual(['plan 7', 'plan 999', 'plan 1004', 'plan 10003']);
});

test('a single still is footage of one frame', async () => {
  expect(await numbersIn(await picture('cat.png', 9))).toMatchObject({ name: 'cat', numbers: [9] });
});

test('a JPEG is turned by its EXIF tag', async () => {
  const jpeg = await picture('', 5, { type: 'image/jpeg' });
  const quarterTurn = 'ffe10022457869660000' + '4d4d002a00000008' + '0001' + '011200030000000100060000' + '00000000';
  const file = new File([jpeg.slice(0, 2), Uint8Array.fromHex(quarterTurn), jpeg.slice(2)], 'portrait.jpg');
  const image = await (await open(file)).reader().pixels(0);
  expect([image.width, image.height]).toEqual([64, 96]);
  const turned = cellsOfFrame(5).map((_, cell, cells) => cells[(3 - (cell % 4)) * 4 + (cell >> 2)]);
  expect(difference(cellsOf(image), turned)).toBeLessThan(12);
});

test('frames of another size are stretched to the first, with a note', async () => {
  const found = await numbersIn(await picture('1.png', 1), await picture('2.png', 2, { width: 200, height: 40 }));
  expect(found).toMatchObject({ width: 96, height: 64, numbers: [1, 2] });
  expect(found.notes.join()).toContain('2.png is 200×40');
});

test('frames with one stem get different names', async () => {
  const files = await Promise.all(['a.jpg', 'a.png', 'a_png.png'].map((path, frame) => picture(path, frame)));
  expect((await open(...files)).info.frameNames.toSorted()).toEqual(['a', 'a_png', 'a_png2']);
});

test('masks beside the frames are left out, and said to be', async () => {
  const paths = ['set/images/0.jpg', 'set/images/1.jpg', 'set/masks/0.png', 'set/masks/1.png', 'set/masks/2.png'];
  const found = await numbersIn(...(await Promise.all(paths.map((path, frame) => picture(path, frame)))));
  expect(found).toMatchObject({ name: 'set', numbers: [0, 1] });
  expect(found.notes.join()).toContain('set/masks/0.png');
});

test('bad frames are refused by name', async () => {
  const good = await picture('1.png', 1);
  const absurd = await good.bytes();
  new DataView(absurd.buffer).setUint32(16, 2_000_000);
  await expect(open(good, new File([], '2.png'))).rejects.toThrow('2.png is empty');
  await expect(open(good, new File(['words'], '2.png'))).rejects.toThrow('2.png is not a');
  await expect(open(good, new File([absurd], '2.png'))).rejects.toThrow('2.png is too large');
  await expect(open(new File([good.slice(0, 60)], 'cut.png'))).rejects.toThrow('cut.png is damaged');
  await expect(open(new File(['a'], 'a.txt'), new File(['b'], 'b.txt'))).rejects.toThrow('no footage in a.txt, b.txt');
});

test('a reader crops, averages areas, and gives pixels away', async () => {
  const reader = (await open(await picture('still.png', 6))).reader();
  const small = await reader.pixels(0, { size: { width: 4, height: 4 } });
  expect(cellsOf(small)).toEqual(cellsOfFrame(6));
  (await reader.pixels(0)).data.fill(0);

  const request = { crop: { x: 24.5, y: 33, width: 20, height: 10 }, size: { width: 8, height: 4 } };
  const context = createContext(request.size);
  context.drawImage(await reader.bitmap(0, request), 0, 0);
  for (const part of [readPixels(context), await reader.pixels(0, request)]) {
    expect(cellsOf(part)[5]).toEqual(cellsOfFrame(6)[9]);
  }
});

test("the sample's true masks lie on its objects, and the fish passes behind the kelp", async () => {
  const { footage, labels, objects } = await drawSample();
  expect(objects.map(({ id }) => id)).toEqual([1, 2]);
  const { footage: opened } = await findFootage(new Job(), footage.map(toInputFile));
  expect(opened.info).toMatchObject({ frameCount: 48, width: 854, height: 480 });

  const { data } = await opened.reader().pixels(24);
  const orange = [...sampleLabels(24).data.entries()].filter(
    ([pixel]) => data[4 * pixel] > 235 && data[4 * pixel + 2] < 50,
  );
  expect(orange.length).toBeGreaterThan(1000);
  expect(orange.filter(([, label]) => label !== 1).length).toBeLessThan(10);
  expect(areas(sampleLabels(24))[1]).toBeLessThan(0.8 * areas(labels)[1]);
});

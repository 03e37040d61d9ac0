/** Files as people have reported them, through the studio. In every clip a box of 20×30 moves 12 pixels a frame. */
import { zlibSync } from 'fflate';
import { expect, test } from 'vitest';
import { joinBytes } from '../../../src/base/blobs.ts';
import { toInputFile } from '../../../src/base/files.ts';
import { encodePhoto } from '../../../src/formats/writing/export-frames.ts';
import { areas } from '../../../src/masks/label-map.ts';
import { encodeGreyPng } from '../../../src/masks/png.ts';
import { reopenFootage } from '../../../src/media/open.ts';
import { draw, pngChunk, pngHeader } from '../../support/masks.ts';
import { writeTiff } from '../../support/write-tiff.ts';
import { ffmpeg } from '../media/fixtures.ts';
import { job, pixelOf, startTab } from './harness.ts';

const SIZE = { width: 160, height: 90 };
const ALL = [0, 1, 2, 3, 4, 5, 6, 7];
const left = (frame) => 10 + 12 * frame;
const box = (frame, { top = 20, height = 30, width = 20 } = {}, value = 255) =>
  draw((x, y) => (x >= left(frame) && x < left(frame) + width && y >= top && y < top + height ? value : 0), SIZE);
const corners = (frame) => [
  [left(frame), 20],
  [left(frame) + 20, 20],
  [left(frame) + 20, 50],
  [left(frame), 50],
];
const noise = (i, most) => (Math.imul(i * i + i, 2654435761) >>> 16) % most;
const padded = (number) => String(number).padStart(5, '0');
const named = (path, content) => ({ path, blob: new Blob([content]) });
const mask = (path, labels) => named(path, encodeGreyPng(labels));

function picture(frame) {
  const { data } = box(frame);
  const value = (i) => (i % 4 === 3 ? 255 : data[i >> 2] ? [220, 160, 40][i % 4] : noise(i, 160));
  return { ...SIZE, data: Uint8ClampedArray.from({ length: data.length * 4 }, (_, i) => value(i)) };
}
const grey = (frame) => ({ ...SIZE, values: box(frame).data.map((value, i) => value || noise(i, 100)) });
const thermal = (frame) => ({
  ...SIZE,
  values: Uint16Array.from(box(frame).data, (value, i) => 3600 + noise(i, 30) + (value && 200)),
});
const jpegs = await Promise.all(ALL.map((frame) => encodePhoto(picture(frame), 'jpeg')));
const frames = (folder = 'frames') => ALL.map((frame) => named(`${folder}/${padded(frame)}.jpg`, jpegs[frame]));

async function encode(name, format, pictures, options) {
  const raw = new File(pictures, 'raw');
  return named(name, await ffmpeg(name, `-f rawvideo -pix_fmt ${format} -s 160x90 -r 10 -i raw ${options}`, raw));
}
const { blob: video } = await encode(
  'clip.mp4',
  'rgba',
  ALL.map((frame) => picture(frame).data),
  '-pix_fmt yuv420p',
);

function deepPng({ values }) {
  const rows = new DataView(new ArrayBuffer(SIZE.height * (1 + 2 * SIZE.width)));
  values.forEach((value, i) => rows.setUint16(Math.floor(i / SIZE.width) + 1 + 2 * i, value));
  const pixels = pngChunk('IDAT', zlibSync(new Uint8Array(rows.buffer)));
  return joinBytes([pngHeader({ ...SIZE, colourType: 0, depth: 16 }), pixels, pngChunk('IEND', [])]);
}

async function open(files) {
  const tab = await startTab();
  const { footage, id } = await tab.studio.createProject(job, files);
  return {
    ...tab,
    id,
    footage,
    async add(masks, choices) {
      const preview = await tab.studio.previewImport(job, masks, 0, choices);
      await tab.studio.applyImport(job, { asReferences: true });
      return { ...preview, said: preview.notes.join(' ') };
    },
    areas: async (frame) => [...areas(await tab.studio.labels(frame))].slice(1).filter(Boolean),
    /** The red of the box's middle and of the background, as shown. */
    async brightness(frame) {
      const bitmap = await tab.studio.render({ frame, size: SIZE });
      return [pixelOf(bitmap, left(frame) + 10, 35)[0], pixelOf(bitmap, 150, 80)[0]];
    },
  };
}

test('a mask named as its clip goes to the first frame', async () => {
  const clip = await open([named('take3.mp4', video)]);
  expect((await clip.add([mask('take3.png', box(0))])).said).toContain('take3.png → frame 0');
  expect([clip.lane(1), await clip.areas(0)]).toEqual(['R.......', [600]]);
});

test('task numbers are refused, or asked about', async () => {
  const clip = await open(frames());
  const masks = [0, 3].map((frame) =>
    mask(`brush/task-${frame + 1}-annotation-${frame + 1}-by-1-tag-ball-0.png`, box(frame)),
  );
  await expect(clip.add(masks)).rejects.toThrow(/do not tell which frames/);
  const { placements } = await clip.add(masks, { asks: true, frameOf: { [masks[1].path]: 3 } });
  expect([placements[0].guessed, clip.lane(1)]).toEqual([true, 'R..R....']);
});

test('masks and MOTS that count from 1 are told of, and the first number settles them', async () => {
  const clip = await open([named('clip.mp4', video)]);
  const pictures = [0, 4].map((frame) => mask(`keys/${padded(frame + 1)}.png`, box(frame)));
  await clip.add(pictures);
  for (const masks of [pictures, [named('clip.txt', (await clip.download('mots')).blob)]]) {
    expect(await clip.add(masks)).toMatchObject({ frames: [1, 5], said: expect.stringContaining('count from 0') });
    expect((await clip.studio.previewImport(job, masks, 0, { firstNumber: 1 })).frames).toEqual([0, 4]);
  }
});

test('masks beside frames are no frames, and the frames no masks', async () => {
  const work = [...frames('work'), ...[0, 4].map((frame) => mask(`work/${padded(frame)}_all_objects.png`, box(frame)))];
  const clip = await open(work);
  await clip.add(work);
  expect([clip.footage.frameCount, clip.lane(1), await clip.areas(4)]).toEqual([8, 'R...R...', [600]]);
});

test('a part inside a whole is on top of it, and both stay whole', async () => {
  const clip = await open(frames());
  await clip.add(
    [0, 4].flatMap((frame) => [
      mask(`objects/000/${padded(frame)}.png`, box(frame, { top: 30, height: 8, width: 8 })),
      mask(`objects/001/${padded(frame)}.png`, box(frame)),
    ]),
  );
  expect(await clip.areas(4)).toEqual([64, 536]);
  expect(Object.values(clip.shown.at(4)).map(({ area }) => area)).toEqual([64, 600]);
});

test.each([
  ['PNG frames', async () => ALL.map((frame) => named(`frames/${padded(frame)}.png`, deepPng(thermal(frame))))],
  ['a TIFF stack', async () => [named('a.tif', writeTiff(ALL.map(thermal)))]],
  [
    'a video',
    async () => [
      await encode(
        'a.mkv',
        'gray16le',
        ALL.map((frame) => thermal(frame).values),
        '-c:v ffv1',
      ),
    ],
  ],
])('thermal footage as %s gets one stretch, which can be changed and is kept', async (_, make) => {
  const clip = await open(await make());
  expect(clip.footage.notes.join()).toContain('3600 is black and 3829 is white');
  const [object, background] = await clip.brightness(5);
  expect([object > 220, background < 35]).toEqual([true, true]);

  await clip.studio.updateSettings({ levels: { low: 3800, high: 4055 } });
  const dimmed = [thermal(5).values[35 * 160 + left(5) + 10] - 3800, 0];
  expect(await clip.brightness(5)).toEqual(dimmed);
  await expect.poll(async () => (await clip.studio.snapshot()).source, { timeout: 60_000 }).toBe('saved');
  await clip.studio.closeProject();
  await clip.studio.openProject(clip.id);
  expect(await clip.brightness(5)).toEqual(dimmed);
});

test('levels are refused for 8-bit footage', async () => {
  await expect((await open(frames())).studio.updateSettings({ levels: { low: 0, high: 9 } })).rejects.toThrow(
    /deeper than 8 bits/,
  );
});

const animated = (name, options) => async () => [
  await encode(
    name,
    'gray',
    ALL.map((frame) => grey(frame).values),
    options,
  ),
];

test.each([
  ['a TIFF stack', async () => [named('stack.tif', writeTiff(ALL.map(grey)))]],
  [
    'a TIFF stack beside its mask',
    async () => [mask('w/first.png', box(0)), named('w/stack.tif', writeTiff(ALL.map(grey)))],
  ],
  ['a folder of TIFFs', async () => ALL.map((frame) => named(`tifs/t00${frame}.tif`, writeTiff([grey(frame)])))],
  ['an animated PNG', animated('a.png', '-f apng')],
  ['an animated WebP', animated('a.webp', '-c:v libwebp_anim')],
  ['an animated AVIF', animated('a.avif', '-pix_fmt yuv420p -cpu-used 8')],
])('%s is eight frames, in any order of reading', async (_, make) => {
  const clip = await open(await make());
  expect(clip.footage.frameCount).toBe(8);
  for (const frame of [5, 2, 7, 0]) {
    const bitmap = await clip.studio.render({ frame, size: SIZE });
    const isBright = (x) => pixelOf(bitmap, x, 35)[0] > 180;
    expect(
      [-4, 3, 16, 24].map((dx) => isBright(left(frame) + dx)),
      `frame ${frame}`,
    ).toEqual([false, true, true, false]);
  }
});

test('LabelMe files beside their frames give the named object', async () => {
  const shapes = [{ label: 'ball', points: corners(0), group_id: 1, shape_type: 'polygon', flags: {} }];
  const content = {
    version: '5.4.1',
    shapes,
    imagePath: '00000.jpg',
    imageData: null,
    imageHeight: 90,
    imageWidth: 160,
  };
  const work = [...frames('work'), named('work/00000.json', JSON.stringify(content))];
  const clip = await open(work);
  expect((await clip.add(work)).objects).toMatchObject([{ name: 'ball', frames: [0] }]);
  // LabelMe fills the outline's own pixels too.
  expect(await clip.areas(0)).toEqual([21 * 31]);
});

test('YOLO labels are one object on every frame', async () => {
  const clip = await open(frames());
  const line = (frame) =>
    `0 ${corners(frame)
      .map(([x, y]) => `${(x / 160).toFixed(5)} ${(y / 90).toFixed(5)}`)
      .join(' ')}\n`;
  await clip.add(ALL.map((frame) => named(`labels/${padded(frame)}.txt`, line(frame))));
  expect([clip.lane(1), await clip.areas(7)]).toEqual(['RRRRRRRR', [600]]);
});

test.each([
  ['matte.mp4', '-pix_fmt yuv420p'],
  ['matte.gif', ''],
  ['matte.png', '-f apng'],
])('%s is one object on every frame', async (name, options) => {
  const clip = await open([named('clip.mp4', video)]);
  await clip.add([
    await encode(
      name,
      'gray',
      ALL.map((frame) => box(frame).data),
      options,
    ),
  ]);
  expect([clip.lane(1), await clip.areas(3), await clip.box(3, 1)]).toEqual([
    'RRRRRRRR',
    [600],
    { x: 46, y: 20, width: 20, height: 30 },
  ]);
});

test('a matte with a veil is one object when the user says that it is a matte', async () => {
  const clip = await open(frames());
  const masks = ALL.map((frame) => {
    const veil = box(frame, { height: 20, width: 30 }, 190).data;
    return mask(`pha/${padded(frame)}.png`, {
      ...SIZE,
      data: box(frame, { height: 50, width: 30 }).data.map((value, i) => veil[i] || value),
    });
  });
  expect((await clip.studio.previewImport(job, masks, 0)).notes.join()).toContain('--masks-are matte');
  await clip.add(masks, { masksAre: 'matte' });
  expect([clip.lane(1), await clip.areas(2)]).toEqual(['RRRRRRRR', [1500]]);
});

test("a project's own files give the frames that its masks are on, whatever would be chosen today", async () => {
  const withMask = [...frames('work'), mask('work/00007_mask.png', box(7))].map(toInputFile);
  expect((await reopenFootage(job, withMask, 9)).footage.info.frameCount).toBe(9);
  const stills = (await animated('a.png', '-f apng')()).map(toInputFile);
  expect((await reopenFootage(job, stills, 1)).footage.info.frameCount).toBe(1);
});

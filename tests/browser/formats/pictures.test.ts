import { expect, test } from 'vitest';
import { splitXMemWorkspace } from '../../../src/formats/xmem.ts';
import { expandZips } from '../../../src/formats/files/zip.ts';
import { zipStream } from '../../../src/formats/files/zip-writer.ts';
import { regionSimilarity } from '../../../src/masks/metrics.ts';
import { asInput, clipOf, draw, exampleSource, exported, file, read, scene } from '../../support/masks.ts';

const SIZE = { width: 320, height: 240 };
const clip = clipOf(4, SIZE);
const DISCS = [
  [90, 120, 60],
  [190, 110, 50],
  [280, 200, 9],
];

/** Discs with the browser's smooth edges. The first two overlap. */
async function painted(background, colours, type, quality) {
  const canvas = new OffscreenCanvas(SIZE.width, SIZE.height);
  const context = canvas.getContext('2d');
  context.fillStyle = background;
  context.fillRect(0, 0, SIZE.width, SIZE.height);
  colours.forEach((colour, i) => {
    context.fillStyle = colour;
    context.beginPath();
    context.arc(...DISCS[i], 0, 2 * Math.PI);
    context.fill();
  });
  return canvas.convertToBlob({ type: `image/${type}`, quality });
}

async function expectDiscs(masks, count, frame = 0) {
  expect(masks.objects).toHaveLength(count);
  const labels = await masks.labels(frame);
  const ids = DISCS.slice(0, count).map(([x, y]) => labels.data[y * SIZE.width + x]);
  const within =
    (x, y) =>
    ([cx, cy, radius]) =>
      Math.hypot(x + 0.5 - cx, y + 0.5 - cy) < radius;
  const truth = draw((x, y) => ids[DISCS.slice(0, count).findLastIndex(within(x, y))] ?? 0, SIZE);
  expect(new Set([0, ...ids]).size).toBe(count + 1);
  ids.forEach((id, i) => expect(regionSimilarity(labels, truth, id)).toBeGreaterThan(i < 2 ? 0.98 : 0.85));
  return ids;
}

async function pixelAt(bytes, x, y) {
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  context.drawImage(await createImageBitmap(new Blob([bytes])), -x, -y);
  return [...context.getImageData(0, 0, 1, 1).data];
}

const KINDS = [['png'], ['jpeg', 0.95], ['jpeg', 0.75], ['jpeg', 0.4], ['webp', 0.8], ['webp', 1]];

test.each(KINDS)('a white shape saved as %s at %s is one object', async (type, quality) => {
  const masks = await read([file(`mask.${type}`, await painted('#000', ['#fff'], type, quality))], clip);
  expect(await expectDiscs(masks, 1)).toEqual([1]);
});

test.each(KINDS)('bright colours saved as %s at %s are three objects', async (type, quality) => {
  await expectDiscs(
    await read([file(`mask.${type}`, await painted('#000', ['#f00', '#0f0', '#33f'], type, quality))], clip),
    3,
  );
});

test('DAVIS colours keep their ids through JPEG, across files of different quality', async () => {
  const save = (quality) => painted('#000', ['#008000', '#000080'], 'jpeg', quality);
  const masks = await read([file('0.jpg', await save(0.9)), file('1.jpg', await save(0.6))], clip);
  expect([await expectDiscs(masks, 2, 0), await expectDiscs(masks, 2, 1)]).toEqual([
    [2, 4],
    [2, 4],
  ]);
});

test.each([['png'], ['webp', 1]])('smooth paint on a transparent %s keeps its objects', async (type, quality) => {
  const blob = await painted('transparent', ['#e07020', '#000', '#2090d0'], type, quality);
  await expectDiscs(await read([file(`mask.${type}`, blob)], clip), 3);
});

test('a tiny JPEG that is mostly ringing still gives its objects', async () => {
  const canvas = new OffscreenCanvas(64, 48);
  canvas
    .getContext('2d')
    .drawImage(await createImageBitmap(await painted('#000', ['#f00', '#0f0'], 'png')), 0, 0, 80, 60);
  const masks = await read([file('mask.jpg', await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.5 }))], clip);
  expect(masks.objects).toHaveLength(2);
});

test('a JPEG mask turns by its EXIF tag, as a frame does', async () => {
  const jpeg = await painted('#000', ['#fff'], 'jpeg', 0.9);
  const tiff = [77, 77, 0, 42, 0, 0, 0, 8, 0, 1, 1, 18, 0, 3, 0, 0, 0, 1, 0, 6, 0, 0, 0, 0, 0, 0];
  const exif = Uint8Array.of(0xff, 0xe1, 0, 34, ...new TextEncoder().encode('Exif\0\0'), ...tiff);
  const turned = new Blob([jpeg.slice(0, 2), exif, jpeg.slice(2)]);
  const { data } = await (await read([file('mask.jpg', turned)], clipOf(1, { width: 240, height: 320 }))).labels(0);
  expect([data[90 * 240 + 120], data[230 * 240 + 120]]).toEqual([1, 0]);
});

test('a JPEG that claims an absurd size is refused before it is decoded', async () => {
  const bytes = new Uint8Array(await (await painted('#000', ['#fff'], 'jpeg')).arrayBuffer());
  const header = bytes.findIndex((byte, i) => byte === 0xff && bytes[i + 1] === 0xc0);
  bytes.fill(0xf0, header + 5, header + 9);
  await expect(read([file('huge.jpg', bytes)])).rejects.toThrow('huge.jpg claims to be 61680×61680');
});

test('frames are lossless, and come with their timestamps', async () => {
  const files = await exported('frames');
  expect(await pixelAt(files.get('frame_000002.png'), 5, 5)).toEqual([40, 90, 160, 255]);
  const { frames } = JSON.parse(new TextDecoder().decode(files.get('timestamps.json')));
  expect(frames.map(({ file }) => file)).toEqual([...files.keys()].slice(0, 4));
  expect(frames[3]).toEqual({ index: 3, file: 'frame_000003.png', seconds: 0.12 });
});

test('overlay pictures tint the objects', async () => {
  const bytes = (await exported('overlay')).get('frame_000000.jpg');
  const near = (colour) => [...colour, 255].map((value) => expect.closeTo(value, -1));
  expect(await pixelAt(bytes, 70, 32)).toEqual(near([148, 60, 185]));
  expect(await pixelAt(bytes, 92, 2)).toEqual(near([40, 90, 160]));
});

test('a zipped XMem++ workspace opens again with its references', async () => {
  const entries = async function* () {
    for (const [path, data] of await exported('xmem')) yield { path, data };
  };
  const files = await expandZips([file('work.zip', await new Response(zipStream(entries())).blob())]);
  const { frames, masks } = splitXMemWorkspace(files);
  expect(frames.map(({ path }) => path)).toEqual(clipOf(4).frameNames.map((name) => `work/images/${name}.jpg`));
  const imported = await read(masks);
  expect(imported.references).toEqual([0, 3]);
  expect(await imported.labels(0)).toEqual(scene([3, 200]));
});

test('frames that XMem++ would put in another order are renamed', async () => {
  const files = asInput(await exported('xmem', exampleSource(clipOf(['8', '9', '10', '11']))));
  expect(files.slice(2, 4).map(({ path }) => path)).toEqual(['images/frame_000001.jpg', 'masks/frame_000001.png']);
});

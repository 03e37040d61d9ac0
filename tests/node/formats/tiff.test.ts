import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { Job } from '../../../src/base/job.ts';
import { frameOfPlanes, withTime } from '../../../src/formats/stacks/planes.ts';
import { openTiff } from '../../../src/formats/tiff/open-tiff.ts';
import { rasterToRgba, ContrastStretch } from '../../../src/media/deep/stretch.ts';
import { file, mutations, read, scene, SEEDED, SIZE } from '../../support/masks.ts';
import { writeTiff } from '../../support/write-tiff.ts';

async function open(bytes) {
  const planes = withTime(await openTiff(new Job(), file('a.tif', bytes)));
  return { count: planes.times, picture: (time) => frameOfPlanes(planes, time) };
}
const dot = (value, tags) => ({ width: 1, height: 1, values: Uint8Array.of(value), tags });
async function valuesOf(bytes) {
  const tiff = await open(bytes);
  const pictures = [];
  for (let i = 0; i < tiff.count; i++) pictures.push([...(await tiff.picture(i)).values]);
  return pictures;
}
const NOISE = Uint8Array.from({ length: 96 * 64 * 6 }, (_, i) => (Math.imul(i * i, 2654435761) >>> 29) * 31);
function compressed(method, format, side = '96x64') {
  const line = `-v error -f rawvideo -pix_fmt ${format} -s ${side} -i - -frames:v 1 -c:v tiff -compression_algo ${method} -f image2pipe -`;
  return new Uint8Array(execFileSync('ffmpeg', line.split(' '), { input: NOISE }));
}

test('any stack of any kind of number reads back, in either byte order', async () => {
  const types = fc.constantFrom(Uint8Array, Uint16Array, Int16Array, Uint32Array, Float32Array);
  const small = fc.integer({ min: 1, max: 4 });
  const property = fc.asyncProperty(
    types,
    small,
    small,
    small,
    fc.constantFrom(1, 3),
    fc.boolean(),
    fc.integer(),
    async (type, width, height, count, samples, littleEndian, seed) => {
      const pages = Array.from({ length: count }, (_, page) => ({
        width,
        height,
        values: type.from({ length: width * height * samples }, (_, i) => Math.imul(seed, 1 + i + 99 * page) / 8),
      }));
      expect(await valuesOf(writeTiff(pages, littleEndian))).toEqual(pages.map(({ values }) => [...values]));
    },
  );
  await fc.assert(property, SEEDED);
});

test.each(['lzw', 'deflate', 'packbits'])("ffmpeg's %s unpacks to what was packed", async (method) => {
  const { values } = await (await open(compressed(method, 'rgb48le'))).picture(0);
  expect(Buffer.from(values.buffer).equals(NOISE)).toBe(true);
});

test('thumbnails are no frames, and ImageJ’s channels and runs of pictures are what it says', async () => {
  expect(await valuesOf(writeTiff([dot(1), dot(9, { 254: [1] }), dot(2)]))).toEqual([[1], [2]]);
  const channels = [dot(1, { 270: 'ImageJ=1.54\nimages=4\nchannels=2\nframes=2' }), dot(2), dot(3), dot(4)];
  expect(await valuesOf(writeTiff(channels))).toEqual([
    [1, 2, 0],
    [3, 4, 0],
  ]);
  const run = {
    ...dot(0, { 258: [8], 262: [1], 270: 'ImageJ=1.54\nimages=3', 277: [1], 279: [1], 339: [1] }),
    values: Uint8Array.of(5, 6, 7),
  };
  expect(await valuesOf(writeTiff([run]))).toEqual([[5], [6], [7]]);
});

test('a stack of 32-bit labels is a mask for each frame, and says so if it is too short', async () => {
  const pages = [0, 1, 2].map((shift) => ({ ...SIZE, values: Uint32Array.from(scene([4, 9], shift).data) }));
  const masks = await read([file('labels.tif', writeTiff(pages))]);
  expect([masks.frames, await masks.labels(2)]).toEqual([[0, 1, 2], scene([4, 9], 2)]);
  expect(masks.notes.join()).toMatch(/labels\.tif → frames 0 to 2.*has 3 pictures, and the clip 4 frames/);
});

test('bad files are refused with the cause', async () => {
  const loop = writeTiff([dot(1)]);
  loop.set(loop.subarray(4, 8), loop.length - 4);
  await expect(valuesOf(loop)).rejects.toThrow(/a\.tif is a damaged TIFF file: its pages form a loop/);
  await expect(valuesOf(writeTiff([dot(1, { 256: [90_000] })]))).rejects.toThrow(/claims to be 90000×1/);
  await expect(valuesOf(writeTiff([dot(1, { 256: [8000], 257: [8000] })]))).rejects.toThrow(/cut short/);
  await expect(valuesOf(writeTiff([dot(1, { 259: [34712] })]))).rejects.toThrow(/JPEG 2000, which is not supported/);
  await expect(valuesOf(writeTiff([dot(1), dot(2)]).slice(0, -60))).rejects.toThrow(/cut short/);
});

test.each([
  ['plain', () => writeTiff([dot(1, { 270: 'ImageJ=1\nimages=2' }), dot(2)])],
  ['LZW', () => compressed('lzw', 'gray', '24x16')],
  ['deflate', () => compressed('deflate', 'rgb24', '8x8')],
])('a damaged %s TIFF is read or refused, and never crashes', async (_, make) => {
  const property = fc.asyncProperty(mutations(make()), (damaged) =>
    valuesOf(damaged).then(
      () => true,
      (error) => error instanceof InputError,
    ),
  );
  await fc.assert(property, { ...SEEDED, numRuns: Number(process.env.MASKREEL_FUZZ_RUNS ?? 200) });
});

test('levels cover every frame and a small bright object, and pass over dead pixels', async () => {
  const frameAt = async (frame) => {
    const values = Uint16Array.from({ length: 200 * 200 }, (_, i) => 3000 + 50 * frame + (i % 41));
    for (const at of [5050, 5051, 5250, 5251]) values[at] = 3200;
    [values[77], values[9000]] = [0, 65535];
    return { width: 200, height: 200, channels: 1, values };
  };
  const { depth } = await ContrastStretch.measure(new Job(), 3, frameAt);
  expect(depth).toEqual({ automatic: { low: 3000, high: 3200 }, range: { low: 0, high: 65535 } });
});

test('where white is zero, footage is shown so, and a mask keeps its higher value as the object', async () => {
  const bytes = writeTiff([{ ...SIZE, values: scene([255, 0]).data, tags: { 262: [0] } }]);
  expect(await (await read([file('0.tif', bytes)])).labels(0)).toEqual(scene([1, 0]));
  expect(rasterToRgba(await (await open(bytes)).picture(0)).data[0]).toBe(255);
});

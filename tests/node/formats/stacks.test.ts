/** Stacks with slices and channels, in one file or many, and stacks that are too long. */
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { toInputFile } from '../../../src/base/files.ts';
import { Job } from '../../../src/base/job.ts';
import { frameOfPlanes } from '../../../src/formats/stacks/planes.ts';
import { openTiff } from '../../../src/formats/tiff/open-tiff.ts';
import { encodeGreyPng } from '../../../src/masks/png.ts';
import { findFootage, reopenFootage } from '../../../src/media/open.ts';
import { longApng, longTiff, longWebp } from '../../support/long-pictures.ts';
import { clipOf, file, mutations, read, SEEDED } from '../../support/masks.ts';
import { areasOn, box, BOX_SIZE, EIGHT } from '../../support/drawn-box.ts';
import { writeTiff } from '../../support/write-tiff.ts';

const job = new Job();
const upTo = (count) => [...Array(count).keys()];
const valueOf = ({ T = 0, Z = 0, C = 0 }) => 50 * T + 10 * Z + C;

/** Every place, in the order of nested loops over `axes`, the outermost first. */
function places(axes, sizes) {
  return [...axes].reduce(
    (outer, axis) => outer.flatMap((place) => upTo(sizes[axis]).map((i) => ({ ...place, [axis]: i }))),
    [{}],
  );
}
function tiffOf(at, description) {
  const tags = (i) => (i === 0 && description ? { 270: description } : {});
  return writeTiff(
    at.map((place, i) => ({ width: 2, height: 1, values: Uint8Array.of(valueOf(place), 0), tags: tags(i) })),
  );
}
const imageJ = ({ T = 1, Z = 1, C = 1 }) =>
  `ImageJ=1.54\nimages=${T * Z * C}\nchannels=${C}\nslices=${Z}\nframes=${T}\n`;
const ome = (axes, { T, Z, C }, data = '<TiffData/>') =>
  `<?xml version="1.0"?><OME UUID="urn:uuid:own"><Image><Pixels DimensionOrder="XY${[...axes].reverse().join('')}" ` +
  `SizeX="2" SizeY="1" SizeC="${C}" SizeZ="${Z}" SizeT="${T}">${data}</Pixels></Image></OME>`;
const listed = (at, id = 'own') =>
  at
    .map(
      ({ T, Z, C }, i) =>
        `<TiffData FirstC="${C}" FirstT="${T}" FirstZ="${Z}" IFD="${i}" PlaneCount="1"><UUID FileName="a">urn:uuid:${id}</UUID></TiffData>`,
    )
    .join('');

test('every plane is found where ImageJ, OME or tifffile says that it is', async () => {
  const length = fc.integer({ min: 1, max: 3 });
  const orders = fc.shuffledSubarray([...'TZC'], { minLength: 3 }).map((axes) => axes.join(''));
  const property = fc.asyncProperty(fc.record({ T: length, Z: length, C: length }), orders, async (sizes, axes) => {
    const [inOrder, reversed] = [places(axes, sizes), places(axes, sizes).reverse()];
    const shaped = JSON.stringify({ shape: [...[...axes].map((axis) => sizes[axis]), 1, 2], axes: `${axes}YX` });
    for (const bytes of [
      tiffOf(places('TZC', sizes), imageJ(sizes)),
      tiffOf(inOrder, ome(axes, sizes)),
      tiffOf(reversed, ome(axes, sizes, listed(reversed))),
      tiffOf(inOrder, shaped),
    ]) {
      const tiff = await openTiff(job, file('a.tif', bytes));
      expect([tiff.times, tiff.slices, tiff.channels]).toEqual([sizes.T, sizes.Z, sizes.C]);
      for (const place of inOrder) expect((await tiff.plane(place.T, place.Z, place.C)).values[0]).toBe(valueOf(place));
    }
  });
  await fc.assert(property, { ...SEEDED, numRuns: 25 });
});

test('a damaged description is read or refused, and never crashes', async () => {
  const sizes = { T: 2, Z: 1, C: 2 };
  const at = places('TZC', sizes);
  const texts = [imageJ(sizes), ome('TZC', sizes, listed(at)), '{"shape": [2, 2, 1, 2], "axes": "TCYX"}'];
  const damaged = fc.oneof(...texts.map((text) => mutations(new TextEncoder().encode(text))));
  async function readLast(text) {
    const tiff = await openTiff(job, file('a.tif', tiffOf(at, new TextDecoder().decode(text))));
    return (await frameOfPlanes(tiff, tiff.times - 1)).width === 2;
  }
  const property = fc.asyncProperty(damaged, (text) => readLast(text).catch((error) => error instanceof InputError));
  await fc.assert(property, { ...SEEDED, numRuns: 300 });
});

describe('as footage', () => {
  const SIZES = { T: 4, Z: 3, C: 2 };
  const all = places('TZC', SIZES);
  const where = (fixed) => all.filter((place) => Object.entries(fixed).every(([axis, i]) => place[axis] === i));
  const png = (place) => encodeGreyPng({ width: 2, height: 1, data: Uint8Array.of(valueOf(place), 0) });
  const hyperstack = () => [file('cells.tif', tiffOf(all, imageJ(SIZES)))];
  const omeOfChannel = (C) => ome('TZC', SIZES, listed(where({ C })) + listed(where({ C: 1 - C }), 'other'));

  test.each([
    ['one hyperstack', hyperstack],
    ['a file for each plane', () => all.map((at) => file(`w/cells_t${at.T}_z${at.Z}_c${at.C}.tif`, tiffOf([at])))],
    [
      'a PNG for each plane',
      () => all.map((at) => file(`w/${['DAPI', 'GFP'][at.C]}_z0${at.Z}_00${at.T}.png`, png(at))),
    ],
    [
      "Micro-Manager's files",
      () => all.map((at) => file(`w/img_00000000${at.T}_${'AB'[at.C]}_00${at.Z}.tif`, tiffOf([at]))),
    ],
    [
      'a stack for each channel',
      () => [0, 1].map((C) => file(`C${C + 1}-cells.tif`, tiffOf(where({ C }), imageJ({ T: 4, Z: 3 })))),
    ],
    [
      'an OME file for each channel',
      () => [0, 1].map((C) => file(`cells_C${C}.ome.tif`, tiffOf(where({ C }), omeOfChannel(C)))),
    ],
    [
      'a stack for each time',
      () => upTo(4).map((T) => file(`w/t00${T}.tif`, tiffOf(where({ T }), imageJ({ Z: 3, C: 2 })))),
    ],
    [
      'plain stacks of slices',
      () => places('TC', SIZES).map((at) => file(`w/a_w${at.C + 1}Cy_t${at.T}.TIF`, tiffOf(where(at)))),
    ],
  ])('%s has a frame for each time, of the slice and channel that are chosen', async (_, make) => {
    const opened = await findFootage(job, make());
    const { footage } = await reopenFootage(job, opened.files, 4);
    expect(opened.footage.info).toEqual(footage.info);
    expect(footage.info).toMatchObject({ frameCount: 4, planes: { slices: 3, channels: 2 } });
    expect(footage.info.notes.join()).toMatch(/--slice.*--channel/);
    const reader = footage.reader();
    for (const [plane, expected] of [
      [undefined, [120, 121, 0]],
      [{ slice: 0 }, [100, 101, 0]],
      [{ slice: 'mean', channel: 1 }, [111, 111, 111]],
    ]) {
      footage.choosePlane(plane);
      expect([...(await reader.pixels(2)).data.subarray(0, 3)]).toEqual(expected);
    }
  });

  test('a project whose masks are on each slice, or on each page, keeps those frames', async () => {
    const firstPixel = async (files, frames, frame) =>
      (await (await reopenFootage(job, files, frames)).footage.reader().pixels(frame)).data[0];
    expect(await firstPixel(hyperstack(), 12, 4)).toBe(valueOf({ T: 1, Z: 1 }));
    expect(await firstPixel([file('a.ome.tif', tiffOf(all, ome('TZC', SIZES)))], 24, 7)).toBe(valueOf({ T: 1, C: 1 }));
    const planes = all.map((at) => file(`t${at.T}_z${at.Z}_c${at.C}.tif`, tiffOf([at])));
    expect(await firstPixel(planes, 24, 7)).toBe(valueOf({ T: 1, C: 1 }));
  });

  test('one number in the names counts frames, whatever its letter', async () => {
    const files = upTo(3).map((T) => file(`w/C000${T}.tif`, tiffOf([{ T }])));
    const { info } = (await findFootage(job, files)).footage;
    expect([info.frameCount, info.planes]).toEqual([3, undefined]);
  });

  test('a dim channel of a deep stack gets levels of its own', async () => {
    const page = (high, tags) => ({
      width: 4,
      height: 4,
      values: Uint16Array.from(upTo(16), (i) => (i < 8 ? 0 : high)),
      tags,
    });
    const pages = [page(40_000, { 270: imageJ({ T: 2, C: 2 }) }), page(400), page(40_000), page(400)];
    const { footage } = await findFootage(job, [file('a.tif', writeTiff(pages))]);
    footage.choosePlane({ channel: 1 });
    expect((await footage.reader().pixels(1)).data.at(-2)).toBe(255);
  });
});

describe('as masks', () => {
  const clip = (choice) => ({ ...clipOf(8, BOX_SIZE), planes: { slices: 2, channels: 2, choice } });
  /** Object 5 is on the first slice alone, and 9 on the second. */
  const labels = (frame, slice) => box(frame, { top: 40 * slice, value: [5, 9][slice] });
  const page = ({ data }, description) => ({ ...BOX_SIZE, values: data, tags: description && { 270: description } });
  const volume = (frame, description) => [page(labels(frame, 0), description), page(labels(frame, 1))];

  test.each([
    [
      'one hyperstack',
      () => [file('labels.tif', writeTiff(EIGHT.flatMap((frame) => volume(frame, imageJ({ T: 8, Z: 2 })))))],
    ],
    [
      'a stack for each time',
      () => EIGHT.map((frame) => file(`TRA/man_track00${frame}.tif`, writeTiff(volume(frame)))),
    ],
    [
      'a file for each slice',
      () => EIGHT.flatMap((t) => [0, 1].map((z) => file(`t00${t}_z0${z}.png`, encodeGreyPng(labels(t, z))))),
    ],
  ])("the slices of %s are laid over each other, or follow the footage's", async (_, make) => {
    const found = await read(make(), clip());
    expect([found.frames, await areasOn(found, 7)]).toEqual([EIGHT, { 5: 600, 9: 600 }]);
    expect(await areasOn(await read(make(), clip({ slice: 1 })), 7)).toEqual({ 9: 600 });
  });

  test("channels are objects, unless the footage's channel is chosen", async () => {
    const files = [file('labels.tif', writeTiff(EIGHT.flatMap((frame) => volume(frame, imageJ({ T: 8, C: 2 })))))];
    expect(await areasOn(await read(files, clip()), 7)).toEqual({ 1: 600, 2: 600 });
    expect(await areasOn(await read(files, clip({ channel: 0 })), 7)).toEqual({ 5: 600 });
  });

  test('unnamed pages that are a multiple of the frames are refused', async () => {
    const files = [file('labels.tif', writeTiff(EIGHT.flatMap((frame) => volume(frame))))];
    await expect(read(files, clip())).rejects.toThrow(/it may have 2 slices or channels for each/);
  });
});

describe('long stacks', () => {
  test.each([
    ['a.tif', longTiff],
    ['a.png', longApng],
    ['a.webp', longWebp],
  ])('%s with 900,000 frames is refused', async (name, make) => {
    await expect(findFootage(job, [file(name, make(900_000))])).rejects.toThrow(
      `${name} is too long: the limit is 864000`,
    );
  });

  test('5,000 pages are found in a few reads of the file', async () => {
    const blob = new Blob([longTiff(5000)]);
    const reads = vi.spyOn(blob, 'slice');
    const { footage } = await findFootage(job, [toInputFile({ path: 'a.tif', blob })]);
    expect([footage.info.frameCount, (await footage.reader().pixels(4999)).data[0]]).toEqual([5000, 7]);
    expect(reads.mock.calls.length).toBeLessThan(20);
  });
});

import { execFileSync } from 'node:child_process';
import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { zlibSync } from 'fflate';
import UPNG from 'upng-js';
import { expect, test } from 'vitest';
import { joinBytes } from '../../../src/base/blobs.ts';
import { InputError } from '../../../src/base/errors.ts';
import { davisColour, paletteOf } from '../../../src/masks/palette.ts';
import { decodePng } from '../../../src/masks/png-decode.ts';
import { decodeIndexedPng, encodeGreyPng, encodeIndexedPng, encodeRgbaPng } from '../../../src/masks/png.ts';
import { deflateRuns } from '../../../src/masks/png-runs.ts';
import { labelMaps, mutations, pngChunk, pngHeader, scene, SEEDED, writePng } from '../../support/masks.ts';

const noise = (x, y, channel) => Math.imul(x * 73 + y * 151 + channel * 37 + 1, 2654435761) >>> 8;

test('the palette is that of DAVIS', () => {
  expect([1, 2, 7, 9, 10, 255].map(davisColour)).toEqual([
    [128, 0, 0],
    [0, 128, 0],
    [128, 128, 128],
    [192, 0, 0],
    [64, 128, 0],
    [224, 224, 192],
  ]);
});

test('indices and grey values survive writing and reading', () => {
  fc.assert(
    fc.property(labelMaps([0, 1, 7, 254, 255]), (labels) => {
      expect(decodeIndexedPng(encodeIndexedPng(labels))).toEqual(labels);
      expect(decodeIndexedPng(encodeGreyPng(labels))).toEqual(labels);
    }),
    SEEDED,
  );
});

test('another decoder sees the colours that were written', () => {
  const rgbaOf = (bytes) => new Uint8Array(UPNG.toRGBA8(UPNG.decode(bytes.buffer))[0]);
  const labels = { width: 2, height: 1, data: Uint8Array.of(9, 200) };
  const palette = paletteOf([{ id: 200, colour: [1, 2, 3] }]);
  expect([...rgbaOf(encodeIndexedPng(labels, palette))]).toEqual([192, 0, 0, 255, 1, 2, 3, 255]);
  const data = Uint8ClampedArray.from({ length: 7 * 5 * 4 }, (_, i) => noise(i, 0, 0) & 255);
  expect([...rgbaOf(encodeRgbaPng({ width: 7, height: 5, data }))]).toEqual([...data]);
});

test('every colour type and depth is read, interlaced or not', () => {
  const kinds = [
    ...[1, 2, 4, 8, 16].map((depth) => [0, 1, depth]),
    ...[1, 2, 4, 8].map((depth) => [3, 1, depth]),
    ...[8, 16].flatMap((depth) => [
      [2, 3, depth],
      [4, 2, depth],
      [6, 4, depth],
    ]),
  ];
  const side = fc.integer({ min: 1, max: 19 });
  fc.assert(
    fc.property(fc.constantFrom(...kinds), side, side, fc.boolean(), (kind, width, height, interlaced) => {
      const [colourType, channels, depth] = kind;
      const pixel = (x, y) => Array.from({ length: channels }, (_, channel) => noise(x, y, channel) % 2 ** depth);
      const bytes = writePng({ width, height, colourType, depth, interlaced, pixel, chunks: { PLTE: [0, 0, 0] } });
      const expected = Array.from({ length: width * height }, (_, i) => pixel(i % width, Math.floor(i / width)));
      expect([...decodePng(bytes).samples]).toEqual(expected.flat());
    }),
    { ...SEEDED, numRuns: 300 },
  );
});

test.each(['sub', 'up', 'avg', 'paeth'])("ffmpeg's %s filter is undone", (filter) => {
  const input = Uint8Array.from({ length: 9 * 6 * 3 }, (_, i) => noise(i, 1, 2));
  const options = `-v error -f rawvideo -pix_fmt rgb24 -s 9x6 -i - -pred ${filter} -c:v png -f image2pipe -`;
  expect([...decodePng(execFileSync('ffmpeg', options.split(' '), { input })).samples]).toEqual([...input]);
});

test('an absurd size is refused from the header alone', () => {
  const claim = (width, height) => () => decodePng(pngHeader({ width, height, colourType: 6 }), 'big.png');
  expect(claim(2 ** 31 - 1, 2 ** 31 - 1)).toThrow(/big\.png claims to be 2147483647×2147483647/);
  expect(claim(16_000, 16_000)).toThrow(/67 megapixels/);
  expect(claim(8192, 8192)).toThrow(/cut short/);
});

test('pixel data far longer than the picture is not kept', () => {
  const flood = pngChunk('IDAT', zlibSync(new Uint8Array(2e6)));
  expect(decodePng(joinBytes([pngHeader({ width: 2, height: 2, colourType: 0 }), flood])).samples).toHaveLength(4);
});

test('a damaged file is refused by name, or else read unchanged', () => {
  const labels = scene();
  fc.assert(
    fc.property(mutations(encodeGreyPng(labels)), (bytes) => {
      let result;
      try {
        result = decodeIndexedPng(bytes, 'mask.png');
      } catch (error) {
        return error instanceof InputError && error.message.includes('mask.png');
      }
      return result.data.every((value, i) => value === labels.data[i]);
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

test('runs of every length are packed so that zlib unpacks them, checksum and all', () => {
  const run = fc.tuple(fc.nat(255), fc.oneof(fc.integer({ min: 1, max: 600 }), fc.constant(70_000)));
  const everyLength = Array.from({ length: 262 }, (_, i): [number, number] => [i % 256, i + 1]);
  const property = fc.property(fc.array(run, { maxLength: 40 }), (runs) => {
    const rows = joinBytes(runs.map(([value, count]) => new Uint8Array(count).fill(value)));
    return inflateSync(deflateRuns(rows)!).equals(rows);
  });
  fc.assert(property, { ...SEEDED, examples: [[everyLength]] });
});

test('a label map with no runs is left to the general compressor', () => {
  const labels = { width: 200, height: 200, data: Uint8Array.from({ length: 40_000 }, (_, i) => i % 3) };
  const png = encodeIndexedPng(labels);
  expect(png.length).toBeLessThan(2000);
  expect(decodeIndexedPng(png)).toEqual(labels);
});

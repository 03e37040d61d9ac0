import { describe, expect, test } from 'vitest';
import { type Box, wholeBox } from '../../../src/base/geometry.ts';
import { plainImage } from '../../../src/masks/backdrops.ts';
import { cutOut } from '../../../src/masks/cut-out.ts';
import { splitLabels } from '../../../src/masks/cropped.ts';
import { patchesOf, redact } from '../../../src/masks/redaction.ts';
import { REDACTIONS, type RgbaImage } from '../../../src/masks/types.ts';
import { draw } from '../../support/masks.ts';

const SIZE = { width: 192, height: 128 };
const PLATE = { x: 41, y: 51, width: 56, height: 12 };
/** Three by five, row by row. */
const DIGITS = [0x7b6f, 0x2c97, 0x73e7, 0x73cf, 0x5bc9, 0x79cf, 0x79ef, 0x7249, 0x7bef, 0x7bcf];

const within = (box: Box, x: number, y: number, rim = 0): boolean =>
  x >= box.x - rim && x < box.x + box.width + rim && y >= box.y - rim && y < box.y + box.height + rim;
const pixel = ({ data }: RgbaImage, x: number, y: number): number[] => [
  ...data.subarray(4 * (y * SIZE.width + x), 4 * (y * SIZE.width + x + 1)),
];
const bytesOf = ({ data }: RgbaImage): string => Buffer.from(data.buffer).toString('base64');

function picture(greyAt: (x: number, y: number) => number): RgbaImage {
  const image = plainImage(SIZE, [0, 0, 0]);
  for (const [i, grey] of draw(greyAt, SIZE).data.entries()) image.data.fill(grey, 4 * i, 4 * i + 3);
  return image;
}

function plate(digits: number[]): RgbaImage {
  return picture((x, y) => {
    if (!within(PLATE, x, y)) return 90;
    const [across, row] = [x - PLATE.x - 2, (y - PLATE.y - 1) >> 1];
    const column = (across % 9) >> 1;
    const isGlyph = across >= 0 && column < 3 && row >= 0 && row < 5;
    return isGlyph && (DIGITS[digits[Math.floor(across / 9)]] >> (14 - 3 * row - column)) & 1 ? 20 : 235;
  });
}

const patches = patchesOf(splitLabels(draw((x, y) => Number(within(PLATE, x, y)), SIZE)).values());

describe('redaction', () => {
  test.each(['fill', 'solid'] as const)('%s does not depend on what is under the mask or on its rim', (redaction) => {
    const [dark, light] = [0, 255].map((grey) => picture((x, y) => (within(PLATE, x, y, 2) ? grey : x + y / 2)));
    expect(bytesOf(redact(dark, patches, redaction))).toBe(bytesOf(redact(light, patches, redaction)));
    const whole = [{ box: wholeBox(SIZE) }];
    expect(bytesOf(redact(dark, whole, redaction))).toBe(bytesOf(redact(plate([1]), whole, redaction)));
  });

  test('fill takes the colours around the mask', () => {
    expect(bytesOf(redact(plate([1, 2, 3, 4, 5, 6]), patches, 'fill'))).toBe(bytesOf(picture(() => 90)));
  });

  test.each(REDACTIONS)('%s leaves the rest of the frame, and its input, as they were', (redaction) => {
    const stripes = (x: number): number => (x % 4 < 2 ? 0 : 255);
    const image = picture(stripes);
    const { data } = redact(image, patches, redaction);
    const changed = draw(
      (x, y) => Number(data[4 * (y * SIZE.width + x)] !== stripes(x) && !within(PLATE, x, y, 4)),
      SIZE,
    );
    expect([changed.data.includes(1), bytesOf(image) === bytesOf(picture(stripes))]).toEqual([false, true]);
  });

  test.each(['blur', 'pixelate'] as const)('after %s, matching templates cannot tell number plates apart', (how) => {
    const plates = Array.from({ length: 100 }, (_, n) => plate([...String(100_003 + 8_941 * n)].map(Number)));
    expect(new Set(plates.map(bytesOf)).size).toBe(100);
    expect(new Set(plates.map((image) => bytesOf(redact(image, patches, how)))).size).toBeLessThanOrEqual(4);
  });

  test('each object’s cells follow its own size, also beside a small one', () => {
    const large = { x: 0, y: 0, width: 150, height: 128 };
    const image = picture((x, y) => (((x >> 5) + (y >> 5)) % 2 ? 240 : 0));
    const hidden = redact(image, [{ box: PLATE }, { box: large }], 'pixelate');
    const greys = new Set(draw((x, y) => (within(large, x, y) ? pixel(hidden, x, y)[0] : 120), SIZE).data);
    expect([...greys]).toEqual([120]);
  });
});

describe('a cut-out', () => {
  const matte = draw((x, y) => (within(PLATE, x, y) ? 255 : x > 150 ? 3 : 0), SIZE);
  const over = (grey: number): RgbaImage => picture((x, y) => (within(PLATE, x, y) ? 200 : grey));

  test.each([0, 8])('with a bleed of %i holds nothing of the background, under faint alpha either', (bleed) => {
    expect(bytesOf(cutOut(over(10), matte, bleed))).toBe(bytesOf(cutOut(over(250), matte, bleed)));
  });

  test('has the object’s colour just outside its edge, and black further off', () => {
    const result = cutOut(over(99), matte, 8);
    expect([50, 36, 20, 160].map((x) => pixel(result, x, 55))).toEqual([
      [200, 200, 200, 255],
      [200, 200, 200, 0],
      [0, 0, 0, 0],
      [0, 0, 0, 3],
    ]);
  });
});

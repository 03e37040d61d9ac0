import { describe, expect, test } from 'vitest';
import { CONTEXT, findCuts } from '../../../src/shots/find-cuts.ts';
import { signatureOf } from '../../../src/shots/signature.ts';
import { THUMBNAIL } from '../../../src/shots/thumbnail.ts';

type Picture = (x: number, y: number) => number[];

/** A smooth random field from 0 to 1. */
function field(seed: number, x: number, y: number): number {
  const corner = (dx: number, dy: number) => {
    const value =
      Math.abs(Math.sin((Math.floor(x) + dx) * 12.99 + (Math.floor(y) + dy) * 78.23 + seed * 37.7) * 43758.5) % 1;
    return value * (1 - Math.abs(x - Math.floor(x) - dx)) * (1 - Math.abs(y - Math.floor(y) - dy));
  };
  return corner(0, 0) + corner(1, 0) + corner(0, 1) + corner(1, 1);
}

const TINTS = [
  [1, 0.8, 0.5],
  [0.4, 0.7, 1],
  [0.5, 1, 0.5],
];

/** An endless landscape, seen from `left`. */
function scene(seed: number, left = 0, tint = TINTS[seed % 3]): Picture {
  return (x, y) => {
    const level = 30 + 90 * field(seed, (x + left) / 9, y / 9) + 90 * field(seed + 50, (x + left) / 3, y / 3);
    return tint.map((share) => share * level);
  };
}

const lit =
  (picture: Picture, change: (level: number) => number): Picture =>
  (x, y) =>
    picture(x, y).map(change);
const shot = (seed: number, length: number, tint?: number[]) =>
  Array.from({ length }, (_, frame) => scene(seed, frame / 2, tint));

function signaturesOf(pictures: Picture[]) {
  const { width, height } = THUMBNAIL;
  return pictures.map((picture) => {
    const data = new Uint8ClampedArray(4 * width * height);
    for (let i = 0; i < width * height; i++) data.set(picture(i % width, Math.floor(i / width)), 4 * i);
    return signatureOf({ width, height, data });
  });
}

const cutsIn = (pictures: Picture[]) => findCuts(signaturesOf(pictures));
const fade = (pictures: Picture[], dark: number) =>
  pictures.map((one, frame) => lit(one, (level) => level * Math.min(1, Math.max(0, Math.abs(frame - dark) - 1) / 6)));
const drawing =
  (ground: number[], left: number): Picture =>
  (x, y) =>
    Math.hypot(x - left, y - 20) < 6 ? [240, 220, 40] : ground;

describe('a cut is found at its frame', () => {
  const edited = [...shot(0, 10), ...shot(1, 6), ...shot(2, 10)];

  test.each<[string, Picture[], number[]]>([
    ['around a short shot', edited, [10, 16]],
    ['between two views with the same colours', [...shot(0, 10), ...shot(1, 10, TINTS[0])], [10]],
    ['in the dark', edited.map((one) => lit(one, (level) => level / 5)), [10, 16]],
    ['between black bars', edited.map((one) => (x, y) => (x < 20 || x > 43 ? [0, 0, 0] : one(x, y))), [10, 16]],
    ['among repeated frames', edited.flatMap((one) => [one, one, one]), [30, 48]],
    ['at either end', [scene(1), ...shot(0, 10), scene(2)], [1, 11]],
    [
      'just after a flash',
      edited.map((one, frame) => (frame === 8 ? lit(one, (level) => level + 170) : one)),
      [10, 16],
    ],
    [
      'between plain drawings',
      Array.from({ length: 12 }, (_, i) => drawing(i < 6 ? [40, 60, 160] : [40, 140, 50], 20 + i)),
      [6],
    ],
  ])('%s', (_, pictures, cuts) => expect(cutsIn(pictures)).toEqual(cuts));

  test('where another scene first shows, after a fade through black', () => {
    expect(cutsIn(fade([...shot(0, 15), ...shot(1, 15)], 15))).toEqual([18]);
  });

  test('in the middle of a dissolve', () => {
    const pictures = Array.from({ length: 40 }, (_, frame): Picture => {
      const share = Math.min(1, Math.max(0, (frame - 14) / 12));
      return (x, y) => scene(0)(x, y).map((level, channel) => (1 - share) * level + share * scene(1)(x, y)[channel]);
    });
    expect(cutsIn(pictures)).toEqual([20]);
  });
});

describe('no cut is found in', () => {
  const changed = (change: (picture: Picture, frame: number) => Picture) => shot(0, 24).map(change);
  const whip = [0, 0, 0, 0, 0, 0, 6, 26, 66, 116, 156, 176, 182, 182, 182, 182, 182];

  test.each<[string, Picture[]]>([
    ['a flash that whitens all', changed((one, frame) => (frame === 10 ? () => [255, 255, 255] : one))],
    ['three frames of glare', changed((one, frame) => (frame >= 10 && frame < 13 ? scene(4) : one))],
    ['a strobe', changed((one, frame) => (frame % 4 < 2 ? one : lit(one, (level) => level / 10)))],
    ['a lamp that is switched on', changed((one, frame) => (frame < 10 ? lit(one, (level) => level / 3) : one))],
    ['a fade out and in', fade(shot(0, 30), 15)],
    ['a jolt of the camera', changed((_, frame) => scene(0, frame < 10 ? 0 : 17))],
    ['a whip pan', whip.map((left) => scene(0, left))],
    ['a fast pan with few frames', changed((_, frame) => scene(0, 45 * frame))],
    ['the same with repeated frames', changed((_, frame) => scene(0, 45 * Math.floor(frame / 4)))],
    ['unrelated pictures', changed((_, frame) => scene(frame))],
    ['a drawing whose ball jumps', changed((_, frame) => drawing([40, 60, 160], frame < 10 ? 8 : 55))],
    ['one frame', [scene(0)]],
  ])('%s', (_, pictures) => expect(cutsIn(pictures)).toEqual([]));
});

test('a part with its context gives the cuts that the whole gives', () => {
  const all = signaturesOf([...shot(0, 50), ...shot(1, 9), ...shot(2, 60)]);
  const part = all.slice(50 - CONTEXT, 59 + CONTEXT);
  expect(findCuts(all)).toEqual([50, 59]);
  expect(findCuts(part, { first: CONTEXT, last: CONTEXT + 8 })).toEqual([CONTEXT]);
});

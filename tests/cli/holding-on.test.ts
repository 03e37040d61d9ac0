/** Floors for the shipped path, with its real weights and kernels. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { overlapOf } from '../../src/base/geometry.ts';
import { boundsOf, idsIn, matteOf } from '../../src/masks/label-map.ts';
import { regionSimilarity } from '../../src/masks/metrics.ts';
import { encodeIndexedPng, encodeRgbaPng } from '../../src/masks/png.ts';
import { DATA, ffmpeg, frameName, json, labelsWhere, readMask, scratch, write } from './support.ts';

const at = scratch();
const SLOW = import.meta.env.VITE_SLOW_TESTS;

async function segment(input: string, masks: string, out: string) {
  await json('segment', input, '--masks', masks, '--out', at(out));
  return readdirSync(at(out))
    .filter((name) => name.endsWith('.png'))
    .map((name) => readMask(at(out, name)));
}

describe.runIf(DATA && SLOW)('hard footage', () => {
  test.each([
    ['matrix', 'through lightning', 1, 16, 0.6],
    ['monkey', 'past other monkeys', 4, 16, 0.8],
    ['ants', 'past another ant', 1, 16, 0.6],
  ])('%s is held %s', async (name, _, step, count, leastIou) => {
    const folder = join(DATA, 'hard', name);
    const stretch = ['-vf', `select=not(mod(n\\,${step}))`, '-fps_mode', 'passthrough', '-frames:v', String(count)];
    ffmpeg('-i', join(folder, 'clip.mp4'), ...stretch, '-crf', '12', at(`${name}.mp4`));
    const [truth] = JSON.parse(readFileSync(join(folder, 'truth.json'), 'utf8'));
    const first = join(folder, 'first.png');
    const masks = await segment(at(`${name}.mp4`), first, name);
    const ious = masks.map((labels, index) => {
      const [x, y, width, height] = truth[step * index];
      const box = boundsOf(labels);
      const shared = box && overlapOf(box, { x, y, width, height });
      const area = shared ? shared.width * shared.height : 0;
      return area && area / (box.width * box.height + width * height - area);
    });
    expect(
      ious.filter((iou) => iou >= 0.25),
      ious.join(),
    ).toHaveLength(count);
    expect(ious.reduce((sum, iou) => sum + iou) / count).toBeGreaterThan(leastIou);
  });
});

describe.runIf(SLOW)('an object that has left', () => {
  const size = { width: 640, height: 360 };
  const shapes = [
    { colour: [220, 50, 40], centre: (f) => [90 + 22 * f, 110 + 3 * f], holds: (u, v) => Math.hypot(u, v) < 48 },
    { colour: [40, 80, 220], centre: (f) => [520 - 10 * f, 270], holds: (u, v) => u < 50 && v < 36 },
    { colour: [240, 210, 40], centre: (f) => [430 + 48 * f, 90], holds: (u, v) => u + v < 52 },
  ];
  const offset = (shape, frame, x, y) => shape.centre(frame).map((middle, axis) => Math.abs([x, y][axis] - middle));
  const truthOf = (frame: number) =>
    labelsWhere((x, y) => 1 + shapes.findLastIndex((shape) => shape.holds(...offset(shape, frame, x, y))), size);

  function drawClip(folder: string) {
    for (let frame = 0; frame < 10; frame++) {
      const data = new Uint8ClampedArray(4 * size.width * size.height);
      truthOf(frame).data.forEach((id, i) => {
        const [x, y, shape] = [i % size.width, Math.floor(i / size.width), shapes[id - 1]];
        const colour = shape
          ? shape.colour.map((level) => level * (1 - Math.hypot(...offset(shape, frame, x, y)) / 260))
          : [90, 130, 95].map((level) => level + 12 * Math.sin(x / 17) * Math.cos(y / 23));
        data.set([...colour, 255], 4 * i);
      });
      write(join(folder, frameName(frame)), encodeRgbaPng({ ...size, data }));
    }
    return folder;
  }

  test('stays empty beside the others', async () => {
    const first = write(at('all.png'), encodeIndexedPng(truthOf(0)));
    const masks = await segment(drawClip(at('frames')), first, 'all');
    expect(masks.map((labels) => idsIn(labels).length)).toEqual([3, 3, 3, 3, 3, 3, 2, 2, 2, 2]);
    for (const id of [1, 2]) expect(regionSimilarity(masks[9], truthOf(9), id)).toBeGreaterThan(0.97);
  });

  test('does not land on a thing that no one marked', async () => {
    const first = write(at('diamond.png'), encodeIndexedPng(matteOf(truthOf(0), 3)));
    const masks = await segment(drawClip(at('frames')), first, 'diamond');
    expect(masks.map((labels) => idsIn(labels).length)).toEqual([1, 1, 1, 1, 1, 1, 0, 0, 0, 0]);
  });
});

import { describe, expect, test } from 'vitest';
import { Tensor } from '../../../src/runtime/tensor.ts';
import { nonOverlapping } from '../../../src/vos/sam/non-overlap.ts';
import { colourClip, SOURCE } from '../../support/colour-clip.ts';
import { runtime } from '../../support/runtime.ts';

const square = (x: number, y: number, side = 60) => ({ x, y, width: side, height: side });
const walking = (frame: number) => ({ 1: square(100 + 25 * frame, 300) });
const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

describe('crops', () => {
  test('one follows a small object, which is tracked both ways from its reference', async () => {
    const { propagate, wrongFrames, log } = await colourClip(runtime, 14, walking);
    await propagate({ 5: [1] });
    expect(wrongFrames(6)).toEqual([]);
    expect(Math.max(...log.crops.map(({ width }) => width))).toBeLessThan(SOURCE.width / 4);
  });

  test('small objects far apart get one each, and near ones share', async () => {
    const scene = () => ({ 1: square(40, 40, 30), 2: square(90, 40, 30), 3: square(1200, 650, 30) });
    const { propagate, wrongFrames, log } = await colourClip(runtime, 3, scene);
    await propagate({ 0: [1, 2, 3] });
    expect(wrongFrames(6)).toEqual([]);
    expect(log.crops.filter(({ frame }) => frame === 1)).toHaveLength(2);
  });

  test('an object that jumps, or outgrows its crop, is found on that same frame', async () => {
    const places = [square(100, 100), square(105, 100), square(1000, 500), square(1000, 500), square(820, 320, 380)];
    const { propagate, wrongFrames } = await colourClip(runtime, 5, (frame) => ({ 1: places[frame] }));
    await propagate({ 0: [1] });
    expect(wrongFrames(24)).toEqual([]);
  });

  test('an object that has gone is looked for in the whole frame until it is back', async () => {
    const scene = (frame) => (frame < 2 ? { 1: square(100, 100) } : frame < 6 ? {} : { 1: square(1000, 500) });
    const { propagate, wrongFrames } = await colourClip(runtime, 9, scene);
    await propagate({ 0: [1] });
    expect(wrongFrames(24)).toEqual([]);
  });

  test.each([
    ['far larger', square(700, 200, 400), 0.9],
    ['doubtful', square(700, 200), 0.4],
  ])('a lost object is not taken back as something %s', async (_, other, iou) => {
    const { propagate, wrongFrames, log } = await colourClip(runtime, 5, (frame) => ({
      1: frame < 2 ? square(100, 100) : other,
    }));
    [log.objectScore, log.iou] = [() => 3, () => iou];
    await propagate({ 0: [1] });
    expect([wrongFrames(24), log.recalled.length > 4]).toEqual([[2, 3, 4], true]);
  });

  test('a small object that the whole frame hides is found by a search of its parts', async () => {
    const scene = (frame) => (frame < 2 ? { 1: square(100, 100, 10) } : frame < 8 ? {} : { 1: square(1011, 509, 10) });
    const { propagate, wrongFrames } = await colourClip(runtime, 17, scene);
    await propagate({ 0: [1] });
    expect(wrongFrames().filter((frame) => frame < 8 || frame >= 15)).toEqual([]);
  });

  test('a second run encodes nothing again', async () => {
    const { propagate, log } = await colourClip(runtime, 8, walking);
    await propagate({ 0: [1] });
    const { encoded } = log;
    await propagate({ 0: [1] });
    expect([log.encoded, encoded]).toEqual([8, 8]);
  });

  test('mirrored and scaled trackers agree on the place', async () => {
    const { propagate, wrongFrames, log } = await colourClip(runtime, 3, walking, { mirror: true, scales: [1, 1.3] });
    await propagate({ 0: [1] });
    expect([wrongFrames(6), log.encoded]).toEqual([[], 12]);
  });
});

describe('memory', () => {
  test('doubtful and empty frames stay out of it', async () => {
    const { propagate, log } = await colourClip(runtime, 6, (frame) => (frame === 3 ? {} : { 1: square(100, 100) }));
    log.iou = () => (log.recalled.at(-1).distances[0] === 2 ? 0.01 : 0.9);
    await propagate({ 0: [1] });
    expect(log.recalled.at(-1).distances).toEqual([5, 1, 4]);
  });

  test('a reference is encoded again from the whole frame once the object is looked for there', async () => {
    const { propagate, log } = await colourClip(runtime, 5, (frame) => (frame < 3 ? { 1: square(100, 100) } : {}));
    await propagate({ 0: [1] });
    expect(log.crops.filter(({ frame }) => frame === 0).map(({ width }) => width)).toEqual([240, SOURCE.width]);
    expect(log.remembered.at(-1)).toBeLessThan(log.remembered[0] / 10);
  });

  test('an object does not remember the pixels that another claims more strongly', () => {
    const claim = (x: number, logit: number) => {
      const seen = { x, y: 0, width: 80, height: 10 };
      return { seen, mask: { box: seen }, logits: { width: 8, height: 1, data: new Float32Array(8).fill(logit) } };
    };
    const all = [claim(0, 2), claim(50, 5)];
    const kept = all.map((one) => [...nonOverlapping(one, all).data].map((logit) => Number(logit > 0)).join(''));
    expect(kept).toEqual(['11111000', '11111111']);
  });

  test('of many references, an object recalls the nearest on either side', async () => {
    const { propagate, log } = await colourClip(runtime, 20, () => walking(0), { references: 2 });
    const marks = Object.fromEntries([0, 1, 2, 3, 4, 18, 19].map((frame) => [frame, [1]]));
    await propagate(marks, { only: 1, range: { first: 6, last: 6 } });
    expect(log.recalled.at(-1)).toMatchObject({ references: 2, distances: [2, 12] });
  });

  test('an object that is absent in one reference and late in the clip is followed from the other', async () => {
    const scene = (frame) => ({ 1: square(100, 100), ...(frame >= 3 && { 2: square(200, 100) }) });
    const { propagate, wrongFrames } = await colourClip(runtime, 7, scene);
    await propagate({ 0: [1, 2], 5: [2] });
    expect(wrongFrames(24)).toEqual([]);
  });

  test('it stays bounded with 254 objects, and nothing is left afterwards', async () => {
    const ids = range(1, 254);
    const crowd = Object.fromEntries(
      ids.map((id) => [id, square(20 + 56 * (id % 22), 20 + 56 * Math.floor(id / 22), 48)]),
    );
    const before = Tensor.live;
    const { propagate, wrongFrames, tracking, log } = await colourClip(runtime, 4, () => crowd, {
      side: 128,
      recent: 1,
    });
    await propagate({ 0: ids });
    expect(wrongFrames(24)).toEqual([]);
    expect(Tensor.live - before).toBeLessThanOrEqual(2 * 254 + log.encoded);
    expect(log.encoded).toBeLessThanOrEqual(3 * 4);
    await tracking.dispose();
    expect(Tensor.live).toBe(before);
  });
});

describe('tracking again', () => {
  const still = () => ({ 1: square(100, 100, 120) });

  test('the frames before a reference are tracked from it too, until the two passes agree', async () => {
    const { propagate, log } = await colourClip(runtime, 16, still);
    await propagate({ 0: [1], 12: [1] });
    expect(log.tracked).toEqual([...range(1, 11), 13, 14, 15, 11, 10, 9]);
  });
});

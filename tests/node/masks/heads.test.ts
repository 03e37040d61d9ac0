import { expect, test } from 'vitest';
import type { Box } from '../../../src/base/geometry.ts';
import { joined, without } from '../../../src/masks/cropped.ts';
import { headsOf } from '../../../src/masks/heads.ts';

const FRAME = { width: 400, height: 400 };
const box = (x, y, width, height): Box => ({ x, y, width, height });
const maskOf = (...boxes: Box[]) =>
  boxes.map((box) => ({ box, data: new Uint8Array(box.width * box.height).fill(255) })).reduce((a, b) => joined(a, b));
const holds = (mask, part: Box) => without(maskOf(part), mask) === undefined;
const HEAD = box(110, 60, 20, 26);
const BODY = box(100, 86, 40, 170);

test.each([
  ['standing', [HEAD, BODY]],
  ['with both arms raised', [HEAD, BODY, box(92, 10, 8, 90), box(140, 10, 8, 90)]],
  ['in a portrait', [HEAD, box(95, 86, 50, 14)]],
  ['with only the head in view', [HEAD]],
  ['lying down', [HEAD, box(130, 56, 170, 36)]],
])('the head of someone %s is covered', (_, parts) => {
  const [head] = headsOf(maskOf(...parts), FRAME, false);
  expect(holds(head, HEAD)).toBe(true);
});

test('most of someone who stands is left', () => {
  const [head] = headsOf(maskOf(HEAD, BODY), FRAME, false);
  expect(head.box.y + head.box.height).toBeLessThan(BODY.y + BODY.height / 4);
});

test('in a mask of two people, the lower one has a head too', () => {
  const other = box(250, 200, 12, 14);
  const heads = headsOf(maskOf(HEAD, BODY, other, box(245, 214, 22, 90)), FRAME, true);
  expect([HEAD, other].map((one) => heads.some((head) => holds(head, one)))).toEqual([true, true]);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  areInOrder,
  attributesAt,
  cutAttributes,
  exchangeAttributes,
  joinAttributes,
  withEdits,
} from '../../../src/base/attributes.ts';
import { framesIn, isWithin } from '../../../src/base/geometry.ts';

const FRAMES = framesIn({ first: 0, last: 11 });
const ranges = fc.tuple(fc.nat(11), fc.nat(11)).map(([a, b]) => ({ first: Math.min(a, b), last: Math.max(a, b) }));
const edits = fc.array(fc.tuple(fc.constantFrom('a', '__proto__'), fc.constantFrom(true, 1, '1', undefined), ranges));
const listOf = (all) =>
  all.reduce((list, [name, value, range]) => withEdits(list, [{ ...range, name, value }]), undefined);
const byFrame = (list) => FRAMES.map((frame) => attributesAt(list, frame));

test('a name has on each frame the value that it was last given there', () => {
  const property = fc.property(edits, (all) => {
    const wanted = FRAMES.map((frame) => {
      const latest = new Map(all.filter(([, , range]) => isWithin(range, frame)));
      return new Map([...latest].filter(([, value]) => value !== undefined));
    });
    expect(byFrame(listOf(all))).toEqual(wanted);
    expect(areInOrder(listOf(all), FRAMES.length)).toBe(true);
  });
  fc.assert(property, { seed: 1 });
});

test('cutting, joining and exchanging act frame by frame', () => {
  const property = fc.property(edits.map(listOf), edits.map(listOf), ranges, (a, b, range) => {
    const [before, after] = cutAttributes(a, range.first);
    expect(byFrame(after)).toEqual(byFrame(a).map((values, frame) => (frame < range.first ? new Map() : values)));
    expect(joinAttributes(before, after)).toEqual(a);
    expect(byFrame(joinAttributes(a, b))).toEqual(FRAMES.map((f) => new Map([...byFrame(b)[f], ...byFrame(a)[f]])));
    const exchanged = exchangeAttributes(a, b, range);
    expect(byFrame(exchanged[0])).toEqual(FRAMES.map((frame) => attributesAt(isWithin(range, frame) ? b : a, frame)));
    expect(exchangeAttributes(...exchanged, range)).toEqual([a, b]);
  });
  fc.assert(property, { seed: 1 });
});

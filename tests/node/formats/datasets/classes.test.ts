import fc from 'fast-check';
import { expect, test } from 'vitest';
import { classify, freeShade, withClasses } from '../../../../src/formats/datasets/classes.ts';
import { splitClips } from '../../../../src/formats/datasets/split.ts';
import type { ObjectInfo } from '../../../../src/masks/types.ts';

const listOf = (...names: string[]) =>
  withClasses(
    [],
    names.map((name) => ({ name })),
  );
const object = (id: number, more: Partial<ObjectInfo> = {}): ObjectInfo => ({
  id,
  name: `Object ${id}`,
  colour: [0, 0, 0],
  ...more,
});

test('new classes go to the end with free keys and COCO ids, and known ones are not repeated', () => {
  const listed = withClasses(
    [],
    [
      { name: 'cat', cocoId: 17 },
      { name: 'dog', key: '1', cocoId: 18 },
    ],
  );
  const all = withClasses(listed, [{ name: 'Dog' }, { name: 'fox' }]);
  expect(all).toMatchObject([
    { name: 'cat', key: '2', cocoId: 17 },
    { key: '1' },
    { name: 'fox', key: '3', cocoId: 19 },
  ]);
  expect(new Set(all.map(({ colour }) => String(colour))).size).toBe(3);
});

test('objects of one class get different shades, the first of them its own colour', () => {
  const objects: ObjectInfo[] = [];
  for (let id = 1; id <= 8; id++) objects.push(object(id, { colour: freeShade([160, 20, 20], objects) }));
  expect(objects[0].colour).toEqual([160, 20, 20]);
  expect(new Set(objects.map(({ colour }) => String(colour))).size).toBe(8);
});

test('an object with no class takes its name, or else “object”, and that is reported', () => {
  const listed = listOf('cat', 'dog');
  const objects = [object(1, { category: 'DOG' }), object(2, { name: 'cat' }), object(3, { name: 'fox' }), object(4)];
  const { classes, classOf, guessed } = classify(objects, listed, { listed });
  expect([...classOf.values()]).toEqual(['dog', 'cat', 'fox', 'object']);
  expect(classes.map(({ name }) => name)).toEqual(['cat', 'dog', 'fox', 'object']);
  expect(guessed).toEqual(['fox', 'object']);
});

test('classes can be taken from a list of one, or from ids', () => {
  const classesOf = (names: string[], classFromId?: boolean) => {
    const listed = listOf(...names);
    return [...classify([object(1), object(2)], listed, { listed, classFromId }).classOf.values()];
  };
  expect(classesOf(['seal'])).toEqual(['seal', 'seal']);
  expect(classesOf(['cat', 'dog'], true)).toEqual(['cat', 'dog']);
  expect(classesOf(['_background_', 'cat', 'dog'], true)).toEqual(['cat', 'dog']);
});

test('a split has its share, whatever the order, and a new clip moves at most one other', () => {
  const names = fc.uniqueArray(fc.string(), { minLength: 3, maxLength: 60 });
  const held = (all: string[], share: number) => {
    const splits = splitClips(
      all.map((name) => ({ name })),
      share,
    );
    return all.filter((_, i) => splits[i] === 'val').sort();
  };
  const holds = fc.property(names, fc.integer({ min: 1, max: 99 }), (all, percent) => {
    const [share, fewer] = [percent / 100, all.slice(1)];
    const [now, before] = [held(all, share), held(fewer, share)];
    expect(Math.abs(now.length - share * all.length)).toBeLessThan(1);
    expect([0, all.length]).not.toContain(now.length);
    expect(held(all.toReversed(), share)).toEqual(now);
    expect(fewer.filter((name) => now.includes(name) !== before.includes(name)).length).toBeLessThanOrEqual(1);
  });
  fc.assert(holds, { seed: 1 });
});

test('a chosen split is kept and counts towards the share, and a lone clip is for training', () => {
  const clips = ['a', 'b', 'c', 'd'].map((name) => ({ name }));
  expect(splitClips([...clips, { name: 'e', split: 'val' }], 0.2)).toEqual(['train', 'train', 'train', 'train', 'val']);
  expect(splitClips(clips, 0)).not.toContain('val');
  expect(splitClips(clips.slice(0, 1), 0.5)).toEqual(['train']);
  expect(() => splitClips(clips, 20)).toThrow(/such as 0.2/);
});

import { expect, test } from 'vitest';
import type { FoundObject } from '../../../src/formats/contract.ts';
import type { StudioObject } from '../../../src/studio/contract.ts';
import { freshIds } from '../../../src/studio/editing/import-targets.ts';
import {
  carriedMapping,
  defaultMapping,
  describeDestination,
  destinationsOf,
} from '../../../src/ui/transfer/import-mapping.ts';

const found = [1, 2, 65_535].map((id) => ({ id, name: `Object ${id}` }) as FoundObject);
const existing = [
  { id: 1, name: 'Dog', locked: false },
  { id: 65_535, name: 'Cat', locked: true },
] as StudioObject[];

test('a found object keeps its id, unless a locked one has it', () => {
  expect(defaultMapping(found, existing)).toEqual({ 1: 1, 2: 2, 65_535: 4 });
});

test.each([
  ['of another class is a new one', { name: 'sign 1', category: 'sign' }, { name: 'Object 1', category: 'car' }, 3],
  ['of another name is a new one', { name: 'sign', category: 'sign' }, { name: 'Car' }, 3],
  ['of the same class keeps its id', { name: 'car 1', category: 'Car' }, { name: 'Taxi', category: 'car' }, 1],
  ['with no name keeps its id', { name: 'Object 1' }, { name: 'Taxi', category: 'car' }, 1],
  ['joins its namesake, whatever their ids', { name: 'Rex', category: 'dog' }, { name: 'Fido', category: 'dog' }, 2],
])('an object %s', (_, inFile, inProject, target) => {
  const objects = [
    { id: 1, ...inProject },
    { id: 2, name: 'Rex', category: 'dog' },
  ];
  expect(defaultMapping([{ id: 1, ...inFile }], objects)).toEqual({ 1: target });
});

test('a colour that was left out stays out when the colours are numbered anew', () => {
  const [red, blue] = [
    [255, 0, 0],
    [0, 0, 255],
  ];
  const numbered = (...colours) => colours.map((sourceColour, i) => ({ id: i + 1, name: '', sourceColour }));
  const earlier = { found: numbered(red, blue), mapping: { 1: 0, 2: 2 } };
  expect(carriedMapping(earlier, numbered(blue, red), [])).toEqual({ 1: 1, 2: 0 });
});

test('only the objects that exist or were found are offered', () => {
  const [fresh, byId] = [freshIds(found, existing), new Map(existing.map((object) => [object.id, object]))];
  const labels = destinationsOf(found[0], found, existing, fresh).map(
    (id) => describeDestination(id, found[0], byId, fresh).label,
  );
  expect(labels).toEqual([
    'New object 3',
    'Dog',
    'Cat (locked)',
    'Merge into new object 2',
    'Merge into new object 4',
    'Leave out',
  ]);
});

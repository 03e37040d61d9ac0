import { expect, test } from 'vitest';
import type { FoundObject } from '../../../src/formats/contract.ts';
import type { StudioObject } from '../../../src/studio/contract.ts';
import {
  defaultMapping,
  describeDestination,
  destinationsOf,
  freshIds,
} from '../../../src/ui/transfer/import-mapping.ts';

const found = [1, 2, 65_535].map((id) => ({ id }) as FoundObject);
const existing = [
  { id: 1, name: 'Dog', locked: false },
  { id: 65_535, name: 'Cat', locked: true },
] as StudioObject[];

test('a found object keeps its id, unless a locked one has it', () => {
  expect(defaultMapping(found, existing)).toEqual({ 1: 1, 2: 2, 65_535: 4 });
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

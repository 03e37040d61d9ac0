import { expect, test } from 'vitest';
import { problemsOfExport } from '../../../src/studio/exporting/open-problems.ts';

const swap = { first: 4, last: 9, reason: 'swapped' };
const PROBLEMS = [
  { object: 1, other: 2, ...swap },
  { object: 2, other: 1, ...swap },
  { object: 3, first: 0, last: 2, reason: 'lost' },
];

test('an export has the problems that touch its objects and frames, and a pair’s once', () => {
  expect(problemsOfExport(PROBLEMS, [1, 2, 3], { first: 2, last: 4 })).toEqual([PROBLEMS[0], PROBLEMS[2]]);
  expect(problemsOfExport(PROBLEMS, [2, 3], { first: 3, last: 9 })).toEqual([PROBLEMS[1]]);
});

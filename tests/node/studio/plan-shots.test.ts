import { expect, test } from 'vitest';
import { type Lane, splitAt } from '../../../src/studio/tracking/lane.ts';
import { plan } from '../../../src/studio/tracking/plan.ts';
import type { MaskEntry } from '../../../src/workspace/records.ts';

const ENTRIES: Record<string, MaskEntry | undefined> = {
  R: { state: 'reference', area: 9, revision: 1 },
  A: { state: 'absent', area: 0, revision: 1 },
  P: { state: 'predicted', area: 9, revision: 2, basis: 0, heading: 1 },
};

/** A letter for each frame (Reference, Absent, Predicted forwards, or a dot), and a bar at each cut. */
function passesOver(drawn: string, twoSided: boolean): string[] {
  const letters = [...drawn.replaceAll('|', '')];
  const cuts = [...drawn.matchAll(/\|/g)].map(({ index }, bars) => index - bars);
  const all = { first: 0, last: letters.length - 1 };
  const lane: Lane = {
    id: 1,
    level: 0,
    shot: all,
    range: all,
    references: new Map(letters.flatMap((letter, frame) => ('RA'.includes(letter) ? [[frame, ENTRIES[letter]!]] : []))),
    basis: 0,
    since: 3,
    redoneBefore: () => 0,
    entry: (frame) => ENTRIES[letters[frame]],
  };
  const sweeps = plan(splitAt(lane, cuts), { twoSided });
  return sweeps.flatMap(({ passes }) => passes.map(({ kind, from, to }) => `${kind} ${from}-${to}`));
}

test.each([
  ['R.....', ['track 1-5']],
  ['R..|...', ['track 1-2']],
  ['..|..R..|..', ['track 5-6', 'track 3-2']],
  ['R..|..R', ['track 1-2', 'track 4-3']],
  ['RPP|...', []],
  ['RPP|.A.', []],
  ['..|R|..', []],
])('every tracker plans %s as %j', (drawn, passes) => {
  expect(passesOver(drawn, true)).toEqual(passes);
  expect(passesOver(drawn, false)).toEqual(passes);
});

test('a reference is tracked back from within its shot, and not over a cut', () => {
  expect(passesOver('RPPR', true)).toEqual(['meet 2-1']);
  expect(passesOver('RPP|R', true)).toEqual([]);
});

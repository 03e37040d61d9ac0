import { expect, test } from 'vitest';
import { GAP, SIX, sixFrames, sixTracks, SWAP } from '../support/six-tracks.ts';
import { json, scratch, write } from './support.ts';

const at = scratch();

test('review tells the swap and the gap of imported tracks, and nothing else', async () => {
  for (const { name, buffer } of sixFrames()) write(at('clip', name), buffer);
  for (const { name, buffer } of sixTracks()) write(at('masks', name), buffer);
  const swap = { first: SWAP.first, last: SIX.frames - 1, reason: 'swapped' };
  expect((await json('review', at('clip'), '--masks', at('masks'))).problems).toEqual([
    { object: SWAP.a, other: SWAP.b, ...swap },
    { object: SWAP.b, other: SWAP.a, ...swap },
    { ...GAP, reason: 'lost' },
  ]);
});

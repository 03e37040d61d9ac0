import { expect, test } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { chooseCandidates } from '../../../src/vos/dissimilarity.ts';
import { runtime } from '../../support/runtime.ts';

const [POSITIONS, CHANNELS] = [12, 8];
const indices = (count) => [...Array(count).keys()];

function seededFrames(seed, count, full) {
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const numbers = (length, change) => Float32Array.from({ length }, () => change(random()));
  return indices(count).map((frame) => ({
    frame,
    k: numbers(POSITIONS * CHANNELS, (x) => 4 * x - 2),
    s: numbers(POSITIONS, (x) => (full ? 1 + x * x : 1)),
    e: numbers(POSITIONS * CHANNELS, (x) => (full ? x : 1)),
    m: numbers(POSITIONS, (x) => x),
  }));
}

/** XMem++'s rule, term by term and with every pair computed in every round. */
function plainChoice(frames, references, count, alpha) {
  const key = (frame, i, c) => frame.k[i * CHANNELS + c] * (alpha * frame.m[i] + 1 - alpha);
  const total = (length, term) => indices(length).reduce((sum, i) => sum + term(i), 0);
  const S = (a, b, i, j) =>
    (-a.s[i] / Math.sqrt(CHANNELS)) *
    total(CHANNELS, (c) => b.e[j * CHANNELS + c] * (key(a, i, c) - key(b, j, c)) ** 2);
  const D = (a, b) =>
    total(POSITIONS, (i) => total(POSITIONS, (j) => Math.max(0, S(a, b, i, j) - S(b, a, i, j)))) / POSITIONS ** 2;
  const chosen = [...references];
  while (chosen.length < references.length + count) {
    const scores = frames.map((frame) => Math.min(...chosen.map((index) => D(frames[index], frame))));
    chosen.push(scores.indexOf(Math.max(...scores)));
  }
  return chosen.slice(references.length);
}

function choose(frames, references, count, maskWeight, full) {
  const candidates = frames.map(({ frame, k, s, e, m }) => ({
    frame,
    mask: { width: 4, height: 3, data: m },
    features: {
      key: runtime.tensor(k, [POSITIONS, CHANNELS]),
      ...(full && {
        shrinkage: runtime.tensor(s, [POSITIONS, 1]),
        selection: runtime.tensor(e, [POSITIONS, CHANNELS]),
      }),
    },
  }));
  const others = candidates.filter(({ frame }) => !references.includes(frame));
  return chooseCandidates(
    new Job(),
    runtime,
    references.map((index) => candidates[index]),
    others,
    { count, maskWeight },
  );
}

test.each([
  [1, [0], 0.5, true],
  [2, [3, 17], 0, true],
  [3, [9], 1, true],
  [4, [0, 5], 0.5, false],
])('suggestions match the plain rule (seed %i)', async (seed, references, alpha, full) => {
  const frames = seededFrames(seed, 24, full);
  expect(await choose(frames, references, 6, alpha, full)).toEqual(plainChoice(frames, references, 6, alpha));
});

test('a frame equal to a chosen one is never suggested', async () => {
  const [a, b] = seededFrames(5, 2, true);
  expect(await choose([a, b, { ...a, frame: 2 }, { ...b, frame: 3 }], [0], 3, 0.5, true)).toEqual([1]);
});

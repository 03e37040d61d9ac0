import { describe, expect, test } from 'vitest';
import { newObject } from '../../../src/studio/editing/objects.ts';
import { nearestBoxes } from '../../../src/studio/review/boxes.ts';
import { problemsIn } from '../../../src/studio/review/problems.ts';
import { cellsOf } from '../../../src/ui/editor/review/close-ups.ts';

const FRAMES = 40;
const EMPTY = { area: 0 };

/** A 20-pixel thing that walks along a row. */
const walking = (frame, row = 1, side = 20) => ({
  box: { x: 100 + 3 * frame, y: 100 * row, width: side, height: side },
  area: side ** 2,
});
const during =
  (first, last, inside, outside = walking) =>
  (frame) =>
    frame >= first && frame <= last ? inside(frame) : outside(frame);

function recordsOf(tracks, origin) {
  return Array.from({ length: FRAMES }, (_, frame) => {
    const base =
      origin === 'imported'
        ? { state: 'reference', revision: 1 }
        : { state: frame ? 'predicted' : 'reference', revision: frame + 1, basis: 0, quality: 0.9, heading: 1 };
    const own = tracks.flatMap((track, i) => (track(frame) ? [[i + 1, { ...base, ...track(frame) }]] : []));
    return { frame, entries: Object.fromEntries(own) };
  });
}

function told(tracks, origin = 'tracked', extra = {}) {
  const objects = tracks.map((_, i) => newObject(i + 1));
  const project = { objects, width: 800, height: 600, frameCount: FRAMES, bases: {}, ...extra };
  return problemsIn(project, recordsOf(tracks, origin), { first: 0, last: FRAMES - 1 }).map(
    ({ object, reason, first, last, other }) => `${object} ${reason} ${first}-${last}${other ? ` ${other}` : ''}`,
  );
}

const second = (frame) => walking(frame, 2);

describe.each(['tracked', 'imported'])('in %s tracks', (origin) => {
  test.each([
    ['steady walkers', [walking, second], []],
    ['a jump', [during(20, 39, second)], ['1 jumped 20-20']],
    ['a mask that takes in a neighbour', [during(20, 39, (f) => walking(f, 1, 30))], ['1 changed-size 20-20']],
    ['pieces', [during(20, 39, (f) => ({ ...walking(f), pieces: 3 }))], ['1 fell-to-pieces 20-20']],
    ['a short gap', [during(20, 24, () => EMPTY)], ['1 lost 20-24']],
    ['a long gap', [during(10, 29, () => EMPTY)], ['1 lost 10-29', '1 came-back 30-30']],
    ['a late entrance', [during(0, 9, () => EMPTY)], []],
    ['a swap', [during(20, 39, second), during(20, 39, walking, second)], ['1 swapped 20-39 2', '2 swapped 20-39 1']],
    [
      'a swap and its way back',
      [during(20, 29, second), during(20, 29, walking, second)],
      ['1 swapped 20-29 2', '2 swapped 20-29 1'],
    ],
    [
      'two that pass through each other',
      [walking, (frame) => walking(FRAMES - frame)],
      ['1 crossed 19-22 2', '2 crossed 19-22 1'],
    ],
    ['a small thing that passes a large one', [walking, () => walking(10, 0.9, 60)], []],
    ['a thing that leaves the picture', [(f) => (f < 28 ? walking(5 * f + 95) : EMPTY)], []],
    ['a fast but steady thing', [(f) => walking(5 * f)], []],
    ['an approved jump', [during(20, 39, (f) => ({ ...second(f), approved: true }))], []],
    ['an approved gap', [during(20, 24, () => ({ ...EMPTY, approved: true }))], []],
  ])('%s', (_, tracks, problems) => expect(told(tracks, origin)).toEqual(problems));

  test('nothing is compared across a cut', () => {
    expect(told([during(20, 39, second)], origin, { cutEdits: { 20: true } })).toEqual([]);
  });
});

test('frames that an import leaves out are a gap, and those that a run has yet to reach are none', () => {
  const track = during(20, 24, () => undefined);
  expect([told([track], 'imported'), told([track])]).toEqual([['1 lost 20-24'], []]);
});

test('an imported track that stops, and one that runs on over a cut, are told', () => {
  expect(told([during(20, 39, () => undefined), second], 'imported')).toEqual(['1 lost 20-39']);
  expect(told([walking], 'imported', { cutEdits: { 20: true } })).toEqual(['1 new-shot 20-20']);
});

test('after Absent, the empty frames that follow are no problem, however unsure', () => {
  const empty = (frame) => (frame === 20 ? { ...EMPTY, state: 'absent' } : { ...EMPTY, quality: 0.3 });
  expect(told([during(20, 39, empty)])).toEqual([]);
});

test('where a person’s mask breaks with the track, the tracked side is in doubt', () => {
  const corrected = (frame) => ({ ...second(frame), ...(frame === 20 && { state: 'reference' }) });
  expect(told([during(20, 39, corrected)])).toEqual(['1 jumped 19-19']);
});

test('a problem that has been corrected waits for the next run', () => {
  const lost = (frame) => (frame === 22 ? { ...walking(frame), state: 'edited' } : EMPTY);
  expect(told([during(20, 39, lost)], 'tracked', { bases: { 1: 99 } })).toEqual([]);
});

test('a stretch of poor masks is one problem, and a slightly doubtful one is none', () => {
  const rated = (quality) => during(10, 30, (frame) => ({ ...walking(frame), quality: frame % 3 ? quality : 0.8 }));
  expect([told([rated(0.3)]), told([rated(0.65)])]).toEqual([['1 doubtful 10-29'], []]);
});

test('an unanswered shot is one problem, and the worst come first', () => {
  const unanswered = during(
    30,
    39,
    () => ({ ...EMPTY, shot: 'unanswered' }),
    during(5, 6, () => EMPTY),
  );
  const jumping = during(20, 39, (frame) => walking(frame, 3), second);
  expect(told([unanswered, jumping], 'tracked', { cutEdits: { 30: true } })).toEqual([
    '2 jumped 20-20',
    '1 lost 5-6',
    '1 new-shot 30-39',
  ]);
});

test('where an object has no mask, its nearest box stands in', () => {
  const boxes = nearestBoxes(recordsOf([during(10, 20, () => EMPTY)], 'tracked'), 1, [19, 3, 11]);
  expect(boxes).toEqual([21, 3, 9].map((frame) => walking(frame).box));
});

test('close-ups cover every frame once, and show a problem where there is one', () => {
  const problem = { object: 1, first: 137, last: 137, reason: 'jumped' };
  const cells = cellsOf({ first: 100, last: 1099 }, 50, [problem]);
  expect(cells.map(({ first, last }) => [first, last])).toEqual(cells.map((_, i) => [100 + 20 * i, 119 + 20 * i]));
  expect(cells.filter((cell) => cell.problem)).toEqual([{ first: 120, last: 139, frame: 137, problem }]);
});

import { expect, test } from 'vitest';
import { type Box, contains, wholeBox } from '../../../src/base/geometry.ts';
import { coverFor, type Whereabouts } from '../../../src/masks/covering.ts';

const SIZE = { width: 400, height: 200 };
const STATES = { L: 'lost', A: 'absent', '?': 'unknown' } as const;
const walking = (frame: number): Box => ({ x: 20 + 8 * frame, y: 80, width: 20, height: 40 });

/** One letter a frame: Seen, Lost, Absent, or ? for untracked or stale. */
function covers(lane: string, boxAt = walking, rate = 10): (Box | undefined)[] {
  const track = (frame: number): Whereabouts =>
    lane[frame] === 'S' ? { state: 'seen', box: boxAt(frame) } : { state: STATES[lane[frame]] };
  const clip = { ...SIZE, timestamps: Array.from(lane, (_, frame) => frame / rate) };
  return Array.from(lane, (_, frame) => coverFor(track, frame, clip));
}

const covered = (boxes: (Box | undefined)[]): string => boxes.map((box) => (box ? '#' : '.')).join('');

test('the whole frame is covered where tracking has not reached, and nothing where a person marked Absent', () => {
  expect(covers('?SA?')).toEqual([wholeBox(SIZE), undefined, undefined, wholeBox(SIZE)]);
  expect(covered(covers('SALLAS'))).toBe('......');
});

test.each(['SSSLLLLSSS', 'SSSLLLLL', 'LLLLLSSS', 'SSSLLA', `SSS${'L'.repeat(19)}SSS`])(
  'in %s a lost object is covered where it truly is, and most of the frame is not',
  (lane) => {
    for (const [frame, box] of covers(lane).entries()) {
      if (lane[frame] !== 'L') expect(box).toBeUndefined();
      else expect([contains(box!, walking(frame)), box!.height < SIZE.height / 2], `${frame}`).toEqual([true, true]);
    }
  },
);

test('an object that stops as it is lost, or whose mask shrinks first, is covered whole', () => {
  expect(contains(covers('SSSLLLL')[6]!, walking(2))).toBe(true);
  const shrinking = (frame: number): Box => ({ ...walking(0), height: frame < 2 ? 40 : 4 });
  expect(contains(covers('SSSL', shrinking)[3]!, walking(0))).toBe(true);
});

test('cover lasts a second each way, whatever the rate, and at least a frame', () => {
  const still = (): Box => walking(0);
  expect(covered(covers(`S${'L'.repeat(12)}S`, still, 4))).toBe('.####....####.');
  expect(covered(covers('SLLL', still, 0.1))).toBe('.#..');
});

test('cover follows an object out of the frame', () => {
  const leaving = (frame: number): Box => ({ x: 376 + 8 * frame, y: 80, width: 24 - 8 * frame, height: 40 });
  expect(covered(covers('SSSLLLLL', leaving))).toBe('...##...');
});

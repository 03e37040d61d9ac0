import { expect, test } from 'vitest';
import { progressOf, stateOf } from '../../../src/studio/collections/progress.ts';
import { newObject } from '../../../src/studio/editing/objects.ts';
import type { MaskEntry, ProjectRecord } from '../../../src/workspace/records.ts';

const ENTRIES: Record<string, Omit<MaskEntry, 'revision'>> = {
  R: { state: 'reference', area: 9 },
  A: { state: 'absent', area: 0 },
  P: { state: 'predicted', area: 9, basis: 0, quality: 0.9 },
  '?': { state: 'predicted', area: 9, basis: 0, quality: 0.5, box: { x: 9, y: 9, width: 3, height: 3 } },
  U: { state: 'predicted', area: 0, basis: 0, shot: 'unanswered' },
  N: { state: 'predicted', area: 0, basis: 0, shot: 'absent' },
  S: { state: 'predicted', area: 9, basis: -1, quality: 0.9 },
};

/**
 * A lane for each object, with a letter for each frame: Reference, Absent, Predicted, doubtful, Stale, Unanswered,
 * Not in the shot, or a dot.
 */
function stateOfLanes(lanes: string[], lateObjects = 'search') {
  const objects = lanes.map((_, i) => newObject(i + 1));
  const project = {
    objects,
    frameCount: lanes[0].length,
    bases: {},
    settings: { lateObjects },
    undo: [],
  } as unknown as ProjectRecord;
  const frames = [...lanes[0]].map((_, frame) => {
    const own = lanes.flatMap((lane, i) =>
      lane[frame] === '.' ? [] : [[i + 1, { ...ENTRIES[lane[frame]], revision: i }]],
    );
    return { frame, entries: Object.fromEntries(own) };
  });
  return stateOf(progressOf(project, frames));
}

test.each([
  [['...'], 'untouched'],
  [['R..'], 'marked'],
  [['.RP'], 'marked'],
  [['RSS'], 'marked'],
  [['R?.'], 'marked'],
  [['RPP', '.R.'], 'marked'],
  [['RPA'], 'tracked'],
  [['RPN'], 'tracked'],
  [['RPU'], 'doubtful'],
  [['RPP', 'PRP', '...'], 'tracked'],
  [['RPP', '.RP'], 'marked'],
  [['SSS', 'RPP'], 'marked'],
  [['R'], 'tracked'],
  [['RPP', 'R?P'], 'doubtful'],
])('%j is %s', (lanes, state) => {
  expect(stateOfLanes(lanes)).toBe(state);
});

test('an object that enters late needs no masks before that', () => {
  expect(stateOfLanes(['RPP', '.RP'], 'enter')).toBe('tracked');
});

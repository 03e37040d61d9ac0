import { describe, expect, test } from 'vitest';
import { familiarity, coloursOfMask } from '../../../src/vos/sam/colours.ts';
import { ObjectMemory } from '../../../src/vos/sam/memory.ts';
import { trespassers } from '../../../src/vos/sam/non-overlap.ts';
import { ObjectState } from '../../../src/vos/sam/object-state.ts';
import { predictionOf } from '../../../src/vos/sam/prediction.ts';
import { asProposal, judge } from '../../../src/vos/sam/redetection.ts';

const square = (x: number, y: number, side = 10) => ({ x, y, width: side, height: side });
const extent = (x: number, y: number, side = 10) => ({ box: square(x, y, side), area: side ** 2 });
const seen = square(0, 0, 100);

/** One logit for each pixel of `seen`. */
function logitsOf(...boxes) {
  const inside = (x, y) =>
    boxes.some((box) => x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height);
  const data = Float32Array.from({ length: 100 * 100 }, (_, i) => (inside(i % 100, Math.floor(i / 100)) ? 8 : -8));
  return { width: 100, height: 100, data };
}

function predicted(state, candidates, objectScore = 8) {
  const multimask = candidates.map(([iou, ...boxes]) => ({ iou, logits: logitsOf(...boxes) }));
  return predictionOf({ multimask, objectScore }, { seen }, state);
}

function missedFor(frames: number) {
  const state = new ObjectState(extent(20, 20));
  for (let frame = 0; frame < frames; frame++) state.miss();
  return state;
}

test('an object goes through its phases', () => {
  const state = new ObjectState(extent(20, 20));
  const events = {
    sure: () => state.see(extent(20, 20), 0.95, true),
    poor: () => state.see(extent(20, 20), 0.3, false),
  };
  const after = (event, times: number) => {
    for (let time = 0; time < times; time++) event();
    return state.phase;
  };
  const miss = () => state.miss();
  expect([
    after(events.sure, 2),
    after(events.sure, 1),
    after(events.poor, 1),
    after(miss, 4),
    after(miss, 1),
    after(events.sure, 1),
  ]).toEqual(['tracked', 'steady', 'doubtful', 'occluded', 'lost', 'tracked']);
});

test.each([
  ['poor masks that follow on', extent(20, 20), 2],
  ['a poor mask that takes in a neighbour', extent(15, 15, 20), 1],
])('after %s, a thing two diagonals away is as far as its place is certain', (_, first, distance) => {
  const state = new ObjectState(extent(20, 20));
  state.see(first, 0.5, false);
  state.see(extent(20, 20), 0.5, false);
  expect(state.distanceTo(square(40, 40))).toBeCloseTo(distance, 0);
});

describe('of the candidates', () => {
  const state = new ObjectState(extent(20, 20));

  test('the one that carries on the last mask beats a slightly better one that takes in a neighbour', () => {
    const candidates = [
      [0.92, { ...square(20, 20), width: 25 }],
      [0.88, square(21, 20)],
    ];
    expect(predicted(state, candidates).mask.box).toEqual(square(21, 20));
    expect(predicted(undefined, candidates).mask.box.width).toBe(25);
  });

  test('a second piece that comes back from behind something is kept', () => {
    expect(predicted(state, [[0.7, square(20, 20), square(36, 20)]]).mask.area).toBe(200);
  });

  describe('when SAM is torn between a look-alike and both', () => {
    const torn = [
      [0.75, square(32, 20)],
      [0.4, square(20, 20), square(32, 20)],
    ];

    test('the piece that carries on the last mask is taken alone', () => {
      expect(predicted(state, torn).mask).toEqual(extent(20, 20));
    });

    test('no piece is, if the object has lately been much larger', () => {
      const halfHidden = new ObjectState(extent(20, 20, 15));
      for (let frame = 0; frame < 8; frame++) halfHidden.see(extent(20, 20), 0.9, true);
      expect(predicted(halfHidden, torn).mask).not.toEqual(extent(20, 20));
    });
  });

  test('one that an occluder cuts in two keeps both pieces', () => {
    const halves = [20, 27].map((x) => ({ x, y: 20, width: 3, height: 10 }));
    expect(predicted(state, [[0.7, ...halves]]).mask.area).toBe(60);
  });
});

test.each([
  ['a poor mask where the object was', 0, square(21, 20), 0.05, 2, 1, 'taken'],
  ['a jump to a thing that SAM is fairly sure of', 0, square(70, 70), 0.8, 6, 1, 'glimpsed'],
  ['a jump to one that it is very sure of', 0, square(70, 70), 0.9, 9, 1, 'taken'],
  ['a return where it was hidden', 2, square(22, 20), 0.8, 2, 1, 'taken'],
  ['a poor mask just as it was hidden, with a good score', 2, square(21, 20), 0.45, 7, 1, 'taken'],
  ['as weak a return after a long absence', 30, square(22, 20), 0.8, 2, 1, 'glimpsed'],
  ['a sure return, far away', 30, square(70, 70), 0.9, 5, 1, 'taken'],
  ['a sure thing of other colours', 30, square(70, 70), 0.98, 9, 0.1, 'refused'],
])('%s', async (_, missing, box, iou, objectScore, familiar, verdict) => {
  const state = missedFor(missing);
  const evidence = { state, usualSide: 10, leastQuality: 0.6, familiarity: async () => familiar };
  expect(await judge(predicted(state, [[iou, box]], objectScore), evidence)).toBe(verdict);
});

test('a proposal is sure only if its object score is very high', () => {
  const [likely, certain] = [5, 9].map((score) => asProposal(predicted(undefined, [[0.95, square(5, 5)]], score)));
  expect([likely.mask.box, likely.quality < 0.5, certain.quality > 0.8]).toEqual([square(5, 5), true, true]);
});

test('colours are familiar in other light and in a part, but not in another thing', async () => {
  const mask = { box: square(0, 0, 24), data: new Uint8Array(24 * 24).fill(255) };
  const coloursOf = (...stripes: number[][]) => {
    const data = Uint8ClampedArray.from({ length: 4 * 24 * 24 }, (_, i) => stripes[(i >> 2) % stripes.length][i % 4]);
    return coloursOfMask({ pixels: async () => ({ data }) }, seen, 0, mask);
  };
  const known = [await coloursOf([240, 210, 40], [30, 30, 30], [30, 30, 30])];
  const others = [
    await coloursOf([215, 190, 36], [27, 27, 27]),
    await coloursOf([240, 210, 40]),
    await coloursOf([220, 50, 40]),
  ];
  expect(others.map((other) => familiarity(other, known) > 0.5)).toEqual([true, true, false]);
});

describe('of two objects on one thing', () => {
  const claim = (box, strength: number) => ({
    seen,
    logits: logitsOf(box),
    mask: extent(box.x, box.y, box.width),
    strength,
  });
  const owner = claim(square(20, 20, 20), 2);

  test.each([
    ['the weaker of two that have the same mask is blanked', claim(square(21, 20, 20), 1), true],
    ['one that only touches the other is not', claim(square(38, 20, 20), 1), false],
    ['a small one inside the other is not', claim(square(22, 22, 6), 1), false],
    ['unless it has just come back, unproven', { ...claim(square(22, 22, 6), 1), isUnproven: true }, true],
  ])('%s', (_, other, isBlanked) => {
    expect([
      ...trespassers(
        new Map([
          [2, other],
          [1, owner],
        ]),
      ),
    ]).toEqual(isBlanked ? [[2, [1]]] : []);
  });
});

test('the memory bank keeps older frames as anchors, but no poor one', () => {
  const counts = { recent: 2, anchors: 2 };
  const memory = new ObjectMemory(counts);
  for (let frame = 1; frame <= 45; frame++) memory.add({ frame, memory: frame }, frame < 35 ? 0.9 : 0.65);
  expect(memory.bankFor(46, [], counts)).toMatchObject({ references: [31, 21], recent: [45, 44] });
});

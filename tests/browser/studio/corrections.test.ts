import { describe, expect, test, vi } from 'vitest';
import { centreOf } from '../../../src/base/geometry.ts';
import { encodeIndexedPng } from '../../../src/masks/png.ts';
import { job, square } from './harness.ts';
import { BALL, DOG, JEANS, SHIRT, startJoined, TIP, walk } from './joined.ts';

vi.mock('../../../src/networks/sam/shipped.ts', () => ({ loadShippedSam: vi.fn() }));

const boxOn = (frame: number, thing: number) => ({ kind: 'box', box: walk(frame)[thing] }) as const;
const clickOn = (frame: number, thing: number, positive = true) =>
  ({ kind: 'click', at: centreOf(walk(frame)[thing]), positive }) as const;
const without = (thing: number, isGone: (frame: number) => boolean) => (frame: number) =>
  Object.fromEntries(Object.entries(walk(frame)).filter(([level]) => Number(level) !== thing || !isGone(frame)));

/** Object 1 has these things from frame 0, and is tracked. */
async function tracked(things: number[], ...clip: Parameters<typeof startJoined>) {
  const tab = await startJoined(...clip);
  await tab.mark(0, 1, ...things);
  await tab.propagate();
  tab.temper.tracked.length = 0;
  return tab;
}

const count = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const framesTracked = ({ temper }) => [...new Set(temper.tracked.map(([frame]) => frame))];

describe('it is here, not there', () => {
  test.each([
    ['a box', boxOn],
    ['a click', clickOn],
  ])(
    '%s on the right thing replaces a mask that has strayed, and the frames that were right stay',
    async (_, prompt) => {
      const tab = await startJoined();
      tab.temper.strays = { 8: [DOG, BALL], 9: [DOG, BALL] };
      await tab.mark(0, 1, DOG);
      await tab.propagate();
      expect(await tab.things(1)).toBe('d×8 b×12');
      await tab.studio.prompt(14, 1, prompt(14, DOG));
      expect(await tab.thingsOn(14, 1)).toBe('d');
      tab.temper.strays = { 99: [DOG, BALL] };
      await tab.propagate();
      expect([await tab.things(1), tab.lane(1)]).toEqual(['d×20', 'RPPPPPPPPPPPPPRPPPPP']);
    },
  );

  test('a separate part is added with the same prompt again, or at once', async () => {
    const { studio, thingsOn, state } = await tracked([DOG]);
    await studio.prompt(3, 1, boxOn(3, BALL));
    expect((await state()).interaction.replaced).toBe(true);
    await studio.prompt(3, 1, { ...boxOn(3, BALL), add: true });
    await studio.prompt(4, 1, { ...clickOn(4, BALL), add: true });
    expect([await thingsOn(3, 1), await thingsOn(4, 1)]).toEqual(['db', 'db']);
  });

  test.each([
    ['a box on the wrong thing', boxOn(3, BALL)],
    ['a right click', clickOn(3, SHIRT, false)],
    ['a click at its edge', clickOn(3, TIP)],
  ])('a box replaces a tracked mask after %s too', async (_, first) => {
    const { studio, thingsOn } = await tracked([JEANS, SHIRT]);
    await studio.prompt(3, 1, first);
    await studio.prompt(3, 1, boxOn(3, DOG));
    expect(await thingsOn(3, 1)).toBe('d');
  });

  test('a box that finds nothing has no say in the next click', async () => {
    const { studio, thingsOn } = await tracked([JEANS, SHIRT]);
    await studio.prompt(3, 1, { kind: 'box', box: square(60, 100, 16) });
    await studio.prompt(3, 1, clickOn(3, TIP));
    expect(await thingsOn(3, 1)).toBe('jst');
  });

  test('a click at the edge of a tracked mask mends it there', async () => {
    const { studio, thingsOn } = await tracked([JEANS]);
    await studio.prompt(3, 1, clickOn(3, TIP));
    expect(await thingsOn(3, 1)).toBe('jt');
  });

  test('a right click where there is no mask, or a box that finds nothing, marks nothing absent', async () => {
    const { studio, lane, mark, propagate } = await startJoined();
    await studio.prompt(3, 1, clickOn(3, DOG, false));
    expect(lane(1)).toBe('.'.repeat(20));
    await mark(0, 1, DOG);
    await propagate();
    await studio.prompt(3, 1, { kind: 'box', box: square(60, 100, 16) });
    expect(lane(1)).toBe('R' + 'P'.repeat(19));
  });

  test('an eraser stroke waits for the click before it, whose model is still loading', async () => {
    const { studio, hooks, paint, wholeBox } = await startJoined();
    const loading = Promise.withResolvers<void>();
    hooks.loading = () => loading.promise;
    const actions = [studio.prompt(0, 1, clickOn(0, DOG)), paint(0, 1, { x: 90, y: 0, width: 38, height: 20 }, true)];
    loading.resolve();
    await Promise.all(actions);
    expect((await wholeBox(0, 1)).y).toBe(20);
  });
});

describe('a correction travels as far as it matters', () => {
  test.each([
    ['a pause', (tab) => tab.propagateFor(5).then(() => tab.propagate({ resume: true }))],
    [
      'a pause and a reload',
      (tab) =>
        tab
          .propagateFor(5)
          .then(tab.reload)
          .then(() => tab.propagate({ resume: true })),
    ],
    ['a pause and a new run', (tab) => tab.propagateFor(5).then(() => tab.propagate())],
    [
      'a run over its first frames',
      (tab) => tab.propagate({ range: { first: 0, last: 5 } }).then(() => tab.propagate()),
    ],
    ['a run over later frames', (tab) => tab.propagate({ range: { first: 9, last: 12 } }).then(() => tab.propagate())],
  ])('through %s', async (_, run) => {
    const tab = await tracked([JEANS]);
    await tab.mark(0, 1, JEANS, SHIRT);
    await run(tab);
    expect([await tab.things(1), tab.lane(1)]).toEqual(['js×20', 'R' + 'P'.repeat(19)]);
  });

  test('though a second correction is made during the pause', async () => {
    const tab = await tracked([JEANS]);
    await tab.mark(0, 1, JEANS, SHIRT);
    await tab.propagateFor(9);
    await tab.studio.saveReference(2, [1]);
    await tab.propagate({ resume: true });
    expect(await tab.things(1)).toBe('js×20');
  });

  test('however small it is', async () => {
    const tab = await tracked([JEANS, SHIRT]);
    await tab.paint(0, 1, walk(0)[TIP]);
    await tab.propagate();
    expect(await tab.things(1)).toBe('jst×20');
  });

  test('through frames on which the object is hidden', async () => {
    const scene = (frame: number) => (frame >= 1 && frame <= 6 ? {} : walk(frame));
    const tab = await tracked([JEANS], 20, scene);
    await tab.mark(0, 1, JEANS, SHIRT);
    await tab.propagate();
    expect(await tab.things(1)).toBe('js×1 -×6 js×13');
  });

  test('over a stretch on which it changes nothing, to where the part shows again', async () => {
    const tab = await tracked(
      [JEANS],
      40,
      without(SHIRT, (frame) => frame >= 11 && frame <= 19),
    );
    await tab.mark(0, 1, JEANS, SHIRT);
    tab.temper.regains = 20;
    await tab.propagate();
    expect(await tab.things(1)).toBe('js×11 j×9 js×20');
  });

  test('past a frame on which it is marked absent', async () => {
    const tab = await tracked([DOG]);
    await tab.studio.edit(10, 1, { kind: 'absent' });
    await tab.propagate();
    await tab.mark(9, 1, DOG, BALL);
    await tab.propagate();
    expect(await tab.things(1)).toBe('d×1 db×9 -×1 db×9');
  });

  test('and no farther: beyond that, only every sixteenth frame is checked', async () => {
    const tab = await tracked([JEANS], 60);
    await tab.studio.saveReference(30, [1]);
    const before = await tab.contents();
    await tab.propagate();
    // The engine runs one frame ahead of each verdict.
    expect(framesTracked(tab)).toEqual([...count(31, 39), ...count(21, 29).reverse(), 16, 48, 59]);
    expect([tab.lane(1).replaceAll('P', ''), (await tab.contents()).pixels]).toEqual(['RR', before.pixels]);
  });

  test('back across the middle, to where the forward pass was cut off', async () => {
    const tab = await startJoined();
    tab.temper.misses = (frame) => frame >= 3;
    tab.hooks.afterFrame = (frame) => frame === 18 && (tab.temper.misses = () => false);
    await tab.mark(0, 1, DOG);
    await tab.mark(19, 1, DOG);
    await tab.propagate();
    expect(await tab.things(1)).toBe('d×20');
  });

  test('a first run that is resumed still goes back from the later reference', async () => {
    const tab = await startJoined();
    await tab.mark(0, 1, JEANS);
    await tab.mark(12, 1, JEANS, SHIRT);
    await tab.propagateFor(14);
    await tab.reload();
    await tab.propagate({ resume: true });
    expect(await tab.things(1)).toBe('j×6 js×14');
  });

  test('an edit of a reference that is undone during a run leaves nothing in the tracker’s memory', async () => {
    const tab = await startJoined();
    await tab.mark(0, 1, JEANS);
    await tab.mark(15, 1, JEANS);
    tab.hooks.afterFrame = (frame) => frame === 2 && tab.mark(15, 1, BALL);
    await tab.propagate();
    tab.hooks.afterFrame = () => {};
    await tab.studio.undo();
    expect([await tab.things(1), tab.lane(1)]).toEqual(['j×20', 'RPPPPPPPPPPPPPPRPPPP']);
    await tab.propagate({ everyFrame: true });
    expect(await tab.things(1)).toBe('j×20');
  });
});

describe('what was right stays right', () => {
  test('a new or corrected object is tracked alone', async () => {
    const tab = await tracked([JEANS]);
    await tab.mark(4, 2, DOG);
    await tab.propagate();
    await tab.mark(9, 2, BALL);
    await tab.propagate();
    expect(tab.temper.tracked.filter(([, things]) => things.includes(JEANS))).toEqual([]);
    expect(await tab.propagate()).toEqual({ finished: true, wasUpToDate: true });
  });

  test.each([
    ['loses the object', { misses: (frame) => frame === 9 }],
    ['takes another thing', { strays: { 9: [JEANS, BALL] } }],
  ])('a pass back from a correction that %s leaves the earlier masks', async (_, upset) => {
    const tab = await tracked([JEANS]);
    await tab.mark(16, 1, JEANS, SHIRT);
    Object.assign(tab.temper, upset);
    tab.hooks.afterFrame = (frame) => frame === 9 && Object.assign(tab.temper, { misses: () => false, strays: {} });
    await tab.propagate();
    expect([await tab.things(1), tab.lane(1)]).toEqual(['j×10 js×10', 'RPPPPPPPPPPPPPPPRPPP']);
  });

  test('Absent just after an object has left empties none of the masks before it', async () => {
    const tab = await tracked(
      [DOG],
      20,
      without(DOG, (frame) => frame >= 10),
    );
    tab.temper.misses = (_, hasRecent) => !hasRecent;
    await tab.studio.edit(10, 1, { kind: 'absent' });
    await tab.propagate();
    expect(await tab.things(1)).toBe('d×10 -×10');
  });

  test('approved masks outlast every run, and are stale again once the approval is withdrawn', async () => {
    const tab = await tracked([JEANS]);
    await tab.studio.setApproval(1, { first: 4, last: 7 }, true);
    await tab.mark(0, 1, JEANS, SHIRT);
    expect(tab.lane(1)).toBe('RSSSPPPPSSSSSSSSSSSS');
    await tab.propagate({ everyFrame: true });
    expect(await tab.things(1)).toBe('js×4 j×16');
    await tab.studio.setApproval(1, { first: 0, last: 19 }, false);
    expect(tab.lane(1)).toBe('RPPP' + 'S'.repeat(16));
    await tab.propagate();
    expect(await tab.things(1)).toBe('js×20');
    await expect(tab.studio.setApproval(2, { first: 0, last: 3 }, true)).rejects.toThrow('no mask to approve');
  });

  test('a frame that was never tracked has nothing to touch up', async () => {
    const tab = await startJoined();
    await tab.mark(0, 1, DOG);
    await expect(tab.paint(5, 1, square(64, 112), false, { touchUp: true })).rejects.toThrow('no mask to touch up');
    await tab.propagate();
    expect(await tab.things(1)).toBe('d×20');
  });

  test('a touch-up stays on its frame, through later runs too', async () => {
    const tab = await tracked([JEANS]);
    await tab.paint(5, 1, walk(5)[SHIRT], false, { touchUp: true });
    expect([tab.lane(1), await tab.studio.unfinished()]).toEqual(['RPPPPTPPPPPPPPPPPPPP', []]);
    await tab.propagate({ everyFrame: true });
    expect(await tab.things(1)).toBe('j×5 js×1 j×14');
  });
});

test.each([
  ['over a range', { range: { first: 2, last: 19 } }],
  ['backwards', { direction: 'backward', start: 19 }],
])('a correction that a run %s could not reach takes effect in the next, after a backup too', async (_, options) => {
  const tab = await startJoined();
  await tab.mark(0, 1, JEANS);
  await tab.mark(19, 1, JEANS);
  await tab.propagate();
  await tab.mark(0, 1, JEANS, SHIRT);
  await tab.propagate(options);
  const { blob } = await tab.download('project');
  await tab.propagate();
  expect(await tab.things(1)).toBe('js×10 j×10');
  expect(await tab.propagate()).toMatchObject({ wasUpToDate: true });
  await tab.studio.createProject(job, [{ path: 'copy.maskreel', blob }]);
  await tab.propagate();
  expect(await tab.things(1)).toBe('js×10 j×10');
  expect(await tab.propagate()).toMatchObject({ wasUpToDate: true });
});

describe('a mask for each object', () => {
  test('an object gets back what a corrected neighbour had swallowed', async () => {
    const tab = await startJoined();
    await tab.mark(0, 1, JEANS, SHIRT);
    await tab.mark(10, 2, SHIRT);
    await tab.propagate();
    expect(await tab.things(2)).toContain('-');
    await tab.mark(0, 1, JEANS);
    await tab.propagate();
    expect([await tab.things(1), await tab.things(2)]).toEqual(['j×20', 's×20']);
  });

  test('an object that is tracked alone does not come back on a neighbour that was tracked before', async () => {
    const tab = await startJoined();
    await tab.mark(0, 1, DOG);
    await tab.propagate();
    tab.temper.misses = (frame) => frame === 5 || frame === 6;
    tab.temper.strays = { 7: [BALL, DOG], 8: [BALL, DOG] };
    await tab.mark(0, 2, BALL);
    await tab.propagate();
    expect([await tab.things(1), await tab.things(2)]).toEqual(['d×20', 'b×5 -×4 b×11']);
  });

  test('an object that is tracked alone lets go of a thing where a person has marked it as another', async () => {
    const tab = await startJoined();
    await tab.mark(12, 1, DOG);
    await tab.propagate();
    tab.temper.strays = Object.fromEntries(count(10, 19).map((frame) => [frame, [BALL, DOG]]));
    await tab.mark(0, 2, BALL);
    await tab.propagate();
    expect([await tab.things(1), await tab.things(2)]).toEqual(['d×20', 'b×10 d×2 -×8']);
  });

  test('a run goes on when a part between two others is locked', async () => {
    const tab = await startJoined();
    await tab.studio.addObject();
    await tab.studio.updateObject(2, { parent: 1 });
    await tab.studio.updateObject(3, { parent: 2 });
    await tab.mark(10, 1, JEANS, SHIRT, TIP);
    await tab.mark(10, 2, JEANS, TIP);
    await tab.mark(10, 3, TIP);
    tab.hooks.afterFrame = (frame) => frame === 12 && tab.studio.updateObject(2, { locked: true });
    await tab.propagate();
    expect([await tab.things(1), await tab.things(3)]).toEqual(['jst×20', 't×20']);
  });

  test('a thing that is taken out of one object and made another is whole on every frame', async () => {
    const tab = await startJoined();
    await tab.mark(5, 1, JEANS, DOG);
    await tab.propagate();
    await tab.mark(5, 1, JEANS);
    await tab.studio.prompt(0, 2, clickOn(0, DOG));
    await tab.propagate();
    expect([await tab.things(1), await tab.things(2)]).toEqual(['j×20', 'd×20']);
  });

  test.each([
    ['is said to be a part', 1],
    ['was only laid over the other', undefined],
  ])('an object that %s is tracked whole, and so is the other', async (_, parent) => {
    const tab = await tracked([JEANS, SHIRT]);
    await tab.studio.prompt(6, 2, clickOn(6, SHIRT));
    expect((await tab.state()).interaction.inside).toBe(1);
    await tab.studio.updateObject(2, { parent });
    await tab.propagate({ everyFrame: true });
    expect([await tab.things(1), await tab.things(2)]).toEqual(['js×20', 's×20']);
    const shownOn = (frame: number) => tab.studio.objectAt(frame, centreOf(walk(frame)[SHIRT]));
    // Only a part lies over a person's own mask of its parent.
    expect([await shownOn(0), await shownOn(9)]).toEqual([parent ? 2 : 1, 2]);
    await tab.studio.deleteObject(2);
    expect([await shownOn(9), tab.lane(1)]).toEqual([1, 'R' + 'P'.repeat(19)]);
  });

  test('a stroke across a neighbour that is erased again leaves the neighbour whole', async () => {
    const tab = await tracked([JEANS]);
    const before = await tab.studio.labels(8);
    await tab.paint(8, 2, square(0, 50, 40));
    expect(await tab.studio.objectAt(8, { x: 20, y: 60 })).toBe(2);
    await tab.paint(8, 2, square(0, 50, 40), true);
    expect([await tab.studio.labels(8), tab.lane(1)]).toEqual([before, 'R' + 'P'.repeat(19)]);
  });

  test('an object that lost its pixels to a rival is tracked again where that one is marked absent', async () => {
    const tab = await startJoined();
    await tab.mark(0, 1, JEANS, SHIRT);
    await tab.mark(7, 2, SHIRT);
    await tab.propagate();
    expect([await tab.thingsOn(10, 1), await tab.thingsOn(10, 2)]).toEqual(['js', '-']);
    await tab.studio.edit(10, 1, { kind: 'absent' });
    expect(tab.lane(2)).toBe('PPPPPPPRPPSPPPPPPPPP');
  });

  test('an import leaves the other objects whole, and keeps an id that no palette holds', async () => {
    const tab = await tracked([JEANS, SHIRT]);
    const data = Uint16Array.from((await tab.studio.labels(3)).data, (id, i) => (id && i < 128 * 40 ? 65_535 : 0));
    const blob = new Blob([encodeIndexedPng({ width: 128, height: 128, data })]);
    await tab.importMasks([{ path: '1003.png', blob }]);
    await tab.propagate();
    expect([await tab.things(1), await tab.things(65_535)]).toEqual(['js×20', 's×20']);
    expect((await tab.studio.labels(9)).data[20 * 128 + 20]).toBe(65_535);
    const before = await tab.contents();
    await expect(tab.importMasks([{ path: '1003.png', blob }], true, { 65_535: 65_536 })).rejects.toThrow('1 to 65535');
    expect(await tab.contents()).toEqual(before);
  });
});

describe('everything goes by object', () => {
  test('a new object leaves the clip unfinished until it is tracked, in a backup too', async () => {
    const tab = await tracked([JEANS], 4);
    await tab.mark(1, 2, DOG);
    const unfinished = [{ object: 2, untracked: [0, 2, 3], stale: [] }];
    expect(await tab.studio.unfinished()).toEqual(unfinished);
    await tab.studio.createProject(job, [{ path: 'a.maskreel', blob: (await tab.download('project')).blob }]);
    expect(await tab.studio.unfinished()).toEqual(unfinished);
    await tab.propagate();
    expect([await tab.studio.unfinished(), tab.temper.tracked.flatMap(([, things]) => things)]).toEqual([
      [],
      [DOG, DOG, DOG],
    ]);
  });

  test('one object’s reference is removed without the others’, and an object with none is said to need one', async () => {
    const tab = await startJoined(4);
    await tab.mark(0, 1, JEANS);
    await tab.mark(0, 2, DOG);
    await tab.propagate();
    await tab.studio.updateObject(2, { locked: true });
    await expect(tab.studio.removeReference(0, [2])).rejects.toThrow('locked');
    await tab.studio.removeReference(0);
    expect([tab.lane(1), tab.lane(2)]).toEqual(['SSSS', 'RPPP']);
    expect(await tab.studio.unfinished()).toMatchObject([{ object: 1, obstacle: 'no-reference' }]);
  });

  test('saving references does not make an object absent that is only lost', async () => {
    const tab = await startJoined(
      4,
      without(DOG, (frame) => frame === 2),
    );
    await tab.mark(0, 1, JEANS);
    await tab.mark(0, 2, DOG);
    await tab.propagate();
    await tab.studio.saveReference(2);
    expect([tab.lane(1), tab.lane(2)]).toEqual(['RSRS', 'RPPP']);
    await expect(tab.studio.saveReference(2, [2])).rejects.toThrow('mark it absent');
  });

  test('a frame is suggested for the object that is doubtful there, though it is another’s reference', async () => {
    const tab = await startJoined();
    tab.temper.iou = (frame, [thing]) => (frame === 12 && thing === DOG ? 0.61 : 0.99);
    await tab.mark(12, 1, JEANS);
    await tab.mark(0, 2, DOG);
    await tab.propagate();
    expect(await tab.studio.suggest(job, { count: 1 })).toEqual([12]);
    expect((await tab.state()).suggestions).toEqual([{ frame: 12, object: 2 }]);
    await tab.studio.saveReference(12, [2]);
    expect((await tab.state()).suggestions).toEqual([]);
    await tab.studio.undo();
    expect((await tab.state()).suggestions).toHaveLength(1);
  });
});

describe('every action is one undo step', () => {
  test('undoing a stroke that was made during a run takes back the stroke alone', async () => {
    const tab = await startJoined();
    await tab.mark(0, 1, JEANS);
    await tab.mark(0, 2, DOG);
    tab.hooks.afterFrame = (frame) => frame === 2 && tab.paint(9, 2, square(60, 100));
    await tab.propagate();
    await tab.studio.undo();
    expect([tab.lane(1), tab.lane(2)]).toEqual(['R' + 'P'.repeat(19), 'RPPPPPPPP.PPPPPPPPPP']);
  });

  test('adding, renaming and trimming are steps of their own, and hiding is none', async () => {
    const { studio, lane, state } = await tracked([JEANS], 4);
    const before = await state();
    await studio.addObject();
    await studio.updateObject(1, { name: 'Jeans' });
    await studio.updateSettings({ trim: { first: 1, last: 2 } });
    await studio.updateObject(1, { hidden: true });
    const names = [];
    for (let step = 0; step < 3; step++) names.push((await state()).undo, void (await studio.undo()));
    expect(names.filter(Boolean)).toEqual(['Trim', 'Rename object', 'Add object']);
    const [first, second] = before.objects;
    expect(await state()).toEqual({ ...before, objects: [{ ...first, hidden: true }, second], redo: 'Add object' });
    expect(lane(1)).toBe('RPPP');
  });

  test('a first mark and the object that it makes are one step', async () => {
    const { studio, paint, state } = await startJoined(2);
    await paint(0, await studio.addObject({ forMark: true }), square(4, 4));
    await studio.undo();
    expect(await state()).toMatchObject({ objects: [{ id: 1 }, { id: 2 }], redo: 'Polygon' });
  });
});

test('with mirroring, an object that one of the two trackers loses is kept, and is doubtful', async () => {
  const tab = await startJoined(4);
  await tab.studio.updateSettings({ mirror: true });
  // The mirrored tracker is the second to be asked about a frame.
  tab.temper.misses = (frame) => frame === 2 && tab.temper.tracked.filter(([at]) => at === 2).length > 1;
  await tab.mark(0, 1, DOG);
  await tab.propagate();
  expect([await tab.things(1), tab.shown.at(2)[1].quality < 0.7]).toEqual(['d×4', true]);
});

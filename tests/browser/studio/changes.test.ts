import { describe, expect, test } from 'vitest';
import { square, startProject } from './harness.ts';

/** A tracked clip with a correction on frame 5. From here on, the tracker leaves frames 1, 2 and 7 alone. */
async function corrected() {
  const tab = await startProject();
  await tab.paint(0, 1, square(10, 2));
  await tab.propagate();
  await tab.paint(5, 1, square(10, 20));
  tab.engine.unchanged = [1, 2, 7];
  return { ...tab, changes: () => tab.engine.requests.at(-1).changes };
}

describe('a run after a correction', () => {
  test('starts from it, keeps the masks that it does not reach, and is one undo step', async () => {
    const { propagate, changes, lane, box, studio } = await corrected();
    const before = await box(7, 1);
    await propagate();
    expect([changes(), lane(1), await box(7, 1)]).toEqual([{ corrected: [5], doubtful: [] }, 'RPPPPRPP', before]);
    await studio.undo();
    expect(lane(1)).toBe('RSSSSESS');
  });

  test('does not start from the corrections that an earlier run has followed', async () => {
    const { propagate, changes, paint } = await corrected();
    await propagate();
    await paint(3, 1, square(30, 20));
    await propagate();
    expect(changes().corrected).toEqual([3]);
  });

  test('leaves masks stale while it is paused, and carries on in the same way', async () => {
    const { propagateUntil, propagate, changes, lane, engine } = await corrected();
    await propagateUntil(4);
    expect(lane(1)).toBe('RSSPSRSS');
    engine.beforeFrame = () => {};
    await propagate({ resume: true });
    expect([changes()?.corrected, lane(1)]).toEqual([[5], 'RPPPPRPP']);
  });

  test('tries the first frame of each stretch on which the object was lost', async () => {
    const { paint, propagate, engine } = await startProject();
    await paint(0, 1, square(10, 2));
    await paint(5, 1, square(42, 26));
    engine.lost = [2, 3, 7];
    await propagate();
    await paint(0, 1, square(12, 2));
    await propagate();
    expect(engine.requests.at(-1).changes).toEqual({ corrected: [0], doubtful: [2, 7] });
  });

  test.each([
    ['that is asked for', async () => ({ everyFrame: true })],
    ['the quality has changed', async ({ studio }) => void (await studio.updateSettings({ quality: 'best' }))],
    ['there is a new object', ({ paint }) => paint(0, 2, square(30, 20))],
    ['a reference was removed', async ({ studio }) => (await studio.saveReference(5), studio.removeReference(0))],
    ['the correction lies outside the range', async () => ({ range: { first: 0, last: 3 } })],
  ])('tracks every frame if %s', async (_, prepare) => {
    const tab = await corrected();
    await tab.propagate((await prepare(tab)) ?? {});
    expect(tab.changes()).toBeUndefined();
  });
});

describe('an object that is new on a frame', () => {
  const click = { kind: 'click', at: { x: 16, y: 13 }, positive: true } as const;

  test('leaves other objects their pixels and says whose they are, until it is asked to take them', async () => {
    const { paint, studio, state, box } = await startProject();
    await paint(0, 1, square(10, 10));
    await studio.prompt(0, 2, click);
    const labelAt = async (x: number) => (await studio.labels(0)).data[13 * 48 + x];
    expect([await labelAt(15), await labelAt(16), await box(0, 1)]).toEqual([1, 2, square(10, 10)]);
    expect((await state()).interaction.withheld).toEqual([1]);
    await studio.prompt(0, 2, { ...click, take: true });
    expect(await labelAt(15)).toBe(2);
    expect((await state()).interaction).toMatchObject({ prompts: [{ take: true }], withheld: [] });
    await studio.undo();
    expect([await labelAt(15), (await state()).interaction.withheld]).toEqual([1, [1]]);
  });

  test('has its first click replaced by the same click with an extent, which must be a known one', async () => {
    const { studio, engine } = await startProject();
    await studio.prompt(0, 1, click);
    await studio.prompt(0, 1, { ...click, extent: 'part' });
    expect(engine.interactions.at(-1).prompts).toEqual([{ ...click, extent: 'part' }]);
    await expect(studio.prompt(0, 1, { ...click, extent: 'all' })).rejects.toThrow('one of part, object, whole');
  });
});

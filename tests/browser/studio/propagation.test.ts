import { describe, expect, test } from 'vitest';
import { Job, type Progress } from '../../../src/base/job.ts';
import { GAUGES } from './fake-engine.ts';
import { job, square, startProject } from './harness.ts';

describe('propagation', () => {
  test('one painted frame gives a mask on every frame, and becomes a reference', async () => {
    const { paint, propagate, lane, box, studio } = await startProject();
    await paint(2, 1, square(10, 10));
    expect(await propagate()).toEqual({ finished: true });
    expect(lane(1)).toBe('PPRPPPPP');
    expect(await box(7, 1)).toEqual(square(15, 10));
    expect((await studio.snapshot()).frames[0]).toEqual([0, { 1: { state: 'predicted', area: 36, quality: 0.75 } }]);
  });

  test('with no mask it says so, without loading a model', async () => {
    const { propagate, engine, studio } = await startProject();
    await studio.edit(0, 1, { kind: 'absent' });
    await expect(propagate()).rejects.toMatchObject({ code: 'input', message: expect.stringContaining('no mask') });
    expect(engine.backends).toEqual([]);
  });

  test('objects labelled on different frames are each tracked through the other’s reference', async () => {
    const { paint, propagate, lane, box } = await startProject();
    await paint(0, 1, square(10, 10));
    await paint(4, 2, square(18, 10));
    await propagate();
    expect([lane(1), lane(2)]).toEqual(['RPPPPPPP', 'PPPPRPPP']);
    expect(await box(4, 2)).toEqual(square(18, 10));
    expect(await box(4, 1)).toEqual({ x: 14, y: 10, width: 4, height: 6 });
  });

  test('an object added later leaves the others’ references and predictions as they were', async () => {
    const { paint, propagate, lane, engine } = await startProject();
    await paint(0, 1, square(10, 2));
    await propagate();
    await paint(0, 2, square(10, 20));
    expect(lane(1)).toBe('RPPPPPPP');
    await propagate();
    await paint(5, 2, square(30, 20));
    await propagate();
    const [first, ...later] = engine.sweeps;
    expect(later.flatMap(({ passes }) => passes).filter(({ object }) => object === 1)).toEqual([]);
    expect(later.at(-1).references).toMatchObject([
      first.references[0],
      { frame: 0, object: 2 },
      { frame: 5, object: 2 },
    ]);
  });

  test('a second mask of an object is another reference of it, and changing one changes its key', async () => {
    const { paint, propagate, lane, engine, box } = await startProject();
    await paint(0, 1, square(10, 2));
    await paint(6, 1, square(10, 20));
    await propagate();
    await paint(6, 1, square(12, 20));
    expect(lane(1)).toBe('RSSSSSRS');
    await propagate();
    const [before, after] = [engine.sweeps[0], engine.sweeps.at(-1)].map(({ references }) =>
      references.map(({ key }) => key),
    );
    expect([after[0] === before[0], after[1] === before[1]]).toEqual([true, false]);
    expect(await box(7, 1)).toEqual({ x: 11, y: 20, width: 8, height: 6 });
  });

  test('absence is a reference with no pixels, and is not the same as unlabelled', async () => {
    const { studio, paint, propagate, lane, box, engine } = await startProject();
    await paint(0, 1, square(10, 10));
    await studio.edit(6, 1, { kind: 'absent' });
    await propagate();
    expect(lane(1)).toBe('RPPPPPAP');
    expect(engine.sweeps[0].references.map(({ frame }) => frame)).toEqual([0, 6]);
    expect(await box(7, 1)).toBeUndefined();
    await studio.removeReference(6);
    expect(lane(1)).toBe('RSSSSS.S');
  });

  test('a correction keeps old results as stale, and a range replaces only its own', async () => {
    const { paint, propagate, lane, box, engine } = await startProject();
    await paint(0, 1, square(10, 10));
    await paint(0, 2, square(10, 20));
    await propagate();
    await paint(3, 1, square(30, 2));
    expect([lane(1), lane(2)]).toEqual(['RSSESSSS', 'RPPPPPPP']);
    expect(await box(7, 1)).toEqual(square(17, 10));
    await propagate({ direction: 'forward', start: 3, range: { first: 0, last: 5 } });
    expect(lane(1)).toBe('RSSRPPSS');
    expect(engine.sweeps[1].passes).toMatchObject([{ object: 1, from: 4, to: 5, seed: { frame: 3 } }]);
    await expect(propagate({ range: { first: 2, last: 8 } })).rejects.toThrow('from 0 to 7');
  });

  test('a locked object keeps its predicted pixels while another is tracked across them', async () => {
    const { studio, paint, propagate, box } = await startProject();
    await paint(0, 1, square(10, 10));
    await propagate();
    await studio.updateObject(1, { locked: true });
    await paint(7, 2, square(30, 10));
    await paint(0, 2, square(2, 10));
    await studio.edit(0, 2, { kind: 'clear' });
    await paint(1, 2, square(6, 10, 14));
    await propagate();
    expect(await box(2, 1)).toEqual(square(12, 10));
    expect((await box(2, 2))?.width).toBe(14);
  });

  test('what a person paints or deletes during a run is not overwritten by it', async () => {
    const { studio, engine, paint, propagate, lane, box } = await startProject();
    await paint(0, 1, square(10, 2));
    await paint(0, 2, square(10, 20));
    engine.beforeFrame = (frame) => frame === 3 && Promise.all([paint(5, 1, square(30, 2)), studio.deleteObject(2)]);
    await propagate();
    expect([lane(1), lane(2)]).toEqual(['RSSSSESS', '........']);
    expect(await box(5, 1)).toEqual(square(30, 2));
  });

  test.each(['full', 'forward', 'backward'] as const)(
    'a paused %s run resumes where it stopped, as one undo step',
    async (direction) => {
      const { studio, engine, paint, propagateUntil, lane, state } = await startProject();
      const start = direction === 'backward' ? 7 : 0;
      await paint(start, 1, square(10, 10));
      expect(await propagateUntil(4, { direction, start })).toEqual({ finished: false });
      expect(lane(1)).toBe(start ? '.....PPR' : 'RPPP....');
      const reports: Progress[] = [];
      const resumed = new Job(undefined, (progress) => reports.push(progress));
      expect(await studio.propagate(resumed, { ...(await state()).paused!, resume: true })).toEqual({ finished: true });
      expect(engine.tracked).toEqual(start ? [6, 5, 4, 3, 2, 1, 0] : [1, 2, 3, 4, 5, 6, 7]);
      expect(reports[0]).toMatchObject({ done: start ? 3 : 4, total: 8 });
      expect((await state()).paused).toBeUndefined();
      await studio.undo();
      expect(lane(1)).toBe(start ? '.......E' : 'E.......');
    },
  );

  test('a run that began on a prediction does not go back to it on resuming', async () => {
    const { engine, paint, propagate, propagateUntil } = await startProject();
    await paint(0, 1, square(10, 10));
    await propagate({ range: { first: 0, last: 2 } });
    await propagateUntil(5, { direction: 'forward', start: 2 });
    await propagate({ resume: true });
    expect(engine.sweeps.slice(2)).toMatchObject([{ step: 1, passes: [{ from: 5, to: 7, seed: { frame: 4 } }] }]);
  });

  test('a run that is resumed with a range keeps to it', async () => {
    const { paint, propagate, propagateUntil, lane, engine } = await startProject();
    await paint(0, 1, square(10, 10));
    await propagateUntil(2);
    engine.beforeFrame = () => {};
    await propagate({ resume: true, range: { first: 0, last: 4 } });
    expect(lane(1)).toBe('RPPPP...');
  });

  test('other tracking settings have every frame tracked again', async () => {
    const { studio, paint, propagate, engine } = await startProject();
    await paint(0, 1, square(10, 10));
    await propagate();
    await studio.updateSettings({ quality: 'best' });
    await propagate();
    expect(engine.tracked).toEqual([1, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4, 5, 6, 7]);
  });

  test('pausing while the model loads returns at once, and changes nothing', async () => {
    const { studio, engine, paint, lane } = await startProject();
    await paint(0, 1, square(10, 10));
    const stop = new AbortController();
    engine.whileLoading = () => new Promise(() => stop.abort());
    expect(await studio.propagate(new Job(stop.signal), { direction: 'full' })).toEqual({ finished: false });
    expect(lane(1)).toBe('E.......');
  });
});

describe('around the tracker', () => {
  test('suggestions are kept until their frame becomes a reference', async () => {
    const { studio, engine, paint, propagate, state } = await startProject();
    await expect(studio.suggest(job, {})).rejects.toThrow('need a reference');
    await paint(0, 1, square(10, 10));
    await propagate();
    expect(await studio.suggest(job, { count: 2, rule: 'difference' })).toEqual([5, 3]);
    const [[chosen, others, settings]] = engine.suggestions;
    expect([chosen, others].map((some) => some.map(({ frame }) => frame))).toEqual([[0], [1, 2, 3, 4, 5, 6, 7]]);
    expect(settings).toEqual({ count: 2, maskWeight: 0.5, smallestMask: 0.25 });
    await studio.saveReference(5);
    expect((await state()).suggestions).toEqual([{ frame: 3 }]);
  });

  test('XMem++’s rule keeps to the trim', async () => {
    const { studio, engine, paint, propagate } = await startProject();
    await paint(0, 1, square(10, 10));
    await propagate();
    await studio.updateSettings({ trim: { first: 3, last: 5 } });
    await studio.suggest(job, { rule: 'difference' });
    expect(engine.suggestions[0][1].map(({ frame }) => frame)).toEqual([3, 4, 5]);
  });

  test('by default suggestions come from the stored qualities, and bad options are named', async () => {
    const { studio, engine, paint, propagate } = await startProject();
    await paint(0, 1, square(10, 10));
    await propagate();
    const frames = await studio.suggest(job, { count: 2 });
    expect(new Set([0, ...frames]).size).toBe(3);
    expect(engine.suggestions).toEqual([]);
    await expect(studio.suggest(job, { maskWeight: 2 })).rejects.toThrow('maskWeight');
  });

  test('features are fetched ahead while idle, and not during a run', async () => {
    const { engine, paint, propagate, studio, events } = await startProject({ prefetch: true });
    await expect.poll(() => engine.prefetching, { timeout: 60_000 }).toBe(true);
    await paint(0, 1, square(10, 10));
    const during: boolean[] = [];
    engine.beforeFrame = () => during.push(engine.prefetching);
    await propagate();
    expect(new Set(during)).toEqual(new Set([false]));
    await expect.poll(() => engine.prefetching, { timeout: 60_000 }).toBe(true);
    await studio.clearMemory();
    expect(events.at(-1)).toEqual({ kind: 'memory', gauges: GAUGES });
    expect(engine.settings).toHaveLength(1);
  });

  test('a model is known by its SHA-256, and once it is deleted the engine is given no file', async () => {
    const { studio, engine, state } = await startProject();
    const blob = new Blob(['weights']);
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', await blob.bytes()));
    const id = Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
    await studio.addModel(job, { path: 'saves/XMem.pth', blob });
    await expect(studio.addModel(job, { path: 'cat.pth', blob: new Blob(['meow']) })).rejects.toThrow('cat.pth');
    expect(await studio.listModels()).toEqual([{ id, name: 'XMem.pth', network: 'XMem', role: 'tracker', bytes: 7 }]);
    await studio.updateSettings({ tracker: id });
    await studio.loadEngine(job);
    expect(await engine.settings.at(-1).tracker.blob.text()).toBe('weights');
    await studio.deleteModel(id);
    expect((await state()).settings.tracker).toBeUndefined();
    expect(await studio.listModels()).toEqual([]);
    await studio.loadEngine(job);
    expect(engine.settings.map(({ tracker }) => tracker?.id)).toEqual([id, undefined]);
  });
});

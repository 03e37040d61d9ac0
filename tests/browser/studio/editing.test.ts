import { describe, expect, test } from 'vitest';
import type { RenderRequest } from '../../../src/studio/contract.ts';
import { frameFiles, job, pixelOf, SIZE, square, startProject } from './harness.ts';

const click = (x: number, y: number, positive = true) => ({ kind: 'click', at: { x, y }, positive }) as const;

describe('drawing', () => {
  test('the brush and eraser work without starting the engine', async () => {
    const { studio, engine, box, lane } = await startProject();
    const points = [
      { x: 10, y: 10 },
      { x: 20, y: 10 },
    ];
    await studio.edit(2, 1, { kind: 'stroke', points, radius: 2, erase: false });
    expect(await box(2, 1)).toEqual({ x: 8, y: 8, width: 14, height: 4 });
    await studio.edit(2, 1, { kind: 'stroke', points: [{ x: 20, y: 10 }], radius: 5, erase: true });
    expect((await box(2, 1))?.width).toBe(7);
    expect(lane(1)).toBe('..E.....');
    expect(engine.backends).toEqual([]);
  });

  test('the brush does not wait for a click on another mask whose model is still loading', async () => {
    const { studio, engine, paint, box } = await startProject();
    const loading = Promise.withResolvers<void>();
    engine.whileLoading = () => loading.promise;
    const clicked = studio.prompt(0, 2, click(30, 20));
    await paint(0, 1, square(2, 2));
    expect(await box(0, 1)).toEqual(square(2, 2));
    loading.resolve();
    await clicked;
    expect(await box(0, 2)).toEqual(square(28, 18, 4));
  });

  test('a stroke lies over other objects, and cuts none, hidden or locked', async () => {
    const { studio, paint, box, wholeBox } = await startProject();
    await paint(0, 1, square(10, 10));
    await studio.updateObject(1, { hidden: true });
    await paint(0, 2, square(14, 10));
    expect((await box(0, 1))?.width).toBe(4);
    await studio.updateObject(1, { locked: true });
    await paint(0, 2, square(8, 10));
    expect([await wholeBox(0, 1), await box(0, 1)]).toEqual([square(10, 10), square(10, 10)]);
    await expect(paint(0, 1, square(0, 0))).rejects.toThrow('“Object 1” is locked');
    await expect(studio.deleteObject(1)).rejects.toThrow('locked');
  });

  test('filling holes spares an object that shows through', async () => {
    const { studio, paint, box } = await startProject();
    await paint(0, 1, square(4, 4, 24));
    await paint(0, 1, square(8, 8, 2), true);
    await paint(0, 1, square(16, 16, 2), true);
    await paint(0, 2, square(16, 16, 2));
    await studio.edit(0, 1, { kind: 'fill-holes' });
    expect(await studio.objectAt(0, { x: 8.5, y: 8.5 })).toBe(1);
    expect(await box(0, 2)).toEqual(square(16, 16, 2));
  });

  test('a stroke that changes nothing is no undo step and labels nothing', async () => {
    const { paint, state, lane } = await startProject();
    await paint(0, 1, square(4, 4), true);
    expect((await state()).undo).toBe('Add object');
    expect(lane(1)).toBe('........');
  });

  test('requests for what does not exist are refused by name', async () => {
    const { studio, paint } = await startProject();
    await expect(paint(8, 1, square(0, 0))).rejects.toThrow('no frame 8');
    await expect(paint(0, 9, square(0, 0))).rejects.toThrow('no object 9');
    await expect(paint(0, 1, square(NaN, 0))).rejects.toThrow('finite');
    await expect(studio.updateSettings({ scales: [] })).rejects.toThrow('scales');
    await expect(studio.saveReference(3)).rejects.toThrow('Frame 3 has no mask');
  });
});

describe('objects', () => {
  test('deleting an object renumbers nothing, and its id is not given out while undo can bring it back', async () => {
    const { studio, paint, box, state } = await startProject();
    await paint(0, 1, square(2, 2));
    await paint(0, 2, square(20, 2));
    await studio.deleteObject(1);
    expect(await box(0, 1)).toBeUndefined();
    expect(await box(0, 2)).toEqual(square(20, 2));
    expect(await studio.addObject()).toBe(3);
    await studio.undo();
    await studio.undo();
    expect((await state()).objects.map(({ id }) => id)).toEqual([1, 2]);
    expect(await box(0, 1)).toEqual(square(2, 2));
  });

  test('an object cannot be a part of itself or of its own part, and outlives its parent', async () => {
    const { studio, state } = await startProject();
    await studio.updateObject(2, { parent: 1 });
    const part = await studio.addObject({ parent: 2 });
    await expect(studio.updateObject(1, { parent: 1 })).rejects.toThrow('part of itself');
    await expect(studio.updateObject(1, { parent: part })).rejects.toThrow('its own part');
    await expect(studio.updateObject(1, { parent: 9 })).rejects.toThrow('no object 9');
    await studio.deleteObject(2);
    expect((await state()).objects[1]).toMatchObject({ id: part, parent: 1 });
    await studio.undo();
    expect((await state()).objects[2]).toMatchObject({ id: part, parent: 2 });
  });
});

describe('an object that is new on a frame', () => {
  const beside = { kind: 'click', at: { x: 16, y: 13 }, positive: true } as const;

  test('leaves other objects their pixels and says whose they are, until it is asked to take them', async () => {
    const { paint, studio, state, box } = await startProject();
    await paint(0, 1, square(10, 10));
    await studio.prompt(0, 2, beside);
    const labelAt = async (x: number) => (await studio.labels(0)).data[13 * 48 + x];
    expect([await labelAt(15), await labelAt(16), await box(0, 1)]).toEqual([1, 2, square(10, 10)]);
    expect((await state()).interaction.withheld).toEqual([1]);
    await studio.prompt(0, 2, { ...beside, take: true });
    expect(await labelAt(15)).toBe(2);
    expect((await state()).interaction).toMatchObject({ prompts: [{ take: true }], withheld: [] });
    await studio.undo();
    expect([await labelAt(15), (await state()).interaction.withheld]).toEqual([1, [1]]);
  });

  test('has its first click replaced by the same click with an extent, which must be a known one', async () => {
    const { studio, engine } = await startProject();
    await studio.prompt(0, 1, beside);
    await studio.prompt(0, 1, { ...beside, extent: 'part' });
    expect(engine.interactions.at(-1).prompts).toEqual([{ ...beside, extent: 'part' }]);
    await expect(studio.prompt(0, 1, { ...beside, extent: 'all' })).rejects.toThrow('one of part, object, whole');
  });
});

describe('clicks', () => {
  test('undoing a click takes its prompt back, and the interaction goes on', async () => {
    const { studio, engine, state, box } = await startProject();
    await studio.prompt(0, 1, click(10, 10));
    await studio.prompt(0, 1, click(30, 10));
    await studio.undo();
    expect((await state()).interaction?.prompts).toEqual([click(10, 10)]);
    await studio.prompt(0, 1, click(10, 20));
    expect(engine.interactions.at(-1)?.prompts).toEqual([click(10, 10), click(10, 20)]);
    expect(new Set(engine.interactions.map(({ interaction }) => interaction)).size).toBe(1);
    expect(await box(0, 1)).toEqual({ x: 8, y: 8, width: 4, height: 14 });
  });

  test('a click after a stroke starts afresh from the stroke', async () => {
    const { studio, paint, box, state } = await startProject();
    await Promise.all([studio.loadEngine(job), studio.prompt(0, 1, click(10, 10))]);
    await Promise.all([
      studio.prompt(0, 1, click(12, 10)),
      paint(0, 1, square(30, 8)),
      studio.prompt(0, 1, click(10, 20)),
    ]);
    expect((await state()).interaction?.prompts).toEqual([click(10, 20)]);
    expect(await box(0, 1)).toEqual({ x: 8, y: 8, width: 28, height: 14 });
  });

  test('pixels that a click took from another object return when a later click lets them go', async () => {
    const { studio, paint } = await startProject();
    await paint(0, 2, square(6, 6, 10));
    await studio.prompt(0, 1, { ...click(10, 10), take: true });
    expect(await studio.objectAt(0, { x: 10, y: 10 })).toBe(1);
    await studio.prompt(0, 1, click(10, 10, false));
    expect(await studio.objectAt(0, { x: 10, y: 10 })).toBe(2);
  });

  test('boxes become named objects with references, in one undo step', async () => {
    const { studio, state, lane } = await startProject();
    const boxed = [10, 30].map((x) => ({ category: 'car', frame: 2, box: square(x, 10, 3) }));
    expect(await studio.addBoxedObjects(job, boxed)).toEqual([3, 4]);
    expect([lane(3), lane(4)]).toEqual(['..R.....', '..R.....']);
    expect((await state()).objects[3]).toMatchObject({ name: 'Car 2', category: 'car' });
    await studio.undo();
    expect((await state()).objects).toHaveLength(2);
  });
});

describe('rendering', () => {
  const davis = { mode: 'davis', opacity: 0.5 } as const;

  test('a cropped view shows the mask in its place, and leaves hidden objects out', async () => {
    const { studio, paint } = await startProject();
    await paint(4, 1, square(10, 10));
    const request: RenderRequest = { frame: 4, view: davis, crop: square(8, 8, 16), size: { width: 8, height: 8 } };
    const picture = await studio.render(request);
    expect(pixelOf(picture, 2, 2)).toEqual([148, 52, 52, 255]);
    expect(pixelOf(picture, 6, 6)).toEqual([104, 104, 104, 255]);
    await studio.updateObject(1, { hidden: true });
    expect(pixelOf(await studio.render(request), 2, 2)).toEqual([104, 104, 104, 255]);
  });

  test('while scrubbing, only the newest request of a viewer is drawn', async () => {
    const { studio } = await startProject();
    const results = await Promise.allSettled(
      [1, 2, 3].map((frame) => studio.render({ frame, size: SIZE, viewer: 'a' })),
    );
    const seen = results.map((one) => (one.status === 'fulfilled' ? pixelOf(one.value, 0, 0)[0] : one.reason.name));
    expect(seen).toEqual(['AbortError', 'AbortError', 103]);
  });

  test('mattes have the tracker’s soft edges until a person edits the mask', async () => {
    const { studio, paint, propagate } = await startProject();
    const opacity = async () =>
      pixelOf(await studio.render({ frame: 1, size: SIZE, view: { mode: 'matte', opacity: 0.5 } }), 13, 13)[0];
    await paint(0, 1, square(10, 10));
    await propagate();
    expect(await opacity()).toBe(Math.round(255 / (1 + Math.exp(-2))));
    await paint(1, 1, square(30, 20));
    expect(await opacity()).toBe(255);
  });

  test('the layer lies behind the targets, and returns with the project', async () => {
    const { studio, paint, id } = await startProject();
    await paint(0, 1, square(10, 10));
    await studio.setLayer(frameFiles(60)[59]);
    await expect(studio.setLayer({ path: 'notes.png', blob: new Blob(['text']) })).rejects.toThrow('notes.png');
    await studio.closeProject();
    expect((await studio.openProject(id)).state.layer).toBe('1060.png');
    const picture = await studio.render({ frame: 0, size: SIZE, view: { mode: 'layered', opacity: 0.5 } });
    expect([pixelOf(picture, 12, 12)[0], pixelOf(picture, 30, 20)[0]]).toEqual([100, 159]);
  });
});

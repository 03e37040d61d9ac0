import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { MAX_STEPS } from '../../../src/workspace/history.ts';
import { frameFiles, job, maskFile, square, startProject, startTab, storedRecords } from './harness.ts';

/** Every stored mask is pointed to, every pointer has its mask, and the project's size is theirs. */
async function expectNoLeaks(database: string) {
  const stores = ['frames', 'history', 'masks', 'projects'];
  const [frames, history, masks, [project]] = await Promise.all(stores.map((name) => storedRecords(database, name)));
  const remembered = history.flatMap(({ others }) => Object.values(others).map(({ entry }) => entry));
  const pointers = [...frames.flatMap(({ entries }) => Object.values(entries)), ...remembered].filter(
    (one) => one?.key,
  );
  const bytes = new Map<number, number>(pointers.map(({ key, bytes }) => [key, bytes]));
  expect(masks).toHaveLength(bytes.size);
  expect(project.maskBytes).toBe([...bytes.values()].reduce((sum, size) => sum + size, 0));
}

test('each kind of change is one step, which undo and redo take exactly, after a reopening too', async () => {
  const { studio, paint, propagate, importMasks, contents, state, id } = await startProject();
  const steps: [string, () => Promise<unknown>][] = [
    ['Polygon', () => paint(0, 1, square(10, 10))],
    ['Brush stroke', () => studio.edit(0, 2, { kind: 'stroke', points: [{ x: 15, y: 15 }], radius: 3, erase: false })],
    ['Click', () => studio.prompt(0, 1, { kind: 'click', at: { x: 30, y: 5 }, positive: true })],
    ['Propagation', () => propagate()],
    ['Import masks', () => importMasks([maskFile('1003.png', { 5: square(12, 12) })])],
    ['Save reference', () => studio.saveReference(4)],
    ['Remove reference', () => studio.removeReference(0, [1])],
    ['Mark absent', () => studio.edit(6, 2, { kind: 'absent' })],
    ['Propagation', () => propagate()],
    ['Clear mask', () => studio.edit(7, 1, { kind: 'clear' })],
    ['Approve', () => studio.setApproval(1, { first: 1, last: 3 }, true)],
    ['Add object', () => studio.addObject()],
    ['Rename object', () => studio.updateObject(1, { name: 'Zoë' })],
    ['Delete object', () => studio.deleteObject(2)],
  ];
  const versions = [await contents()];
  for (const [name, step] of steps) {
    await step();
    expect((await state()).undo).toBe(name);
    versions.push(await contents());
    expect(versions.at(-1)).not.toEqual(versions.at(-2));
  }
  await studio.closeProject();
  await studio.openProject(id);
  for (const version of versions.slice(0, -1).reverse()) {
    await studio.undo();
    expect(await contents()).toEqual(version);
  }
  for (const version of versions.slice(1)) {
    await studio.redo();
    expect(await contents()).toEqual(version);
  }
});

test('undoing an edit makes the predictions fresh again, and names the frame to show', async () => {
  const { studio, paint, propagate, lane } = await startProject();
  await paint(0, 1, square(10, 10));
  await propagate();
  await paint(3, 1, square(30, 2));
  expect(await studio.undo()).toEqual({ frame: 3 });
  expect(lane(1)).toBe('RPPPPPPP');
});

test('a stroke made during a run is undone before the run, and leaks nothing', async () => {
  const { studio, engine, paint, propagate, lane, database } = await startProject();
  await paint(0, 1, square(10, 10));
  engine.beforeFrame = (frame) => frame === 3 && paint(5, 2, square(30, 20));
  await propagate();
  expect([lane(1), lane(2)]).toEqual(['RPPPPPPP', '.....E..']);
  await studio.undo();
  expect(lane(2)).toBe('........');
  await studio.undo();
  expect(lane(1)).toBe('E.......');
  await paint(0, 1, square(2, 2));
  await expectNoLeaks(database);
});

test('undo during a run pauses it and takes it back', async () => {
  const { studio, engine, paint, propagate, lane } = await startProject();
  await paint(0, 1, square(10, 10));
  let undone: Promise<unknown> | undefined;
  engine.beforeFrame = (frame) => void (frame === 3 && (undone = studio.undo()));
  expect(await propagate()).toEqual({ finished: false });
  await undone;
  expect(lane(1)).toBe('E.......');
});

test('making a long run stale writes as many records as a first stroke does', async () => {
  const { studio, paint, propagate, lane } = await startTab();
  await studio.createProject(job, frameFiles(40));
  await studio.addObject();
  const put = vi.spyOn(IDBObjectStore.prototype, 'put');
  await paint(0, 1, square(1, 10));
  const first = put.mock.calls.length;
  await propagate();
  put.mockClear();
  await paint(0, 1, square(1, 20));
  expect(put).toHaveBeenCalledTimes(first);
  put.mockRestore();
  expect(lane(1, 40)).toBe('R' + 'S'.repeat(39));
});

test('the oldest steps go, with their masks', async () => {
  const { paint, database } = await startProject();
  for (let step = 0; step < MAX_STEPS / 2 + 3; step++)
    await paint(0, 1, square(10, 10), false).then(() => paint(0, 1, square(10, 10, 2), true));
  expect(await storedRecords(database, 'masks')).toHaveLength(MAX_STEPS + 1);
  await expectNoLeaks(database);
});

/** What an action must be refused with, if it lacks the object or the mask that it needs. */
function refusalOf(kind: string, frame: number, id: number, { frames, state }) {
  if (['paint', 'clear'].includes(kind) && !state.objects.some((object) => object.id === id)) return `no object ${id}`;
  const masks = frames.flatMap(([at, byObject]) => Object.values(byObject).map((mask) => ({ at, ...mask })));
  if (kind === 'reference' && !masks.some(({ at, area, state }) => at === frame && (area > 0 || state === 'absent')))
    return 'no mask to make a reference of';
  const isMarked = masks.some(({ area, state }) => area > 0 && ['edited', 'reference'].includes(state));
  if (['run', 'pause', 'resume'].includes(kind) && !isMarked) return /There is no (mask|reference) to propagate/;
}

test('after any run of edits, runs, undos and redos, undo leads back to the start and no mask leaks', async () => {
  const kinds = fc.constantFrom('paint', 'paint', 'clear', 'reference', 'run', 'pause', 'resume', 'undo', 'redo');
  const action = fc.tuple(kinds, fc.nat(7), fc.constantFrom(1, 2), fc.nat(30));
  const property = fc.asyncProperty(fc.array(action, { minLength: 12, maxLength: 20 }), async (actions) => {
    const { studio, paint, propagate, propagateUntil, contents, state, database } = await startProject();
    for (const [kind, frame, id, x] of actions) {
      const act = {
        paint: () => paint(frame, id, square(x, 10)),
        clear: () => studio.edit(frame, id, { kind: 'clear' }),
        reference: () => studio.saveReference(frame),
        run: () => propagate(),
        pause: () => propagateUntil(frame),
        resume: () => propagate({ resume: true }),
        undo: () => studio.undo(),
        redo: () => studio.redo(),
      }[kind];
      const refusal = refusalOf(kind, frame, id, await studio.snapshot());
      await (refusal ? expect(act()).rejects.toThrow(refusal) : act());
    }
    await expectNoLeaks(database);
    while ((await state()).undo) await studio.undo();
    expect(await contents()).toEqual({ frames: [], objects: [], pixels: [] });
  });
  await fc.assert(property, { seed: 7, numRuns: 10 });
});

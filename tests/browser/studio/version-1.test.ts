/** The two fixtures were written by the first release. Every later one must open them: never make them again. */
import { expect, test } from 'vitest';
import databaseText from './fixtures/version-1-database.json?raw';
import projectUrl from './fixtures/version-1.maskreel?url';
import { installDatabase, revive } from './old-databases.ts';
import { job, newDatabaseName, pixelOf, SIZE, square, startTab } from './harness.ts';

async function expectWholeProject({ studio, box }: Awaited<ReturnType<typeof startTab>>) {
  const { state, frames, footage, source } = await studio.snapshot();
  const [model] = await studio.listModels();
  expect(model).toMatchObject({ name: 'XMem.pth', network: 'XMem', role: 'tracker', bytes: 7 });
  expect([source, footage.frameNames]).toEqual(['saved', ['1001', '1002', '1003', '1004', '1005', '1006']]);
  expect(state).toMatchObject({
    name: 'Première prise',
    objects: [
      { id: 1, name: 'Zoë', colour: [10, 20, 30], category: 'person', hidden: false, locked: false },
      { id: 2, name: 'Object 2', colour: [0, 128, 0], hidden: true, locked: true },
    ],
    settings: {
      tracker: model.id,
      quality: 'best',
      memory: { topK: 20 },
      clicks: { zoomIn: false },
      edges: { grow: 1, feather: 0.5 },
    },
    suggestions: [{ frame: 5 }, { frame: 3 }],
    layer: '1060.png',
  });
  expect(frames.map(([frame, summary]) => [frame, summary[1]?.state, summary[2]?.state])).toEqual([
    [0, 'reference', 'reference'],
    [1, 'predicted', 'stale'],
    [2, 'predicted', 'stale'],
    [3, 'predicted', 'edited'],
    [5, 'absent', undefined],
  ]);
  expect(frames[1][1][1]).toEqual({ state: 'predicted', area: 36, quality: 0.75 });
  expect([await box(2, 1), await box(3, 2)]).toEqual([square(12, 2), { x: 13, y: 20, width: 23, height: 6 }]);
  const matte = await studio.render({ frame: 1, size: SIZE, view: { mode: 'matte', opacity: 0.5 } });
  expect(pixelOf(matte, 13, 4)[0]).toBe(225);
  const layered = await studio.render({ frame: 0, size: SIZE, view: { mode: 'layered', opacity: 0.5 } });
  expect([pixelOf(layered, 12, 4)[0], pixelOf(layered, 40, 4)[0]]).toEqual([100, 159]);
}

test('a project file of version 1 opens whole', async () => {
  const tab = await startTab();
  await tab.studio.createProject(job, [{ path: 'old.maskreel', blob: await (await fetch(projectUrl)).blob() }]);
  await expectWholeProject(tab);
});

test('a database of version 1 opens whole, with its paused run and its history', async () => {
  const tab = await startTab(await installDatabase(newDatabaseName(), JSON.parse(databaseText, revive)));
  const { studio, state, box } = tab;
  const [{ id }] = await studio.listProjects();
  const opened = await studio.openProject(id);
  await expectWholeProject(tab);
  expect(opened.state).toMatchObject({ undo: 'Polygon', redo: 'Delete object', paused: { direction: 'full' } });
  await studio.redo();
  expect(await box(2, 1)).toBeUndefined();
  await studio.undo();
  await studio.undo();
  expect(await box(3, 2)).toEqual(square(13, 20));
  while ((await state()).undo) await studio.undo();
  expect((await studio.snapshot()).frames).toEqual([]);
});

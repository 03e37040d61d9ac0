import { expect, test } from 'vitest';
import { openDatabase } from '../../../src/workspace/database.ts';
import type { Draft } from '../../../src/workspace/draft.ts';
import { Workspace } from '../../../src/workspace/workspace.ts';

const FRAMES = 3000;

async function start() {
  const database = await openDatabase(`test-${crypto.randomUUID()}`, () => {});
  const workspace = new Workspace(database);
  const timing = { frameCount: FRAMES, frameNames: [], timestamps: new Float64Array(), duration: 1 };
  const clip = { kind: 'video' as const, name: 'clip', width: 8, height: 8, hasSound: false, ...timing };
  return { database, workspace, store: await workspace.create({ clip, files: [], saved: false }) };
}

async function writeFrames(draft: Draft, count: number, bytes: number, value: number) {
  for (let frame = 0; frame < count; frame++) {
    const pointer = await draft.addPixels({ png: new Uint8Array(bytes).fill(value) });
    const box = { x: 0, y: 0, width: 1, height: 1 };
    draft.setEntry(frame, 1, { state: 'edited', area: 1, revision: draft.tick, box, ...pointer });
  }
}

test('a large change goes to the database as it is made, and leaves nothing there if it fails', async () => {
  const { database, store } = await start();
  const change = store.change({ name: 'Import' }, async (draft) => {
    await writeFrames(draft, 6, 2 ** 20, 1);
    expect(await database.count('masks')).toBeGreaterThan(0);
    throw new Error('The last file is damaged.');
  });
  await expect(change).rejects.toThrow('damaged');
  expect([await database.count('masks'), store.frames(), store.project.maskBytes]).toEqual([0, [], 0]);
});

test('a step over thousands of frames is undone and redone whole', async () => {
  const { store } = await start();
  const valueOn = async (frame: number) =>
    store.entry(frame, 1) && (await store.pixels([store.entry(frame, 1).key]))[0].png[0];
  await store.change({ name: 'Stroke' }, (draft) => writeFrames(draft, 1, 8, 1));
  await store.change({ name: 'Import' }, (draft) => writeFrames(draft, FRAMES, 2000, 2));
  await store.travel('undo');
  expect([store.frames().length, await valueOn(0), await valueOn(FRAMES - 1)]).toEqual([1, 1, undefined]);
  await store.travel('redo');
  expect([store.frames().length, await valueOn(0), await valueOn(FRAMES - 1)]).toEqual([FRAMES, 2, 2]);
});

test('a half-made project is never listed, and is removed once no tab is making it', async () => {
  const { database, workspace, store } = await start();
  await store.change(undefined, (draft) => writeFrames(draft, 2, 8, 1));
  expect([await workspace.list(), await database.count('masks')]).toEqual([[], 2]);
  await store.close();
  expect([await workspace.list(), await database.count('masks'), await database.count('projects')]).toEqual([[], 0, 0]);
});

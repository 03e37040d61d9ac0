import { unzipSync } from 'fflate';
import { expect, onTestFinished, test, vi } from 'vitest';
import { frameFiles, job, maskFile, pixelOf, SIZE, square, startProject, startTab, storedRecords } from './harness.ts';

type Tab = Awaited<ReturnType<typeof startTab>>;

async function backUp({ studio }: Tab, id: string, whole: boolean) {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const [report, blob] = await Promise.all([
    studio.backUpProject(job, id, writable, whole),
    new Response(readable).blob(),
  ]);
  return { report, file: { path: 'backup.maskreel', blob }, paths: Object.keys(unzipSync(await blob.bytes())) };
}

/** With every state of mask, and the pixels of a deleted object still in the stored pictures. */
async function startBusyProject() {
  const tab = await startProject();
  await tab.paint(0, 1, square(2, 2));
  await tab.paint(0, 2, square(20, 10));
  await tab.paint(0, await tab.studio.addObject(), square(36, 20));
  await tab.propagate();
  await tab.studio.deleteObject(3);
  await tab.paint(4, 1, square(8, 20));
  for (const id of [1, 2]) await tab.studio.edit(7, id, { kind: 'absent' });
  return tab;
}

test.each([true, false])('a backup brings back every mask, with footage: %s', async (whole) => {
  const tab = await startBusyProject();
  const contents = await tab.contents();
  const { modified } = await tab.studio.snapshot();
  // Another tab may back up a project that this one has open.
  const { report, file, paths } = await backUp(await startTab(tab.database), tab.id, whole);
  expect(report).toEqual({ modified, hasFootage: whole });
  expect(paths.filter((path) => path.startsWith('footage/'))).toHaveLength(whole ? 8 : 0);

  const elsewhere = await startTab();
  expect((await elsewhere.studio.createProject(job, [file])).source).toBe(whole ? 'saved' : 'missing');
  if (!whole) await elsewhere.studio.supplyFootage(job, frameFiles());
  expect(await elsewhere.contents()).toEqual(contents);
});

test('a project that is deleted under its backup aborts the file', async () => {
  const tab = await startBusyProject();
  const [close, abort] = [vi.fn(), vi.fn()];
  let deleted: Promise<void> | undefined;
  const sink = new WritableStream({ write: () => (deleted ??= tab.studio.deleteProject(tab.id)), close, abort });
  await expect(tab.studio.backUpProject(job, tab.id, sink, true)).rejects.toThrow('no longer in this browser');
  expect([close.mock.calls.length, abort.mock.calls.length]).toEqual([0, 1]);
});

test('a project is kept whole where storage refuses Blobs', async () => {
  const holdsBlob = (value: unknown): boolean =>
    value instanceof Blob || (value?.constructor === Object && Object.values(value!).some(holdsBlob));
  const { put } = IDBObjectStore.prototype;
  const refusal = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (value, key) {
    if (holdsBlob(value)) throw new DOMException('Error preparing Blob/File data', 'UnknownError');
    return put.call(this, value, key);
  });
  onTestFinished(() => refusal.mockRestore());

  const tab = await startProject();
  await tab.studio.setLayer(frameFiles(1)[0]);
  await tab.studio.duplicateProject(job, tab.id);
  await tab.studio.closeProject();
  expect((await storedRecords(tab.database, 'pieces'))[0].blob.bytes).toBeInstanceOf(ArrayBuffer);
  const projects = await tab.studio.listProjects();
  expect(projects.map(({ thumbnail }) => thumbnail?.type)).toEqual(['image/jpeg', 'image/jpeg']);
  for (const { id } of projects) {
    expect((await tab.studio.openProject(id)).source).toBe('saved');
    expect((await backUp(tab, id, true)).paths).toContain('layer');
  }
});

/** As long and as large as `frameFiles()`. */
const otherFrames = () => frameFiles().map(({ path }) => maskFile(path, { 1: square(9, 9) }));

test('a backup with no footage takes other footage only on the user’s word, and its own ever after', async () => {
  const tab = await startBusyProject();
  const { file } = await backUp(tab, tab.id, false);
  const { studio } = await startTab();
  await studio.createProject(job, [file]);
  await expect(studio.supplyFootage(job, frameFiles(7), true)).rejects.toThrow(/has 7 frames.*with 8 frames/);
  await expect(studio.supplyFootage(job, otherFrames())).rejects.toMatchObject({ code: 'other-footage' });
  expect((await studio.snapshot()).source).toBe('missing');
  await studio.supplyFootage(job, otherFrames(), true);
  await studio.supplyFootage(job, frameFiles());
  expect(pixelOf(await studio.render({ frame: 3, size: SIZE }), 47, 0)).toEqual([103, 103, 103, 255]);
});

test('a backup that is dropped with its own footage is one project, and other footage is left out', async () => {
  const tab = await startBusyProject();
  const { file } = await backUp(tab, tab.id, false);
  const other = await startTab();
  expect(await other.studio.createCollection([file, ...frameFiles()], 2)).toBeUndefined();
  expect((await other.studio.createProject(job, [file, ...frameFiles()])).source).toBe('saved');
  expect(await other.contents()).toEqual(await tab.contents());
  expect(await other.studio.createProject(job, [file, ...otherFrames()])).toMatchObject({
    source: 'missing',
    notices: [expect.stringContaining('is not the footage')],
  });
});

test('frames with names that no file system takes are exported under safe ones, and survive a backup', async () => {
  const names = ['up\\..\\1', 'CON', 'a:b 3', 'a\nb 3', 'a_b 3'];
  const tab = await startTab();
  const frames = frameFiles(names.length).map(({ blob }, i) => ({ path: `shot/${names[i]}.png`, blob }));
  const { id, footage } = await tab.studio.createProject(job, frames);
  await tab.paint(0, await tab.studio.addObject(), square(2, 2));
  await tab.propagate();
  const safe = ['_CON', 'up_.._1', 'a_b 3', 'a_b 3-2', 'a_b 3-3'];
  expect(Object.keys(await tab.unzipped('masks')).sort()).toEqual(safe.map((name) => `${name}.png`).sort());

  const { file, paths } = await backUp(tab, id, true);
  expect(paths.filter((path) => /[\\:\n]|\/CON|\/\./.test(path))).toEqual([]);
  const other = await startTab();
  expect((await other.studio.createProject(job, [file])).footage.frameNames).toEqual(footage.frameNames);
  expect(await other.contents()).toEqual(await tab.contents());
});

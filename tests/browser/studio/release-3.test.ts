/**
 * The fixtures were written by the third release, in storage 3 and project file 2, with what it showed at each step of
 * the undo history. Every later one must open them: never make them again.
 */
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { loadRecord } from '../../../src/ui/backups/records.ts';
import { inTab, startCollection } from './collection-harness.ts';
import backupUrl from './fixtures/release-3-backup.maskreel?url';
import collectionUrl from './fixtures/release-3-collection.zip?url';
import databasesText from './fixtures/release-3-databases.json?raw';
import seen from './fixtures/release-3-seen.json';
import projectUrl from './fixtures/release-3.maskreel?url';
import { job, newDatabaseName, startTab } from './harness.ts';
import { installDatabase, revive } from './old-databases.ts';
import { allShownBy } from './shown.ts';

const { workspace, collections, backups } = JSON.parse(databasesText, revive);
/** The first version is the one that redo leads to. */
const stored = seen.versions[1];

const fetched = async (path: string, url: string) => ({ path, blob: await (await fetch(url)).blob() });

async function install() {
  const name = newDatabaseName();
  await installDatabase(`${name}-collections`, collections, 'id');
  return installDatabase(name, workspace, undefined, 3);
}

async function openOld() {
  const tab = await startTab(await install());
  const [{ id }] = await tab.studio.listProjects();
  const { source } = await tab.studio.openProject(id);
  return { ...tab, id, source };
}

async function clipsShownBy(tab: Awaited<ReturnType<typeof inTab>>) {
  const shown = [];
  for (const { name } of (await tab.view()).clips) {
    await tab.open(name);
    shown.push(await allShownBy(tab));
  }
  await tab.studio.closeProject();
  return shown;
}

test('a project opens with its footage, models and detections, and its paused run can be finished', async () => {
  const tab = await openOld();
  expect(tab.source).toBe('saved');
  expect(await allShownBy(tab)).toMatchObject(stored);
  expect(await tab.studio.listModels()).toMatchObject(seen.models);
  expect(await tab.studio.foundTracks()).toMatchObject(seen.tracks);
  expect((await tab.state()).paused).toMatchObject(seen.paused);
  expect(await tab.propagate({ ...seen.paused, resume: true })).toEqual({ finished: true });
  const stillStale = (await tab.studio.unfinished()).filter(({ stale }) => stale.length > 0);
  expect(stillStale).toMatchObject([{ object: 300, obstacle: 'locked' }]);
});

test('undo and redo go through the whole history, pixel for pixel', async () => {
  const tab = await openOld();
  await tab.studio.redo();
  for (const version of seen.versions) {
    expect(await allShownBy(tab)).toMatchObject(version);
    await tab.studio.undo();
  }
  for (const version of seen.versions.toReversed().slice(1)) {
    await tab.studio.redo();
    expect(await allShownBy(tab)).toMatchObject(version);
  }
});

test('the project file opens whole, with the soft edges of the stored project and its tracker', async () => {
  const soft = await (await openOld()).unzipped('soft');
  const tab = await startTab();
  expect((await tab.studio.createProject(job, [await fetched('old.maskreel', projectUrl)])).source).not.toBe('missing');
  expect(await allShownBy(tab)).toMatchObject({ ...stored, undo: undefined });
  expect(await tab.unzipped('soft')).toEqual(soft);
  expect(await tab.studio.listModels()).toMatchObject([{ id: stored.settings.tracker, name: 'XMem.pth' }]);
});

test('a backup with no footage opens whole, and knows its footage again', async () => {
  const tab = await startTab(await install());
  expect((await tab.studio.createProject(job, [await fetched('old.maskreel', backupUrl)])).source).toBe('missing');
  const files = Object.entries(unzipSync(await (await fetch(projectUrl)).bytes()));
  const footage = files.filter(([path]) => path.startsWith('footage/'));
  await tab.studio.supplyFootage(
    job,
    footage.map(([path, bytes]) => ({ path: path.slice('footage/'.length), blob: new Blob([bytes]) })),
  );
  expect(await allShownBy(tab)).toMatchObject({ ...stored, undo: undefined });
});

test('the time of the last backup is kept, and the project has not changed since', async () => {
  await installDatabase('maskreel-backups', backups);
  const { id, studio } = await openOld();
  expect(await loadRecord(id)).toEqual(seen.backup);
  expect((await studio.snapshot()).modified).toBe(seen.backup.last.modified);
});

test('a collection opens with its classes, settings, clips and undo history', async () => {
  const tab = await inTab(seen.collection.id, await install());
  expect(await tab.view()).toMatchObject(seen.collection);
  expect(await clipsShownBy(tab)).toMatchObject(seen.clips);
  await tab.studio.undoCollection(job, tab.id);
  expect((await tab.view()).classes).toEqual(seen.classesBefore);
});

test('the backup of a collection opens whole', async () => {
  const tab = await startCollection([await fetched('old.zip', collectionUrl)]);
  const { name, classes, settings, clips } = seen.collection;
  expect(await tab.view()).toMatchObject({
    name,
    classes,
    settings,
    clips: clips.map((clip) => ({ ...clip, id: expect.any(String) })),
  });
  expect(await clipsShownBy(tab)).toMatchObject(seen.clips.map((clip) => ({ ...clip, undo: undefined })));
});

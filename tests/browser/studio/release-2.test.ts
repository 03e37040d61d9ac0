/**
 * The fixtures were written by the second release, with what it showed at each step of the undo history. Every later
 * one must open them: never make them again.
 */
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import databasesText from './fixtures/release-2-databases.json?raw';
import seen from './fixtures/release-2-seen.json';
import projectUrl from './fixtures/release-2.maskreel?url';
import { job, newDatabaseName, square, startTab, storedRecords } from './harness.ts';
import { installDatabase, revive } from './old-databases.ts';
import { digestOf } from './shown.ts';

async function openOld() {
  const [name, { workspace, collections }] = [newDatabaseName(), JSON.parse(databasesText, revive)];
  await installDatabase(`${name}-collections`, collections, 'id');
  const tab = await startTab(await installDatabase(name, workspace));
  const view = await tab.studio.viewCollection((await tab.studio.listCollections())[0].id);
  await tab.studio.openProject(view.clips[0].id);
  return { ...tab, view, id: view.clips[0].id };
}

async function shownBy({ studio }: Awaited<ReturnType<typeof startTab>>) {
  const { frames, state } = await studio.snapshot();
  const digests = [];
  for (const [frame] of frames) digests.push(await digestOf((await studio.labels(frame)).data));
  return { undo: state.undo, objects: state.objects, frames, digests };
}

test('a collection opens with its classes and clips', async () => {
  const { view } = await openOld();
  // That release called the second clip tracked, though its late object was never looked for in the first frames.
  expect(view).toMatchObject({
    clips: seen.clips.map(({ name }) => ({ name, state: 'marked' })),
    classes: seen.classes,
  });
});

test('undo and redo go through the whole history, pixel for pixel, under new work too', async () => {
  const tab = await openOld();
  const { studio } = tab;
  await studio.redo();
  await tab.paint(3, 2, square(28, 1));
  await studio.deleteObject(254);
  expect(await tab.propagate({ resume: true })).toEqual({ finished: true });
  expect(tab.lane(1)).not.toMatch(/[SE]/);
  await studio.closeProject();
  await studio.openProject(tab.id);
  for (let step = 0; step < 3; step++) await studio.undo();
  for (const version of seen.versions) {
    expect(await shownBy(tab)).toEqual(version);
    await studio.undo();
  }
  for (const version of seen.versions.toReversed().slice(1)) {
    await studio.redo();
    expect(await shownBy(tab)).toEqual(version);
  }
});

test('the project file opens whole, and so do a new backup and a copy of the old project', async () => {
  const tab = await openOld();
  const backup = (await tab.download('project')).blob;
  const soft = await tab.unzipped('soft');
  await tab.studio.duplicateProject(job, tab.id);
  const [copy] = await tab.studio.listProjects();
  for (const blob of [undefined, await (await fetch(projectUrl)).blob(), backup]) {
    await (blob ? tab.studio.createProject(job, [{ path: 'old.maskreel', blob }]) : tab.studio.openProject(copy.id));
    expect(await shownBy(tab)).toEqual({ ...seen.versions[1], undo: undefined });
    expect(await tab.unzipped('soft')).toEqual(soft);
  }
});

test('impossible settings, which that release stored, are left out of a project and of its file', async () => {
  const settings = { memory: { topk: 5, topK: 0, prototypes: 64 }, clicks: { threshold: 50, zoomIn: false } };
  const { workspace } = JSON.parse(databasesText, revive);
  for (const [, project] of workspace.projects) project.settings = settings;
  const files = unzipSync(await (await fetch(projectUrl)).bytes());
  files['maskreel.json'] = strToU8(JSON.stringify({ ...JSON.parse(strFromU8(files['maskreel.json'])), settings }));

  const tab = await startTab(await installDatabase(newDatabaseName(), workspace));
  const [, { id }] = workspace.projects.find(([, { name }]) => name === seen.clips[0].name);
  for (const open of [
    () => tab.studio.openProject(id),
    () => tab.studio.createProject(job, [{ path: 'old.maskreel', blob: new Blob([zipSync(files)]) }]),
  ]) {
    const { memory, clicks } = (await open()).state.settings;
    expect({ memory, clicks }).toEqual({ memory: { prototypes: 64 }, clicks: { zoomIn: false } });
    await tab.studio.updateSettings({ memory: { ...memory, topK: 20 } });
    expect(await shownBy(tab)).toMatchObject({ frames: seen.versions[1].frames, digests: seen.versions[1].digests });
  }
});

test('old label maps are deleted once no mask and no undo step needs them', async () => {
  const tab = await openOld();
  const { studio } = tab;
  const own = async () => (await storedRecords(tab.database, 'projects')).find(({ id }) => id === tab.id);
  const before = (await storedRecords(tab.database, 'masks')).length;
  while ((await tab.state()).undo) await studio.undo();
  await studio.addObject();
  await studio.closeProject();
  await studio.openProject(tab.id);
  expect((await storedRecords(tab.database, 'masks')).length).toBeLessThan(before / 2);
  expect([(await own()).maskBytes > 0, await shownBy(tab)]).toMatchObject([
    true,
    { digests: seen.versions.at(-1).digests },
  ]);
});

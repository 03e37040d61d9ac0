/**
 * The fixtures hold storage 2 and project file 2, with what was shown at each step of the undo history. Every later
 * release must open them: never make them again.
 */
import { expect, test } from 'vitest';
import databaseText from './fixtures/version-2-database.json?raw';
import versions from './fixtures/version-2-seen.json';
import projectUrl from './fixtures/version-2.maskreel?url';
import { job, newDatabaseName, startTab } from './harness.ts';
import { installDatabase, revive } from './old-databases.ts';
import { shownBy } from './shown.ts';

test('a workspace opens with its parts, approvals, touch-ups, large ids and whole undo history', async () => {
  const tab = await startTab(await installDatabase(newDatabaseName(), JSON.parse(databaseText, revive), undefined, 2));
  await tab.studio.openProject((await tab.studio.listProjects())[0].id);
  await tab.studio.redo();
  for (const version of versions) {
    expect(await shownBy(tab)).toMatchObject(version);
    await tab.studio.undo();
  }
});

test('the project file opens whole', async () => {
  const tab = await startTab();
  await tab.studio.createProject(job, [{ path: 'old.maskreel', blob: await (await fetch(projectUrl)).blob() }]);
  expect(await shownBy(tab)).toMatchObject({ ...versions[1], undo: undefined });
});

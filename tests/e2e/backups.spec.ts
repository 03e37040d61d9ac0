import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { unzipSync } from 'fflate';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

/** No script can answer the folder picker, so it gives a folder of the browser's own, which has the same API. */
function fakePicker(): void {
  const showDirectoryPicker = async () =>
    (await navigator.storage.getDirectory()).getDirectoryHandle('Backups', { create: true });
  Object.assign(window, { showDirectoryPicker });
}

function filesOnDisk(page: Page): Promise<Record<string, number[]>> {
  return page.evaluate(async () => {
    const files: Record<string, number[]> = {};
    for await (const [name, entry] of await window.showDirectoryPicker()) {
      if (name.endsWith('.maskreel')) files[name] = [...(await (await entry.getFile()).bytes())];
    }
    return files;
  });
}

const masksIn = (bytes: ArrayLike<number>) =>
  Object.keys(unzipSync(Uint8Array.from(bytes))).filter((path) => path !== 'maskreel.json');

async function startPainting(page: Page): Promise<EditorPage> {
  await withholdModel(page);
  await page.addInitScript(fakePicker);
  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(3));
  await editor.press('b');
  await editor.click({ x: 80, y: 72 });
  return editor;
}

async function paintFrame(editor: EditorPage, frame: number): Promise<void> {
  await editor.goTo(frame);
  await editor.click({ x: 80, y: 72 });
}

async function choose(editor: EditorPage, item: RegExp): Promise<void> {
  await editor.button('More').click();
  await editor.page.getByRole('menuitem', { name: item }).click();
}

test('the home screen says that storage is unprotected and what is not backed up, and one press mends it', async ({
  page,
}) => {
  const editor = await startPainting(page);
  await page.getByRole('link', { name: 'All projects' }).click();
  await expect(page.getByText('This browser may delete your work')).toBeVisible();
  await expect(page.getByText('Never backed up')).toBeVisible();
  const download = page.waitForEvent('download');
  await editor.button('Back up').click();
  expect(masksIn(await readFile(await (await download).path()))).toHaveLength(3 + 1);

  await page.reload();
  await expect(page.getByText(/^Backed up .*\d/)).toBeVisible();
  await page.locator('a[data-name]').click();
  await expect(editor.button('Backed up')).toBeVisible();
  await editor.press('b');
  await paintFrame(editor, 1);
  await expect(editor.button('Back up')).toHaveAttribute('data-tip', /^Changed since its backup/);
});

test('a file on disk follows the work, and a write that fails leaves it as it was', async ({ page }) => {
  const editor = await startPainting(page);
  await choose(editor, /Keep a backup on disk/);
  await expect(editor.button('Backed up')).toBeVisible();
  const [[name, first]] = Object.entries(await filesOnDisk(page));
  expect(masksIn(first)).toEqual(['masks/000000.bin']);

  await page.reload();
  await editor.settled();
  await editor.press('b');
  await paintFrame(editor, 1);
  await expect(editor.button('Backed up')).toBeVisible();
  const good = await filesOnDisk(page);
  expect(masksIn(good[name])).toEqual(['masks/000000.bin', 'masks/000001.bin']);

  await page.evaluate(() => {
    const { createWritable } = FileSystemFileHandle.prototype;
    FileSystemFileHandle.prototype.createWritable = async function () {
      FileSystemFileHandle.prototype.createWritable = createWritable;
      const file = (await createWritable.call(this)).getWriter();
      let chunks = 0;
      return new WritableStream({
        write: (chunk) => (++chunks > 1 ? Promise.reject(new Error('The disk was pulled out.')) : file.write(chunk)),
        close: () => file.close(),
      });
    };
  });
  await paintFrame(editor, 2);
  await expect(editor.button('Backup failed')).toBeVisible();
  expect(await filesOnDisk(page)).toEqual(good);
  await editor.button('Backup failed').click();
  await expect(editor.button('Backed up')).toBeVisible();
  const latest = await filesOnDisk(page);
  expect(masksIn(latest[name])).toHaveLength(3);

  await choose(editor, /Stop backing up/);
  await choose(editor, /Keep a backup on disk/);
  await expect.poll(async () => Object.keys(await filesOnDisk(page)).length).toBe(2);
  expect((await filesOnDisk(page))[name]).toEqual(latest[name]);

  await page.getByRole('link', { name: 'All projects' }).click();
  await expect(page.getByText('Masks backed up, without the footage')).toBeVisible();
  await page.getByRole('button', { name: /^Actions for/ }).click();
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await expect(page.getByRole('dialog')).toContainText('The footage is not in its backup');
  await editor.button('Cancel').click();
  await editor.drop([{ name, buffer: Buffer.from(latest[name]) }]);
  await expect(page.getByText('The footage is not in this browser')).toBeVisible();
  await editor.drop(ballFrames(4).slice(1));
  await expect(editor.button('Use it anyway')).toBeVisible();
  await editor.drop(ballFrames(3));
  await expect(page.getByText('The footage is not in this browser')).toBeHidden();
});

test('with storage full, a backup is still downloaded', async ({ page, baseURL }) => {
  const editor = await startPainting(page);
  const session = await page.context().newCDPSession(page);
  await session.send('Storage.overrideQuotaForOrigin', { origin: new URL(baseURL!).origin, quotaSize: 1 });
  const download = page.waitForEvent('download');
  await editor.button('Back up').click();
  expect(masksIn(await readFile(await (await download).path()))).toContain('masks/000000.bin');
  await expect(editor.button('Backed up')).toBeVisible();
});

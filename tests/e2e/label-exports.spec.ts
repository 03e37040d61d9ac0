import { readFile } from 'node:fs/promises';
import { strFromU8, unzipSync } from 'fflate';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

test('MOT boxes go out as YOLO boxes with their ids, and a trimmed workspace has the frames that it says', async ({
  page,
}) => {
  await withholdModel(page);
  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(4));
  const dialog = page.getByRole('dialog');
  const boxes = [1, 2, 3, 4].map((frame) => `${frame},7,0,0,80,40,1,1,1\n`).join('');
  await editor.drop([{ name: 'gt.txt', buffer: Buffer.from(boxes) }]);
  await expect(editor.button('Prompts')).toHaveAttribute('aria-pressed', 'true');
  await editor.button('Rectangles').click();
  await dialog.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(dialog).toBeHidden();
  await editor.button('Trim the footage').click();
  await dialog.getByRole('textbox', { name: /^Last frame/ }).fill('1');
  await editor.button('Trim').click();
  await expect(dialog).toBeHidden();

  async function download() {
    const started = page.waitForEvent('download');
    await dialog.getByRole('button', { name: /^Download/ }).click();
    const files = unzipSync(await readFile(await (await started).path()));
    await expect(dialog).toBeHidden();
    return files;
  }
  await editor.button('Export').click();
  await expect(dialog).toContainText('2 frames at');
  await dialog.getByRole('button', { name: /more formats$/ }).click();
  await dialog.getByRole('radio', { name: 'YOLO boxes' }).check();
  await dialog.getByText('Track ids').click();
  expect(strFromU8((await download())['labels/train/001.txt'])).toMatch(/^0 0\.125000 \S+ 0\.250000 \S+ 7\n$/);

  await editor.button('Export').click();
  await dialog.getByText('Backup', { exact: true }).click();
  await dialog.getByRole('radio', { name: 'XMem++ workspace' }).check();
  await expect(dialog).toContainText('4 frames at');
  expect(Object.keys(await download()).filter((path) => path.startsWith('images/'))).toHaveLength(4);
});

import { encodeIndexedPng } from '../../src/masks/png.ts';
import { BALL_SIZE, ballFrames, ballLabels } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';
import { differingPixels } from '../support/masks.ts';

test('masks whose names tell no frames are shown as guesses, and go where the user puts them', async ({ page }) => {
  await withholdModel(page);
  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(4));
  const names = [7, 9].map((task) => `task-${task}-annotation-${task}-by-1-tag-ball-0.png`);
  await editor.drop(
    [0, 3].map((frame, i) => ({ name: names[i], buffer: Buffer.from(encodeIndexedPng(ballLabels(frame))) })),
  );

  const dialog = page.getByRole('dialog', { name: 'Import masks' });
  await expect(dialog).toContainText('The names do not tell the frames');
  await expect(dialog.getByRole('img', { name: 'The masks on frame 0' })).toBeVisible();
  const second = dialog.getByRole('spinbutton', { name: `Frame of ${names[1]}` });
  await second.fill('0');
  await second.blur();
  await expect(dialog).toContainText('are both masks of frame 000');
  await expect(dialog.getByRole('button', { name: 'Import', exact: true })).toBeDisabled();
  await second.fill('4');
  await second.blur();
  await expect(dialog).toContainText('cannot go to frame 4');
  await expect(dialog.getByRole('button', { name: 'Import', exact: true })).toBeDisabled();
  await second.fill('3');
  await second.blur();
  await expect(dialog).toContainText('Found 1 object on 2 frames: 0, 3');
  await expect(dialog.getByRole('img', { name: 'The masks on frame 3' })).toBeVisible();
  await expect(dialog).toContainText('After the import: 2 masks added.');
  await dialog.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(dialog).toBeHidden();
  expect(differingPixels((await editor.exportMasks()).get('003.png'), ballLabels(3))).toBe(0);
});

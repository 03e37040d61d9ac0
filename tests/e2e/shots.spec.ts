import { idsIn } from '../../src/masks/label-map.ts';
import { BALL_SIZE, ballCentre, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

test('tracking stops at cuts, and each other shot is answered with one key @slow', async ({ page }) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const question = page.getByRole('group', { name: 'Unanswered shot' });
  await page.goto('./');
  await editor.open(ballFrames(12, [4, 8]));
  await expect(editor.button('Shot 1 of 3')).toBeVisible();
  await editor.chooseQuality('Fast');
  await editor.click(ballCentre(0));
  await editor.propagate();
  await expect(page.getByRole('status', { name: 'Next step' })).toContainText('Tracking stops at cuts');

  await editor.press('Shift+n');
  await expect(question).toContainText('Is this Object 1?');
  await expect(editor.stage.locator('.proposed-shape')).toBeVisible();
  await editor.press('Enter');
  await expect(editor.button('Shot 3 of 3')).toBeVisible();
  await editor.press('Shift+x');
  await expect(editor.object('Object 1')).toContainText('Not in shot');
  await editor.propagate();
  const shown = [...(await editor.exportMasks()).values()].map((labels) => idsIn(labels).length);
  expect(shown.join('')).toBe('111111110000');

  await editor.goTo(10);
  await editor.press('<');
  await expect(editor.frameNumber).toHaveValue('8');
  await editor.button('Remove the cut before this frame').click();
  await expect(editor.button('Shot 2 of 2')).toBeVisible();
  await expect(editor.object('Object 1')).toContainText('Stale');
  await editor.press('Shift+c');
  await expect(editor.button('Shot 3 of 3')).toBeVisible();
});

import { readFile } from 'node:fs/promises';
import { unzipSync } from 'fflate';
import { boundsOf } from '../../src/masks/label-map.ts';
import { BALL_SIZE, ballCentre, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const CORNER = { x: 20, y: 160 };

test('an export tracks first; then touch up, replace, keep both, and approve @slow', async ({ page }) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const [dialog, ball] = [page.getByRole('dialog'), editor.object('Object 1')];
  await page.goto('./');
  await editor.open(ballFrames(6));
  await editor.chooseQuality('Fast');
  await editor.click(ballCentre(0));
  await editor.button('Export').click();
  await expect(dialog).toContainText('Object 1 is untracked on 5 frames');
  const download = page.waitForEvent('download');
  await editor.button('Track, then download masks').click();
  expect(Object.keys(unzipSync(await readFile(await (await download).path())))).toHaveLength(6);
  await expect(dialog).toBeHidden();

  await editor.goTo(2);
  await editor.press('Shift+b', 'b');
  await editor.click(CORNER);
  await expect(ball).toContainText('Touched up');
  await editor.press('Shift+b', 'ArrowRight');
  await expect(ball).toContainText('Tracked');

  await editor.press('i', 'ArrowRight', 'o', 'Shift+a');
  await expect(editor.button('Approve Object 1 on frames 3 to 4')).toHaveAttribute('aria-pressed', 'true');
  await editor.press('u', 'ArrowRight', 'r');
  await editor.drag([
    { x: 260, y: 0 },
    { x: 300, y: 40 },
  ]);
  const leftEdge = async () => boundsOf((await editor.exportMasks()).get('005.png')!, 1)!.x;
  expect(await leftEdge()).toBeGreaterThan(200);
  await editor.button('Keep both').click();
  await editor.settled();
  expect(await leftEdge()).toBeLessThan(100);

  await editor.press('ArrowLeft');
  await expect(ball).toContainText('Approved');
  await editor.goTo(1);
  await expect(ball).toContainText('Stale');
});

test('undo with the brush held down drops that stroke, and leaves the history alone', async ({ page }) => {
  const editor = new EditorPage(page, BALL_SIZE);
  await withholdModel(page);
  await page.goto('./');
  await editor.open(ballFrames(2));
  await editor.press('b');
  await editor.click(CORNER);
  const { x, y } = await editor.onScreen({ x: 200, y: 40 });
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.keyboard.press('Control+z');
  await page.mouse.up();
  await editor.settled();
  expect(boundsOf((await editor.exportMasks()).get('000.png')!)!.width).toBeLessThan(12);
  await editor.press('Control+z');
  await expect(editor.object('Object 1')).toBeHidden();
});

test('the settings of a run and of an export outlast a reload', async ({ page }) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const lookBack = page.getByRole('switch', { name: /^Look back/ });
  async function showControls(): Promise<void> {
    await page.getByRole('tab', { name: 'Settings' }).click();
    await page.getByText('Tracking', { exact: true }).click();
    await editor.button(/^View/).click();
    await page.getByRole('menuitemradio', { name: /^Privacy/ }).click();
  }
  await withholdModel(page);
  await page.goto('./');
  await editor.open(ballFrames(2));
  await editor.press('n');
  await showControls();
  await lookBack.click();
  await editor.button('Pixelate').click();
  await editor.button('Cover Object 1 for privacy').click();
  await editor.settled();

  await page.reload();
  await editor.settled();
  await showControls();
  await expect(lookBack).not.toBeChecked();
  await expect(editor.button('Pixelate')).toHaveAttribute('aria-pressed', 'true');
  await expect(editor.button('Cover Object 1 for privacy')).toHaveAttribute('aria-pressed', 'false');
});

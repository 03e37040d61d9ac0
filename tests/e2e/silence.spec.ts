import type { Page } from '@playwright/test';
import { BALL_SIZE, ballCentre, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

test.skip(!process.env.VITE_SLOW_TESTS, 'Each waits for about a minute. Set VITE_SLOW_TESTS=1 to run them.');
test.describe.configure({ mode: 'parallel' });

async function start(page: Page): Promise<EditorPage> {
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(2));
  await editor.chooseQuality('Fast');
  return editor;
}

async function clickWithoutWaiting(editor: EditorPage): Promise<void> {
  const { x, y } = await editor.onScreen(ballCentre(0));
  await editor.page.mouse.click(x, y);
}

async function expectClicksToWork(editor: EditorPage): Promise<void> {
  await clickWithoutWaiting(editor);
  await expect(editor.object('Object 1')).toContainText('Edited');
}

test('a model that stops answering is reported, and can be restarted', async ({ page }) => {
  const editor = await start(page);
  await expect(editor.button('WASM')).toBeVisible();
  const engine = page.workers().find((worker) => worker.url().includes('engine'))!;
  await engine.evaluate(() => void setTimeout(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)));
  await clickWithoutWaiting(editor);
  await editor.button('Restart the model').click({ timeout: 200_000 });
  await expect(page.getByText('has not answered')).toBeHidden();
  await expectClicksToWork(editor);
});

test('a model whose download stalls is reported, and a later click tries again', async ({ page }) => {
  await withholdModel(page);
  const editor = await start(page);
  await clickWithoutWaiting(editor);
  await expect(page.getByRole('alert')).toContainText('nothing arrived for 45 seconds', { timeout: 200_000 });
  await page.context().unrouteAll();
  // A try that idle work began before the network came back has to stall first.
  await expect(() => expectClicksToWork(editor)).toPass({ timeout: 200_000 });
});

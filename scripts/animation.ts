/** Makes the README's animation from the sample clip. Run `npm run build`, then `npx tsx scripts/animation.ts`. Needs ffmpeg. */
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect } from '@playwright/test';
import { emptyLabels, matteOf } from '../src/masks/label-map.ts';
import { SAMPLE_SIZE, sampleLabels } from '../src/media/sample.ts';
import { nextClick } from '../src/vos/interaction/simulated-clicks.ts';
import { openApp } from '../tests/support/browser.ts';
import { EditorPage } from '../tests/support/e2e-editor.ts';

const TARGET = fileURLToPath(new URL('../docs/pictures/at-work.webp', import.meta.url));
const PICTURES_A_SECOND = 10;
const OBJECTS = [1, 2];
const LAST_FRAME = 23;

const app = await openApp({ browser: { colorScheme: 'dark', viewport: { width: 1280, height: 800 } } });
const { page } = app;
const editor = new EditorPage(page, SAMPLE_SIZE);
page.setDefaultTimeout(60_000);
const pictures: Buffer[] = [];

async function hold(seconds: number): Promise<void> {
  const picture = await page.screenshot({ animations: 'disabled' });
  for (let count = 0; count < seconds * PICTURES_A_SECOND; count++) pictures.push(picture);
}

try {
  // The sample comes marked and tracking, so that is taken back first.
  await editor.button('Try a sample').click();
  await expect(editor.frameNumber).toHaveValue(/^[1-9]/, { timeout: 60_000 });
  await editor.button('Pause').click();
  await editor.button('Resume').waitFor();
  await editor.press('Control+z');
  await editor.goTo(0);
  for (const id of OBJECTS) await editor.press(String(id), 'Delete');

  for (const id of OBJECTS) {
    await editor.press(String(id));
    const { at } = nextClick({ predicted: emptyLabels(SAMPLE_SIZE), truth: matteOf(sampleLabels(0), id) })!;
    const { x, y } = await editor.onScreen(at);
    await page.mouse.move(x, y);
    await page.locator('.hover-shape').waitFor();
    await hold(0.7);
    await editor.click(at);
    await editor.button('Whole').click();
    await editor.settled();
    await hold(0.8);
  }

  await editor.goTo(LAST_FRAME);
  await editor.press('o');
  await page.keyboard.press('Shift+p');
  await editor.button('Pause').waitFor();
  await editor.propagated();
  await editor.press('Home');
  for (let frame = 0; frame <= LAST_FRAME; frame++) {
    await hold(1 / PICTURES_A_SECOND);
    await editor.press('ArrowRight');
  }
} finally {
  await app.close();
}
const reading = ['-framerate', String(PICTURES_A_SECOND), '-f', 'png_pipe', '-i', '-'];
const writing = ['-vf', 'scale=960:-2', '-c:v', 'libwebp_anim', '-quality', '80', '-loop', '0'];
execFileSync('ffmpeg', ['-v', 'error', '-y', ...reading, ...writing, TARGET], { input: Buffer.concat(pictures) });

import { randomBytes } from 'node:crypto';
import type { Page } from '@playwright/test';
import { regionSimilarity } from '../../src/masks/metrics.ts';
import { BALL_SIZE, ballCentre, ballFrames, ballLabels } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

/** So many that a run is still going when it is interrupted. No test waits for the end. */
const LONG_CLIP = 150;

const messages = (page: Page) => page.getByRole('region', { name: 'Messages' });

async function outlineBall(editor: EditorPage): Promise<void> {
  const { x, y } = ballCentre(0);
  await editor.press('g');
  for (let corner = 0; corner < 8; corner++) {
    const angle = (corner * Math.PI) / 4;
    await editor.click({ x: x + 38 * Math.cos(angle), y: y + 38 * Math.sin(angle) });
  }
  await editor.press('Enter');
}

/** Waits until the picture, which follows the stored masks, has come this far. Returns where it is. */
async function followTo(editor: EditorPage, frame: number): Promise<number> {
  const shown = async () => Number(await editor.frameNumber.inputValue());
  await expect.poll(shown, { timeout: 280_000, intervals: [100] }).toBeGreaterThanOrEqual(frame);
  return shown();
}

async function endWorker(page: Page, name: string): Promise<void> {
  const worker = page.workers().find((one) => one.url().includes(name))!;
  await worker.evaluate(() => void setTimeout(() => self.close()));
}

/** Writes to a database of its own until not even a little more fits. */
function fillStorage(page: Page): Promise<void> {
  return page.evaluate(async () => {
    const opening = indexedDB.open('ballast');
    opening.onupgradeneeded = () => opening.result.createObjectStore('ballast', { autoIncrement: true });
    await new Promise((opened) => (opening.onsuccess = opened));
    for (let bytes = 65_536; bytes >= 16;) {
      const transaction = opening.result.transaction('ballast', 'readwrite');
      transaction.objectStore('ballast').add(crypto.getRandomValues(new Uint8Array(bytes)));
      const { type } = await new Promise<Event>((ended) => (transaction.oncomplete = transaction.onabort = ended));
      if (type === 'abort') bytes /= 4;
    }
    opening.result.close();
  });
}

test('a run survives a crashed engine and a killed tab, whose project a second tab then gets @slow', async ({
  page,
}) => {
  const editor = new EditorPage(page, BALL_SIZE);
  await page.goto('./');
  await editor.open(ballFrames(LONG_CLIP));
  await editor.chooseQuality('Fast');
  await outlineBall(editor);

  const second = new EditorPage(await page.context().newPage(), BALL_SIZE);
  await second.page.goto(page.url());
  await expect(second.page.getByText('This project is open in another tab')).toBeVisible();
  await page.bringToFront();

  await editor.button('Propagate').click();
  await followTo(editor, 2);
  await endWorker(page, 'engine.worker');
  await expect(messages(page)).toContainText('The model stopped unexpectedly');
  await expect(editor.button('Resume')).toBeVisible();
  const beforeCrash = await followTo(editor, 2);
  await editor.button('Resume').click();
  const shown = await followTo(editor, beforeCrash + 2);

  const session = await page.context().newCDPSession(page);
  // The tab dies before it can answer.
  session.send('Page.crash').catch(() => {});
  await page.waitForEvent('crash');

  await second.button('Try again').click();
  await expect(messages(second.page)).toContainText('Propagation was cut short');
  const kept = Number(/the (\d+) frames/.exec(await messages(second.page).innerText())![1]);
  expect(kept).toBeGreaterThanOrEqual(shown);
  await expect(second.button('Resume')).toBeVisible();
  const masks = [...(await second.exportMasks()).values()];
  expect(masks.map(({ data }) => data.includes(1))).toEqual(Array(kept + 1).fill(true));
  expect(regionSimilarity(masks[shown], ballLabels(shown))).toBeGreaterThan(0.7);
});

test('a crashed studio worker is reported, and a reload brings back what was saved', async ({ page }) => {
  const editor = new EditorPage(page, BALL_SIZE);
  await withholdModel(page);
  await page.goto('./');
  await editor.open(ballFrames(2));
  await outlineBall(editor);
  await endWorker(page, 'studio.worker');
  await expect(messages(page)).toContainText('Everything shown as saved is safe');
  await Promise.all([page.waitForEvent('load'), editor.button('Reload').first().click()]);
  const [mask] = (await editor.exportMasks()).values();
  expect(regionSimilarity(mask, ballLabels(0))).toBeGreaterThan(0.85);
});

test('full storage refuses the footage and then a stroke, and loses nothing else', async ({ page, baseURL }) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const session = await page.context().newCDPSession(page);
  const limitTo = (quotaSize?: number) =>
    session.send('Storage.overrideQuotaForOrigin', { origin: new URL(baseURL!).origin, quotaSize });
  const [first, last] = ballFrames(2);
  const footage = [first, { ...last, buffer: Buffer.concat([last.buffer, randomBytes(2_000_000)]) }];
  await withholdModel(page);
  await limitTo(1_000_000);
  await page.goto('./');
  await editor.open(footage);
  await expect(page.getByText('The footage could not be stored')).toBeVisible();
  await outlineBall(editor);

  await fillStorage(page);
  await page.keyboard.press('b');
  const corner = await editor.onScreen({ x: 280, y: 30 });
  await page.mouse.click(corner.x, corner.y);
  await expect(page.getByRole('status', { name: 'Saving' })).toHaveText('Last change not saved');
  await expect(messages(page)).toContainText('Everything before it is safe');

  await page.reload();
  await expect(page.getByText('The footage is not in this browser')).toBeVisible();
  await limitTo(undefined);
  await editor.choose('Choose files', footage);
  await expect(page.getByText(/^The footage (is not in this browser|could not be stored)/)).toBeHidden();
  await editor.settled();
  await page.reload();
  await editor.settled();
  expect((await editor.colourAt({ x: 290, y: 30 }))[2], 'the floor is blue').toBeGreaterThan(150);
  const [mask] = (await editor.exportMasks()).values();
  expect(regionSimilarity(mask, ballLabels(0))).toBeGreaterThan(0.85);
  expect(mask.data[30 * BALL_SIZE.width + 280]).toBe(0);
});

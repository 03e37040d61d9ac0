/**
 * The time to open a collection of many clips: from the drop to its first clip, and from a reload to its screen.
 * Every clip has a mask on each frame, and one opening is timed with no summary of them stored. Needs ffmpeg.
 *
 *     npx tsx benchmarks/collection.ts [--clips 500] [--frames 10] [--runs 3]
 */
import { copyFileSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Page } from 'playwright-core';
import { ensureApp } from '../cli/build-app.ts';
import { atExit, cleanUpOnSignals, removeNow } from '../cli/temporary.ts';
import { encodeIndexedPng } from '../src/masks/png.ts';
import { openApp } from '../tests/support/browser.ts';
import { BALL_SIZE, ballLabels, writeBallVideo } from '../tests/support/e2e-ball.ts';
import { EditorPage } from '../tests/support/e2e-editor.ts';

const LIMIT_MS = 2000;
const CARD = 'section[aria-label="Clips"] li img';

const { values } = parseArgs({
  options: {
    clips: { type: 'string', default: '500' },
    frames: { type: 'string', default: '10' },
    runs: { type: 'string', default: '3' },
  },
});
const [clips, frames, runs] = [values.clips, values.frames, values.runs].map(Number);

function writeClips(root: string): string {
  const video = writeBallVideo(join(root, 'ball.mp4'), frames);
  const masks = Array.from({ length: frames }, (_, frame) => encodeIndexedPng(ballLabels(frame)));
  for (let clip = 0; clip < clips; clip++) {
    const folder = join(root, 'clips', `clip${clip}`);
    mkdirSync(folder, { recursive: true });
    copyFileSync(video, `${folder}.mp4`);
    masks.forEach((mask, frame) => writeFileSync(join(folder, `frame_${String(frame).padStart(6, '0')}.png`), mask));
  }
  return join(root, 'clips');
}

/** Runs in the page. Notes when files were chosen, and when the first card was drawn with its picture. */
function watch(card: string): void {
  addEventListener('change', () => performance.mark('chosen'), { capture: true, once: true });
  const observer = new MutationObserver(() => {
    if (!document.querySelector(card)) return;
    observer.disconnect();
    requestAnimationFrame(() => performance.mark('shown'));
  });
  observer.observe(document, { subtree: true, childList: true });
}

/** From the choice of files if there was one, or else from the start of the page's load. */
async function timeToCard(page: Page): Promise<number> {
  await page.waitForFunction(() => performance.getEntriesByName('shown').length > 0);
  const marks = await page.evaluate(() =>
    ['shown', 'chosen'].map((name) => performance.getEntriesByName(name)[0]?.startTime ?? 0),
  );
  return Math.round(marks[0] - marks[1]);
}

cleanUpOnSignals();
await ensureApp();
const root = mkdtempSync(join(tmpdir(), 'maskreel-collection-'));
atExit(() => removeNow(root));
const folder = writeClips(root);
const { page, close } = await openApp();
try {
  const editor = new EditorPage(page, BALL_SIZE);
  const allTracked = editor.button(`Tracked ${clips.toLocaleString('en')}`);
  async function reopen(): Promise<number> {
    await page.reload();
    const milliseconds = await timeToCard(page);
    if (!(await allTracked.isVisible())) throw new Error('The screen does not have the state of every clip.');
    return milliseconds;
  }

  await page.addInitScript(watch, CARD);
  await page.reload();
  await editor.choose('Choose a folder', folder);
  const [first, started] = [await timeToCard(page), performance.now()];
  await allTracked.waitFor({ timeout: 0 });
  await page.getByRole('progressbar').waitFor({ state: 'hidden' });
  console.log(`${clips} clips of ${frames} frames, with ${clips * frames} masks`);
  console.log(
    `Drop to the first clip: ${first} ms; the others took ${Math.round((performance.now() - started) / 1000)} s`,
  );

  const times: number[] = [];
  for (let run = 0; run < runs; run++) times.push(await reopen());
  const median = times.toSorted((a, b) => a - b)[times.length >> 1];
  console.log(`Reload to the collection: ${median} ms (median of ${times.join(', ')}); the limit is ${LIMIT_MS} ms`);

  await page.evaluate(async () => {
    const request = indexedDB.open('maskreel-collections');
    await new Promise((resolve) => request.addEventListener('success', resolve));
    const transaction = request.result.transaction('progress', 'readwrite');
    transaction.objectStore('progress').clear();
    await new Promise((resolve) => transaction.addEventListener('complete', resolve));
  });
  console.log(`The same, with every clip's state to be worked out again: ${await reopen()} ms`);
  if (!(median <= LIMIT_MS && first <= LIMIT_MS)) process.exitCode = 1;
} finally {
  await close();
}

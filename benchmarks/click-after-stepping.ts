/**
 * Whether a person's click goes first: its time after stepping through 50 frames with the Click tool, as a multiple of
 * its time on a fresh frame with nothing else under way. Both run from the button's release until the mask is shown,
 * at the default quality. Run `npm run build`, then `npx tsx benchmarks/click-after-stepping.ts VIDEO [ROUNDS]`, with a
 * video of at least 60 frames. It needs ffprobe, and fails past the target.
 */
import { execFileSync } from 'node:child_process';
import { openApp } from '../tests/support/browser.ts';
import { EditorPage } from '../tests/support/e2e-editor.ts';

const STEPS = 50;
/** Long enough on each frame for the page to think of encoding it. */
const LOOK_MS = 600;
const TARGET = 2;

const [video, rounds = '3'] = process.argv.slice(2);
const probe = ['-v', 'error', '-select_streams', 'v:0', '-show_entries', 'stream=width,height', '-of', 'csv=p=0'];
const [width, height] = execFileSync('ffprobe', [...probe, video], { encoding: 'utf8' })
  .split(',')
  .map(Number);

/** Clicks in the middle, and takes the click back. → ms, as the page itself sees them. */
async function timeClick(editor: EditorPage): Promise<number> {
  const times = await editor.stage.evaluateHandle((stage) => {
    const seen = { began: 0, ended: 0, observer: new MutationObserver(() => (seen.ended = performance.now())) };
    addEventListener('pointerup', () => (seen.began = performance.now()), { capture: true, once: true });
    seen.observer.observe(stage, { attributeFilter: ['aria-busy'] });
    return seen;
  });
  await editor.click({ x: width / 2, y: height / 2 });
  const ms = await times.evaluate(({ began, ended, observer }) => (observer.disconnect(), ended - began));
  await editor.object('Object 1').getByText('Edited').waitFor();
  await editor.press('Control+z');
  return ms;
}

async function onFreshFrame(editor: EditorPage, frame: number): Promise<number> {
  // With the brush in hand, no frame is encoded ahead.
  await editor.press('b');
  await editor.goTo(frame);
  await editor.page.keyboard.press('c');
  return timeClick(editor);
}

async function afterStepping(editor: EditorPage): Promise<number> {
  for (let step = 0; step < STEPS; step++) {
    await editor.page.waitForTimeout(LOOK_MS);
    await editor.press('ArrowRight');
  }
  return timeClick(editor);
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

const app = await openApp();
try {
  const editor = new EditorPage(app.page, { width, height });
  await editor.open(video);
  // The first click loads the model.
  await timeClick(editor);
  const fresh: number[] = [];
  const stepped: number[] = [];
  // In turns, so that a change in the machine's pace meets both alike.
  for (let round = 1; round <= Number(rounds); round++) {
    fresh.push(await onFreshFrame(editor, round));
    stepped.push(await afterStepping(editor));
    console.log(`fresh ${fresh.at(-1)!.toFixed(0)} ms, after ${STEPS} frames ${stepped.at(-1)!.toFixed(0)} ms`);
  }
  const ratio = median(stepped) / median(fresh);
  console.log(`A click after stepping takes ${ratio.toFixed(2)} times as long. The target is ${TARGET}.`);
  if (ratio > TARGET) process.exitCode = 1;
} finally {
  await app.close();
}

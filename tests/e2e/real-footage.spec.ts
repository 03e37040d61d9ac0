import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { areas, boundsOf, emptyLabels, matteOf } from '../../src/masks/label-map.ts';
import { contourAccuracy, regionSimilarity } from '../../src/masks/metrics.ts';
import { decodeIndexedPng } from '../../src/masks/png.ts';
import type { LabelMap } from '../../src/masks/types.ts';
import { type ClickPrompt, nextClick } from '../../src/vos/interaction/simulated-clicks.ts';
import { EditorPage } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const DATA = process.env.MASKREEL_DATA;
/** A scooter that starts far away and ends up filling the picture. */
const SEQUENCE = 'scooter-black';
const NAMES = Array.from({ length: 14 }, (_, index) => String(3 * index).padStart(5, '0'));
const CORRECTING_CLICKS = 4;

test.skip(!DATA, 'Set MASKREEL_DATA to run the tests on real footage.');

function readTruth(name: string): LabelMap {
  const labels = decodeIndexedPng(readFileSync(`${DATA}/davis10/Annotations/${SEQUENCE}/${name}.png`));
  return { ...labels, data: labels.data.map((value) => Number(value > 0)) };
}

test('click, propagate, suggest, correct and propagate again raises J&F on the other frames', async ({ page }) => {
  test.slow();
  const truth = NAMES.map(readTruth);
  const editor = new EditorPage(page, truth[0]);
  const exported = async () => [...(await editor.exportMasks()).values()];

  /** Clicks where the mask is most wrong, as a person would. */
  async function clickOnError(frame: number, mask: LabelMap, earlier: ClickPrompt[]): Promise<ClickPrompt> {
    const click = nextClick({ predicted: matteOf(mask, 1), truth: matteOf(truth[frame], 1) }, earlier)!;
    await editor.click(click.at, click.positive ? 'left' : 'right');
    return click;
  }

  await page.goto('./');
  await editor.open(NAMES.map((name) => `${DATA}/davis10/JPEGImages/${SEQUENCE}/${name}.jpg`));
  await editor.chooseQuality('Fast');
  await clickOnError(0, emptyLabels(truth[0]), []);
  await editor.propagate();
  const before = await exported();

  await page.getByRole('tab', { name: 'Review' }).click();
  await editor.button('Suggest frames').click();
  const suggestions = page.getByRole('list', { name: /^Suggested frames/ }).getByRole('button');
  await expect(suggestions).toHaveCount(5);
  await suggestions.first().click();
  await editor.settled();
  const chosen = Number(await editor.frameNumber.inputValue());
  expect(chosen).toBeGreaterThan(0);

  const clicks: ClickPrompt[] = [];
  while (clicks.length < CORRECTING_CLICKS) {
    clicks.push(await clickOnError(chosen, (clicks.length > 0 ? await exported() : before)[chosen], clicks));
  }
  await expect(page.getByRole('status', { name: 'Next step' })).toContainText('Propagate again');
  await editor.propagate();
  const after = await exported();

  const others = [...NAMES.keys()].filter((frame) => frame !== 0 && frame !== chosen);
  const score = (masks: LabelMap[]) =>
    others
      .map((frame) => regionSimilarity(masks[frame], truth[frame]) + contourAccuracy(masks[frame], truth[frame]))
      .reduce((sum, both) => sum + (50 * both) / others.length, 0);
  console.log(`Correcting frame ${chosen}: J&F ${score(before).toFixed(1)} to ${score(after).toFixed(1)}`);
  expect(score(after)).toBeGreaterThan(score(before));
  expect(score(after)).toBeGreaterThan(70);
  expect(after[0], 'the first reference is untouched').toEqual(before[0]);
});

test('a hover shows, and one click gets, the football; a shirt is offered as part, object and whole', async ({
  page,
}) => {
  const editor = new EditorPage(page, { width: 1280, height: 720 });
  const still = execFileSync('ffmpeg', [
    '-v',
    'error',
    '-i',
    `${DATA}/clips/05_default_juggle.mp4`,
    '-frames:v',
    '1',
    '-f',
    'mjpeg',
    '-q:v',
    '2',
    '-',
  ]);
  const exported = async () => [...(await editor.exportMasks()).values()][0];
  await page.goto('./');
  await editor.open([{ name: 'juggler.jpg', mimeType: 'image/jpeg', buffer: still }]);
  const ball = { x: 652, y: 322 };
  const { x, y } = await editor.onScreen(ball);
  await page.mouse.move(x, y);
  await expect(page.locator('.hover-shape')).toBeVisible();
  await editor.click(ball);
  await expect(page.locator('.hover-shape')).toBeHidden();

  await editor.press('n');
  await editor.click({ x: 700, y: 240 });
  await editor.button('Part').click();
  await editor.settled();
  const part = await exported();
  await editor.press('y', 'y');
  await expect(editor.button('Whole')).toHaveAttribute('aria-pressed', 'true');
  const whole = await exported();

  const { width, height } = boundsOf(part, 1)!;
  for (const side of [width, height]) expect(Math.abs(side - 78)).toBeLessThan(8);
  expect(boundsOf(part, 2)!.height).toBeLessThan(250);
  expect(boundsOf(whole, 2)!.height).toBeGreaterThan(550);
  expect(areas(whole)[1], 'the ball keeps its pixels').toBe(areas(part)[1]);
});

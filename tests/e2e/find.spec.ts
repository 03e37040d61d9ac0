import { readFileSync } from 'node:fs';
import { detectorFile } from '../../cli/input/detector-file.ts';
import { startServer } from '../../cli/server.ts';
import { DETECTOR } from '../../src/detect/contract.ts';
import { idsIn, matteOf } from '../../src/masks/label-map.ts';
import { regionSimilarity } from '../../src/masks/metrics.ts';
import { decodeIndexedPng } from '../../src/masks/png.ts';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const DATA = process.env.MASKREEL_DATA;
const NAMES = Array.from({ length: 7 }, (_, index) => String(20 + 2 * index).padStart(5, '0'));

test('a corrupt download of the detector is refused, with what to do', async ({ page, context }) => {
  await withholdModel(page);
  await context.route(`**/models/${DETECTOR.fileName}`, (route) => route.fulfill({ body: 'not a model' }));
  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(1));
  await page.getByRole('tab', { name: 'Find' }).click();
  await editor.button(/^Download the detector \(\d+ MB\)$/).click();
  await expect(page.getByText(/wrong SHA-256.*choose the file/)).toBeVisible();
  await expect(editor.button('Choose its file')).toBeVisible();
});

test('both people of a street scene get masks without one click on the picture', async ({ page }) => {
  test.skip(!DATA, 'Set MASKREEL_DATA to run the tests on real footage.');
  test.slow();
  const truth = NAMES.map((name) => decodeIndexedPng(readFileSync(`${DATA}/multi/Annotations/walking/${name}.png`)));
  const host = await startServer({ files: { [`models/${DETECTOR.fileName}`]: await detectorFile() } });
  try {
    await page.goto(host.url);
    const editor = new EditorPage(page, truth[0]);
    await editor.open(NAMES.map((name) => `${DATA}/multi/JPEGImages/walking/${name}.jpg`));
    await page.getByRole('tab', { name: 'Find' }).click();
    await editor.button(/^Download the detector/).click();
    await editor.button('Find objects').click();

    const found = page.getByRole('list', { name: 'Found objects' }).getByRole('listitem');
    await expect(found.first()).toBeVisible({ timeout: 300_000 });
    const otherClasses = page
      .getByRole('group', { name: 'Classes' })
      .getByRole('button')
      .filter({ hasNotText: 'person' });
    for (const chip of await otherClasses.all()) await chip.click();
    await expect(found.filter({ hasNotText: 'person' })).toHaveCount(0);

    await editor.button('Add all shown').click();
    await expect(editor.object('Person 2')).toBeVisible();
    await editor.press('ControlOrMeta+z');
    await expect(editor.object('Person')).toHaveCount(0);
    await editor.press('ControlOrMeta+Shift+z');
    await expect(editor.button('Add all shown')).toBeDisabled();

    await editor.propagate();
    const masks = [...(await editor.exportMasks()).values()];
    const meanJ = (made, person) =>
      masks.reduce(
        (sum, mask, frame) => sum + regionSimilarity(matteOf(mask, made), matteOf(truth[frame], person)),
        0,
      ) / masks.length;
    for (const person of [1, 2]) {
      const best = Math.max(...idsIn(masks[0]).map((made) => meanJ(made, person)));
      expect(best, `J of person ${person}`).toBeGreaterThan(0.5);
    }
  } finally {
    await host.close();
  }
});

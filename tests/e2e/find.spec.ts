import { execFileSync } from 'node:child_process';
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

async function withDetector(use: (url: string) => Promise<void>) {
  test.skip(!DATA, 'Set MASKREEL_DATA to run the tests on real footage.');
  test.slow();
  const host = await startServer({ files: { [`models/${DETECTOR.fileName}`]: await detectorFile() } });
  await use(host.url).finally(() => host.close());
}

const truthOf = (name: string) => decodeIndexedPng(readFileSync(`${DATA}/multi/Annotations/walking/${name}.png`));

test('a corrupt download of the detector is refused, with what to do', async ({ page, context }) => {
  await withholdModel(page);
  await context.route(`**/models/${DETECTOR.fileName}`, (route) => route.fulfill({ body: 'not a model' }));
  await page.goto('./');
  const editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(1));
  await page.getByRole('tab', { name: 'Find' }).click();
  await expect(page.getByText(/downloads a detector \(\d+ MB\)/)).toBeVisible();
  await editor.button('Find and mark').click();
  await expect(page.getByText(/wrong SHA-256.*choose the file/)).toBeVisible();
  await expect(editor.button('Choose its file')).toBeVisible();
});

test('both people of a street scene get masks with one button', ({ page }) =>
  withDetector(async (url) => {
    const truth = NAMES.map(truthOf);
    await page.goto(url);
    const editor = new EditorPage(page, truth[0]);
    await editor.open(NAMES.map((name) => `${DATA}/multi/JPEGImages/walking/${name}.jpg`));
    await page.getByRole('tab', { name: 'Find' }).click();
    await editor.button('Find and track').click();
    await expect(editor.object('Person 2')).toBeVisible({ timeout: 300_000 });
    await editor.propagated();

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

    const first = page
      .getByRole('list', { name: 'Found objects' })
      .getByRole('listitem')
      .filter({ hasText: 'person' })
      .first();
    await expect(first.getByRole('button', { name: 'Added' })).toBeDisabled();
    await editor.press('ControlOrMeta+z');
    await expect(editor.object('Person')).toHaveCount(0);
    await first.getByRole('button', { name: 'Add', exact: true }).click();
    await expect(editor.object('Person 1')).toBeVisible({ timeout: 120_000 });
  }));

test('a dropped video becomes a privacy video with no mark drawn', ({ page }, info) =>
  withDetector(async (url) => {
    const video = info.outputPath('walking.mp4');
    const frames = ['-start_number', '20', '-i', `${DATA}/multi/JPEGImages/walking/%05d.jpg`, '-frames:v', '5'];
    execFileSync('ffmpeg', [
      '-v',
      'error',
      ...frames,
      '-vf',
      'crop=trunc(iw/2)*2:ih:0:0',
      '-pix_fmt',
      'yuv420p',
      video,
    ]);
    const truth = ['00020', '00021', '00022', '00023', '00024'].map(truthOf);
    await page.goto(url);
    const editor = new EditorPage(page, truth[0]);
    await editor.button('Hide everyone').click();
    await editor.drop([{ name: 'walking.mp4', buffer: readFileSync(video) }]);
    await expect(page.getByRole('heading', { name: /people are hidden/ })).toBeVisible({ timeout: 400_000 });
    await editor.button('Solid').click();
    await editor.button('Download…').click();
    const download = page.waitForEvent('download');
    await editor.button('Download .mp4').click();

    const words = ['-v', 'error', '-i', await (await download).path(), '-f', 'rawvideo', '-pix_fmt', 'gray', '-'];
    const levels = execFileSync('ffmpeg', words, { maxBuffer: 2 ** 24 });
    const size = levels.length / truth.length;
    for (const [frame, { data, width, height }] of truth.entries()) {
      const isBlack = (i: number) => levels[frame * size + Math.floor(i / width) * (size / height) + (i % width)] <= 8;
      const blackShare = (pixels: number[]) => pixels.filter(isBlack).length / pixels.length;
      expect(blackShare([...data.keys()].filter((i) => data[i] > 0))).toBeGreaterThan(0.98);
      expect(blackShare([...data.keys()].filter((i) => data[i] === 0))).toBeLessThan(0.3);
    }
  }));

test('one ant finds the other five', async ({ page }, info) => {
  test.skip(!DATA, 'Set MASKREEL_DATA to run the tests on real footage.');
  const picture = info.outputPath('ants.png');
  execFileSync('ffmpeg', ['-v', 'error', '-i', `${DATA}/hard/ants/clip.mp4`, '-frames:v', '1', picture]);
  await page.goto('./');
  const editor = new EditorPage(page, { width: 1024, height: 1024 });
  await editor.open(picture);
  await editor.press('r');
  await editor.drag([
    { x: 130, y: 459 },
    { x: 155, y: 527 },
  ]);
  await page.keyboard.press('*');
  await expect(editor.button('Add 5')).toBeVisible({ timeout: 120_000 });
  await editor.click({ x: 264, y: 248 });
  await expect(editor.button('Add 4')).toBeVisible();
  await editor.press('Enter');
  await page.keyboard.press('*');
  await editor.button('Add 1').click({ timeout: 120_000 });
  await expect(editor.object('Object')).toHaveCount(6);
  await editor.settled();
  const [{ data }] = (await editor.exportMasks()).values();
  const ants = [
    [142, 493],
    [200, 472],
    [260, 510],
    [264, 248],
    [264, 600],
    [216, 648],
  ];
  expect(ants.map(([x, y]) => data[1024 * y + x]).sort()).toEqual([1, 2, 3, 4, 5, 6]);
});

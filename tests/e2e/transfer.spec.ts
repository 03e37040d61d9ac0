import { readFile } from 'node:fs/promises';
import { unzipSync } from 'fflate';
import { matteOf } from '../../src/masks/label-map.ts';
import { applyEdges } from '../../src/masks/morphology.ts';
import { decodeIndexedPng, encodeIndexedPng } from '../../src/masks/png.ts';
import { BALL_SIZE, ballFrames, ballLabels } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';
import { differingPixels, draw, writePng } from '../support/masks.ts';

let editor: EditorPage;
const inDialog = (name) => editor.page.getByRole('dialog').getByRole('button', { name, exact: true });

test.beforeEach(async ({ page }) => {
  await withholdModel(page);
  await page.goto('./');
  editor = new EditorPage(page, BALL_SIZE);
  await editor.open(ballFrames(4));
});

async function importBall(page) {
  await editor.drop([{ name: '000.png', buffer: Buffer.from(encodeIndexedPng(ballLabels(0))) }]);
  await inDialog('Import').click();
  await expect(page.getByRole('dialog')).toBeHidden();
}

test('colours are shown before an import, and can be merged or left out', async ({ page }) => {
  const colours = [
    [0, 0, 0],
    [255, 0, 0],
    [0, 200, 255],
    [255, 220, 0],
  ];
  const stripes = writePng({ ...BALL_SIZE, colourType: 2, pixel: (x) => colours[Math.floor(x / 80)] });
  await editor.drop([{ name: 'painted_2.png', buffer: Buffer.from(stripes) }]);
  const dialog = page.getByRole('dialog', { name: 'Import masks' });
  await expect(dialog).toContainText('Found 3 objects on frame 2');
  await expect(dialog.getByRole('img', { name: 'RGB 0, 200, 255' })).toBeVisible();
  const destination = (id) => dialog.getByRole('combobox', { name: `Import Object ${id} as` });
  await destination(1).selectOption({ label: 'Leave out' });
  await destination(2).selectOption({ label: 'Merge into new object 3' });
  await inDialog('Import').click();
  await expect(dialog).toBeHidden();

  const merged = draw((x) => (x < 160 ? 0 : 3), BALL_SIZE);
  expect(differingPixels((await editor.exportMasks()).get('002.png'), merged)).toBe(0);
  await expect(page.getByText('Never segmented, so left out: 3 frames: 0–1, 3')).toBeVisible();
});

test('an unreadable mask is explained, and nothing can be applied', async ({ page }) => {
  await editor.drop([{ name: 'broken.png', buffer: Buffer.from(encodeIndexedPng(ballLabels(0)).slice(0, 900)) }]);
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('broken.png is a damaged PNG file');
  await expect(inDialog('Import')).toBeDisabled();
});

test('edges are previewed, and exported as previewed', async ({ page }) => {
  await importBall(page);
  await editor.button('Export').click();
  const dialog = page.getByRole('dialog', { name: 'Export' });
  await expect(dialog).toContainText('Object 1 is untracked on 3 frames');
  await dialog.getByRole('button', { name: /more formats$/ }).click();
  await dialog.getByRole('radio', { name: 'Mattes', exact: true }).check();
  await dialog.getByRole('slider', { name: 'Shrink or grow' }).fill('6');
  await dialog.getByRole('slider', { name: 'Feather' }).fill('4');

  const expected = applyEdges(matteOf(ballLabels(0), 1), { grow: 6, feather: 4 });
  const previewedRow = (canvas) =>
    [...canvas.getContext('2d').getImageData(0, 72, 320, 1).data].filter((_, i) => i % 4 === 0);
  await expect
    .poll(() => dialog.locator('canvas').evaluate(previewedRow))
    .toEqual([...expected.data.subarray(72 * 320, 73 * 320)]);

  const download = page.waitForEvent('download');
  await editor.button('Download unfinished').click();
  expect((await download).suggestedFilename()).toMatch(/-mattes\.zip$/);
  const files = unzipSync(await readFile(await (await download).path()));
  expect(differingPixels(decodeIndexedPng(files['object_001_Object 1/000.png']), expected)).toBe(0);
});

test('where the browser has a save dialog, the export streams into the chosen file', async ({ page }) => {
  await importBall(page);
  await page.evaluate(async () => {
    Object.defineProperty(navigator, 'webdriver', { value: false });
    const handle = await (await navigator.storage.getDirectory()).getFileHandle('chosen.json', { create: true });
    const answers = [() => Promise.reject(new DOMException('Cancelled', 'AbortError')), async () => handle];
    window.showSaveFilePicker = () => answers.shift()();
  });
  await editor.button('Export').click();
  await page.getByRole('radio', { name: 'COCO', exact: true }).check();
  await editor.button('Download unfinished').click();
  await editor.button('Download unfinished').click();
  await expect(page.getByText('Exported chosen.json')).toBeVisible();
  const text = await page.evaluate(async () => {
    const handle = await (await navigator.storage.getDirectory()).getFileHandle('chosen.json');
    return (await handle.getFile()).text();
  });
  expect(JSON.parse(text).annotations).toMatchObject([{ image_id: 1, track_id: 1 }]);
});

test('a disk that fills up is explained, and leaves no partial file', async ({ page }) => {
  await importBall(page);
  await page.evaluate(() => {
    const write = () => Promise.reject(new DOMException('Full', 'QuotaExceededError'));
    FileSystemFileHandle.prototype.createWritable = async () => new WritableStream({ write });
    // The file that a person picks. A download would get past the site's full storage.
    async function showSaveFilePicker() {
      const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('exports', { create: true });
      return folder.getFileHandle('picked.zip', { create: true });
    }
    Object.assign(window, { showSaveFilePicker });
    Object.defineProperty(navigator, 'webdriver', { value: false });
  });
  await editor.button('Export').click();
  await editor.button('Download unfinished').click();
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('There is no room to write');
  const left = await page.evaluate(async () =>
    Array.fromAsync((await (await navigator.storage.getDirectory()).getDirectoryHandle('exports')).keys()),
  );
  expect(left).toEqual([]);
});

test('an export can be cancelled, and the next one works', async ({ page }) => {
  await importBall(page);
  await page.evaluate(() => {
    const { createWritable } = FileSystemFileHandle.prototype;
    FileSystemFileHandle.prototype.createWritable = async () => {
      FileSystemFileHandle.prototype.createWritable = createWritable;
      // A disk that is never ready for more.
      return new WritableStream({}, { highWaterMark: 0 });
    };
  });
  await editor.button('Export').click();
  await editor.button('Download unfinished').click();
  await expect(page.getByRole('dialog').getByRole('progressbar')).toBeVisible();
  await inDialog('Cancel').click();
  const download = page.waitForEvent('download');
  await editor.button('Download unfinished').click();
  expect(Object.keys(unzipSync(await readFile(await (await download).path())))).toEqual(['000.png']);
});

import { readFile } from 'node:fs/promises';
import { unzipSync } from 'fflate';
import { encodeIndexedPng, encodeRgbaPng } from '../../src/masks/png.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';
import { furryFrame, markedMask } from '../support/furry-clip.ts';

const SIZE = { width: 240, height: 180 };
const frames = [0, 1, 2, 3].map((frame) => furryFrame(SIZE, frame));
const file = (frame: number, bytes: Uint8Array) => ({
  name: `${frame}.png`,
  mimeType: 'image/png',
  buffer: Buffer.from(bytes),
});

test('trim, see the cut-out over a colour, and export what was seen', async ({ page }) => {
  await withholdModel(page);
  await page.goto('./');
  const editor = new EditorPage(page, SIZE);
  const dialog = page.getByRole('dialog');
  await editor.open(frames.map(({ image }, frame) => file(frame, encodeRgbaPng(image))));
  await editor.button('Trim the footage').click();
  await dialog.getByRole('slider', { name: 'First frame' }).fill('1');
  await dialog.getByRole('textbox', { name: /^Last frame/ }).fill('2');
  await editor.button('Trim').click();
  await expect(editor.frameNumber).toHaveValue('1');
  await editor.drop([1, 2].map((frame) => file(frame, encodeIndexedPng(markedMask(frames[frame].alpha)))));
  await dialog.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(dialog).toBeHidden();

  await editor.button(/^View/).click();
  await page.getByRole('menuitemradio', { name: /^Cut-out/ }).click();
  const fur = frames[1].alpha.data.findIndex((alpha, i) => i > 90 * SIZE.width && Math.abs(alpha - 128) < 25);
  const inFur = { x: (fur % SIZE.width) + 0.5, y: Math.floor(fur / SIZE.width) + 0.5 };
  await expect.poll(async () => Math.abs((await editor.colourAt(inFur))[3] - 128)).toBeLessThan(80);
  await editor.button('Edges').click();
  await editor.button('Colour').click();
  await page.getByLabel('Background colour').fill('#0000ff');
  await expect.poll(() => editor.colourAt({ x: 4, y: 4 })).toEqual([0, 0, 255, 255]);
  await page.keyboard.press('Escape');

  await editor.button('Export').click();
  await expect(dialog.getByRole('radio', { name: 'New background' })).toBeChecked();
  await expect(dialog).toContainText('2 frames at 240×180');
  await expect(dialog).not.toContainText('never segmented');
  await editor.button(/^Editing/).click();
  await expect(dialog.getByRole('radio', { name: 'COCO' })).toHaveCount(0);
  await dialog.getByRole('textbox', { name: 'From frame' }).fill('2');
  const download = page.waitForEvent('download');
  await editor.button('Download .zip').click();
  expect(Object.keys(unzipSync(await readFile(await (await download).path())))).toEqual(['object_001_Object 1/2.png']);
});

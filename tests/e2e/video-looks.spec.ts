import { execFileSync } from 'node:child_process';
import { encodeIndexedPng, encodeRgbaPng } from '../../src/masks/png.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';
import { furryFrame, markedMask } from '../support/furry-clip.ts';

const SIZE = { width: 240, height: 180 };
const frames = [0, 1].map((frame) => furryFrame(SIZE, frame));
const file = (frame: number, bytes: Uint8Array) => ({
  name: `${frame}.png`,
  mimeType: 'image/png',
  buffer: Buffer.from(bytes),
});

test('the Popup view is exported as a video, at a chosen rate', async ({ page }) => {
  await withholdModel(page);
  await page.goto('./');
  const editor = new EditorPage(page, SIZE);
  const dialog = page.getByRole('dialog');
  await editor.open(frames.map(({ image }, frame) => file(frame, encodeRgbaPng(image))));
  await editor.drop(frames.map(({ alpha }, frame) => file(frame, encodeIndexedPng(markedMask(alpha)))));
  await dialog.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(dialog).toBeHidden();
  await editor.button(/^View/).click();
  await page.getByRole('menuitemradio', { name: /^Popup/ }).click();

  await editor.button('Export').click();
  await dialog.getByRole('radio', { name: 'Privacy video' }).check();
  await expect(dialog.getByRole('button', { name: 'Fill' })).toHaveAttribute('aria-pressed', 'true');
  await dialog.getByRole('radio', { name: 'Overlay video' }).check();
  const view = dialog.getByRole('combobox', { name: 'View' });
  await expect(view).toHaveValue('popup');
  await view.selectOption('layered');
  await expect(editor.button('Download .mp4')).toBeDisabled();
  await view.selectOption('popup');
  await dialog.getByRole('combobox', { name: 'Frames a second' }).selectOption('29.97');
  const download = page.waitForEvent('download');
  await editor.button('Download .mp4').click();

  const path = await (await download).path();
  const run = (program: string, line: string) => execFileSync(program, ['-v', 'error', '-i', path, ...line.split(' ')]);
  expect(String(run('ffprobe', '-show_entries stream=avg_frame_rate -of csv=p=0'))).toBe('30000/1001\n');
  const corner = run('ffmpeg', '-vf crop=16:16:0:0,scale=1:1 -frames:v 1 -pix_fmt rgb24 -f rawvideo -');
  expect(Math.max(...corner) - Math.min(...corner)).toBeLessThan(5);
});

import { AxeBuilder } from '@axe-core/playwright';
import { encodeIndexedPng } from '../../src/masks/png.ts';
import { BALL_SIZE, ballFrames, ballLabels } from '../support/e2e-ball.ts';
import { EditorPage } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';
import cutieSmall from '../fixtures/trackers/cutie-small.weights.json' with { type: 'json' };
import { narrowed, seededTensors } from '../support/seeded-weights.ts';
import { writePth } from '../support/write-pth.ts';

test('a checkpoint is refused when cut short, tracks when whole, outlasts a reload, and can be deleted @slow', async ({
  page,
}) => {
  // A bias that no picture overcomes: this network alone gives the object the whole frame.
  const tensors = seededTensors(narrowed(cutieSmall));
  tensors.get('mask_decoder.pred.bias')!.data.fill(100);
  const buffer = Buffer.from(await writePth(tensors).arrayBuffer());
  const editor = new EditorPage(page, BALL_SIZE);
  const dialog = page.getByRole('dialog', { name: 'Models' });
  const tracking = dialog.getByRole('combobox', { name: 'Tracking' });
  const openModels = async () => {
    await editor.button('More').click();
    await page.getByRole('menuitem', { name: 'Models' }).click();
  };
  await page.goto('./');
  await editor.open(ballFrames(2));

  await editor.drop([{ name: 'half.pth', buffer: buffer.subarray(0, 5000) }]);
  await expect(dialog.getByRole('alert')).toHaveText('half.pth is truncated. Download it again.');
  await editor.choose('Choose a file', [{ name: 'mine.pth', mimeType: 'application/octet-stream', buffer }]);
  await expect(dialog).toContainText('mine.pth is Cutie small. This project now uses it for tracking.');
  await dialog.getByText('Where to get the files').click();
  await expect(dialog.getByRole('link', { name: 'XMem.pth' })).toBeVisible();
  expect((await new AxeBuilder({ page }).include('[role=dialog]').analyze()).violations).toEqual([]);

  await page.reload();
  await editor.settled();
  await editor.drop([{ name: '000.png', buffer: Buffer.from(encodeIndexedPng(ballLabels(0))) }]);
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Import/ })
    .click();
  await editor.propagate();
  expect(new Set((await editor.exportMasks()).get('001.png')!.data)).toEqual(new Set([1]));

  await openModels();
  await expect(tracking.locator(':checked')).toHaveText('Cutie small (mine.pth)');
  await tracking.selectOption('Built-in');
  await editor.button('Close').click();
  await openModels();
  await expect(dialog.getByRole('listitem')).toHaveCount(1);
  await expect(tracking.locator(':checked')).toHaveText('Built-in');

  await tracking.selectOption('Cutie small (mine.pth)');
  await editor.button('Delete mine.pth').click();
  await editor.button('Delete').click();
  await expect(dialog.getByRole('listitem')).toHaveCount(0);
  await expect(tracking.locator(':checked')).toHaveText('Built-in');
});

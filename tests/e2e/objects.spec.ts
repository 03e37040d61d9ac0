/** The object list, attributes, messages and what the Export dialog takes. */
import { readFile } from 'node:fs/promises';
import type { Page } from '@playwright/test';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const FRAMES = 6;

/** Small squares named “ant 1” and so on. The first has no mask on the frames in `gap`. */
async function openAnts(page: Page, count: number, gap: number[] = []): Promise<EditorPage> {
  const images = ballFrames(FRAMES).map(({ name }, id) => ({ id, file_name: name }));
  const annotations = images.flatMap(({ id }) =>
    Array.from({ length: count }, (_, place) => ({
      image_id: id,
      category_id: 1,
      track_id: place + 1,
      bbox: [10 + 30 * (place % 10) + id, 20 + 50 * Math.floor(place / 10), 12, 12],
    })).slice(Number(gap.includes(id))),
  );
  const buffer = Buffer.from(JSON.stringify({ images, annotations, categories: [{ id: 1, name: 'ant' }] }));
  const editor = new EditorPage(page, BALL_SIZE);
  await withholdModel(page);
  await page.goto('./');
  await editor.open(ballFrames(FRAMES));
  await editor.choose('Import', [{ name: 'ants.json', mimeType: 'application/json', buffer }]);
  await expect(page.getByRole('img', { name: 'Close-up of ant 1', exact: true })).toBeVisible();
  await editor.button('Rectangles').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Import' }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
  return editor;
}

test.use({ viewport: { width: 1280, height: 800 } });

test('thirty objects are one stop for Tab, keep the focus through a deletion, and the choice through a reload', async ({
  page,
}) => {
  const editor = await openAnts(page, 30);
  const focused = page.locator(':focus');
  const messages = (await page.getByRole('region', { name: 'Messages' }).boundingBox())!;
  const panel = (await page.getByRole('complementary').boundingBox())!;
  expect(messages.x + messages.width).toBeLessThan(panel.x);

  await editor.button('Add object').focus();
  await page.keyboard.press('Tab');
  for (let step = 0; step < 19; step++) await page.keyboard.press('ArrowDown');
  await expect(focused).toContainText('ant 20');
  await expect(focused).toBeInViewport();
  await page.keyboard.press('Tab');
  await expect(editor.object('ant').locator(':focus')).toHaveCount(0);
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Enter');
  await page.getByRole('menuitem', { name: 'Delete' }).press('Enter');
  await expect(focused).toContainText('ant 21');
  await editor.settled();

  await page.reload();
  await expect(editor.object('ant 21').getByRole('button', { pressed: true })).toBeInViewport();
  await editor.button('Show more objects').click();
  await expect(editor.object('ant 26')).toBeInViewport();
  await page.getByRole('tab', { name: 'Settings' }).click();
  await expect(editor.object('ant 26')).not.toBeInViewport();
  await page.getByText('Tracking', { exact: true }).click();
  await expect(page.getByRole('switch', { name: /^Augmented/ })).toBeDisabled();

  await page.getByRole('link', { name: 'All projects' }).click();
  await expect(page.getByRole('region', { name: 'Projects' })).toBeInViewport({ ratio: 1 });
});

test('attributes and tags are typed, shown as text on the timeline, undone and exported', async ({ page }) => {
  const editor = await openAnts(page, 2);
  const lanes = page.getByRole('group', { name: 'Attributes and tags', exact: true });
  async function type(key: string, text: string): Promise<void> {
    await page.keyboard.press(key);
    await page.keyboard.type(text);
    await editor.press('Enter');
  }
  await expect(lanes).toHaveCount(0);
  await type(';', '<b>night');
  await editor.press('ArrowRight', 'i', 'ArrowRight', 'o');
  await type(':', 'occluded');
  await page.keyboard.press(':');
  await page.keyboard.type('load');
  await type('Tab', '2.5');
  await expect(lanes.getByRole('button', { name: 'load: 2.5, on frames 1 to 2' })).toBeVisible();
  await expect(lanes.getByRole('button', { name: '<b>night, on frames 0 to 5' })).toHaveText('<b>night');

  await editor.button('Tag <b>night').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
  await expect(lanes).not.toContainText('night');
  await editor.press('ControlOrMeta+z');
  await expect(lanes).toContainText('night');

  await editor.button('Export').click();
  await page.getByRole('radio', { name: 'COCO', exact: true }).check();
  const download = page.waitForEvent('download');
  await editor.button('Download .json').click();
  const { images, annotations } = JSON.parse(await readFile(await (await download).path(), 'utf8'));
  expect(images[0].attributes).toEqual({ '<b>night': true });
  expect(annotations[0].attributes).toEqual({ occluded: true, load: 2.5 });
});

test('an export leaves hidden objects out but covers them, keeps its ticks, and leads to open problems', async ({
  page,
}) => {
  await page.setViewportSize({ width: 1366, height: 650 });
  const editor = await openAnts(page, 3, [2, 3]);
  const dialog = page.getByRole('dialog');
  const tick = (name: string) => dialog.getByRole('checkbox', { name });
  await editor.button('Hide ant 2').click();
  await editor.settled();
  await editor.button('Export').click();
  await expect(tick('ant 2')).not.toBeChecked();
  await expect(dialog.getByText('Left out, as hidden in the editor: ant 2')).toBeInViewport({ ratio: 1 });
  await expect(dialog.getByRole('img', { name: 'Close-up of ant 3' })).toBeVisible();

  await tick('ant 3').uncheck();
  await dialog.getByText('Backup', { exact: true }).click();
  await expect(dialog.getByRole('checkbox', { checked: true })).toHaveCount(3);
  await dialog.getByText('Sharing', { exact: true }).click();
  await expect(dialog.getByRole('checkbox', { checked: true })).toHaveCount(1);
  await dialog.getByRole('radio', { name: /^Privacy/ }).check();
  await expect(tick('ant 2')).toBeChecked();

  await expect(dialog.getByText('have 1 open problem.')).toBeInViewport({ ratio: 1 });
  await dialog.getByRole('button', { name: 'Review' }).click();
  await expect(editor.frameNumber).toHaveValue('2');
});

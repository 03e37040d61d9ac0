import type { Point } from '../../src/base/geometry.ts';
import type { LabelMap } from '../../src/masks/types.ts';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const at = (x: number, y: number): Point => ({ x, y });
const labelsAt = ({ data, width }: LabelMap, ...points: Point[]) => points.map(({ x, y }) => data[y * width + x]);

let editor: EditorPage;

test.beforeEach(async ({ page }) => {
  editor = new EditorPage(page, BALL_SIZE);
  await page.goto('./');
});

async function openWithoutModel(): Promise<void> {
  await withholdModel(editor.page);
  await editor.open(ballFrames(6));
}

/** Without waiting for its answer. */
async function clickAt(point: Point): Promise<void> {
  const { x, y } = await editor.onScreen(point);
  await editor.page.mouse.click(x, y);
}

async function drawSquare(left: number, top: number, side: number): Promise<void> {
  await editor.press('g');
  for (const corner of [at(left, top), at(left + side, top), at(left + side, top + side), at(left, top + side)]) {
    await clickAt(corner);
  }
  await editor.press('Enter');
}

test('Esc drops a click that waits, the right button and Space pan, and N leaves Remove', async ({ page }) => {
  await openWithoutModel();
  await clickAt(at(100, 100));
  await expect(editor.object('Object 1')).toBeVisible();
  await editor.press('Escape');
  await expect(editor.object('Object')).toHaveCount(0);
  await expect(editor.button(/^Redo/)).toBeDisabled();

  const start = await editor.onScreen(at(0, 0));
  await editor.drag([at(100, 100), at(120, 100)], 'right');
  await editor.press('b');
  await page.keyboard.down('Space');
  await editor.drag([at(100, 100), at(100, 120)]);
  await page.keyboard.up('Space');
  const end = await editor.onScreen(at(-20, -20));
  expect(Math.hypot(end.x - start.x, end.y - start.y)).toBeLessThan(2);
  await expect(editor.button(/^Undo/)).toBeDisabled();
  await expect(editor.frameNumber).toHaveValue('0');

  await editor.press('c', 'x', 'n');
  await expect(editor.button('Add')).toHaveAttribute('aria-pressed', 'true');
});

test('a polygon outlasts Pan and other frames, and its corners and the outline’s points are dragged', async () => {
  await openWithoutModel();
  await editor.press('g');
  for (const corner of [at(200, 40), at(240, 40), at(240, 80), at(200, 80)]) await clickAt(corner);
  await editor.press('h', 'ArrowRight', 'ArrowLeft', 'g');
  await editor.drag([at(200, 40), at(170, 40)]);
  await editor.press('Enter', 'Shift+e');
  await expect(editor.page.getByText('Drag a point')).toBeVisible();
  await editor.drag([at(240, 80), at(270, 110)]);
  const probes = [at(180, 42), at(255, 95), at(238, 42)];
  const dragged = (await editor.exportMasks()).get('000.png')!;
  expect(labelsAt(dragged, ...probes)).toEqual([1, 1, 1]);

  await editor.press("'", 'Shift+ArrowLeft');
  await expect(editor.frameNumber).toHaveValue('0');
  expect((await editor.exportMasks()).get('000.png')).not.toEqual(dragged);
  await editor.press('Control+z', 'Control+z');
  expect(labelsAt((await editor.exportMasks()).get('000.png')!, ...probes)).toEqual([1, 0, 1]);
});

test('an object under another is picked, and its onion skin is drawn', async ({ page }) => {
  await openWithoutModel();
  await drawSquare(220, 60, 20);
  await editor.press('n');
  await drawSquare(200, 40, 80);
  const isChosen = (name: string) => expect(editor.object(name).getByRole('button', { pressed: true })).toBeVisible();
  await page.keyboard.down('Alt');
  await clickAt(at(230, 70));
  await page.keyboard.up('Alt');
  await isChosen('Object 1');
  await editor.press('/');
  await isChosen('Object 2');

  const lines = editor.stage.locator('.outlines path[stroke^="rgb"]');
  await expect(lines).toHaveCount(2);
  await editor.press('ArrowRight', 'Shift+q');
  await expect(lines).toHaveCount(0);
  await expect(editor.stage.locator('.outlines [stroke-dasharray]')).toHaveAttribute(
    'd',
    'M200 40 280 40 280 120 200 120Z',
  );
});

test('the threshold acts on the click in view, P waits for a click, and a double click starts a run @slow', async ({
  page,
}) => {
  await editor.open(ballFrames(6));
  await editor.chooseQuality('Fast');
  await clickAt(at(80, 72));
  await page.keyboard.press('p');
  await expect(editor.button('Pause')).toBeVisible();
  await editor.propagated();
  expect((await editor.exportMasks()).size).toBe(6);

  await editor.press('Home', 'n');
  await editor.click(at(250, 150));
  await page.getByRole('tab', { name: 'Settings' }).click();
  await page.getByText('Clicks', { exact: true }).click();
  await page.getByRole('slider', { name: 'Threshold' }).fill('0.05');
  await expect(editor.button(/^Undo/)).toHaveAccessibleName(/click settings/i);

  await editor.button('Propagate').dblclick();
  await editor.propagated();
  await expect(editor.object('Object 2')).not.toContainText('Edited');
});

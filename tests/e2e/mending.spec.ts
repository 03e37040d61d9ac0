/** Imported tracks are mended by keyboard, with no model. */
import { boundsOf, emptyLabels } from '../../src/masks/label-map.ts';
import { encodeIndexedPng } from '../../src/masks/png.ts';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const FRAMES = 10;
/** By object, the top of its row. Object 3 is the nearer to object 1. */
const ROWS = { 1: 20, 2: 140, 3: 60 };
const boxOf = (id: number, frame: number) => ({ x: 20 + 25 * frame, y: ROWS[id], width: 20, height: 20 });

/** Objects 1 and 3 change places from frame 6 on, and the first of them is missing on frames 2 and 3. */
function faultyTracks() {
  return ballFrames(FRAMES).map(({ name }, frame) => {
    const labels = emptyLabels(BALL_SIZE);
    for (const id of frame === 2 || frame === 3 ? [2, 3] : [1, 2, 3]) {
      const { x, y, width, height } = boxOf(id, frame);
      for (let row = y; row < y + height; row++) {
        labels.data.fill(frame >= 6 ? 4 - id : id, row * labels.width + x, row * labels.width + x + width);
      }
    }
    return { name, buffer: Buffer.from(encodeIndexedPng(labels)) };
  });
}

let editor: EditorPage;

test.beforeEach(async ({ page }) => {
  editor = new EditorPage(page, BALL_SIZE);
  await withholdModel(page);
  await page.goto('./');
  await editor.open(ballFrames(FRAMES));
  await editor.drop(faultyTracks());
  await page.getByRole('dialog').getByRole('button', { name: 'Import', exact: true }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
});

async function exportedBoxes(id: number) {
  return [...(await editor.exportMasks()).values()].map((labels) => boundsOf(labels, id));
}

test('a swap takes the nearest object from this frame on, and a gap is filled with one key', async ({ page }) => {
  await editor.goTo(6);
  await page.keyboard.press('Shift+W');
  await page.keyboard.press('Enter');
  await expect(page.getByText('Swapped Object 1 and Object 3 on frames 6 to 9')).toBeVisible();
  await editor.goTo(2);
  await editor.press('Shift+I');
  expect(await exportedBoxes(1)).toEqual(Array.from({ length: FRAMES }, (_, frame) => boxOf(1, frame)));

  await editor.goTo(5);
  await page.keyboard.press('Shift+M');
  await page.getByRole('menuitem', { name: 'Split here' }).click();
  await expect(editor.object('Object 4')).toBeVisible();
  await page.keyboard.press('Shift+M');
  await page.getByRole('menuitem', { name: 'Merge with' }).click();
  await expect(page.getByRole('radio', { name: 'Object 1' })).toBeChecked();
  await page.keyboard.press('Enter');
  await expect(editor.object('Object 1')).toBeHidden();
});

test('Absent and Grow take the chosen range, and a Backspace too many clears nothing', async ({ page }) => {
  await editor.press('2', 'ArrowRight', 'i', 'ArrowRight', 'o', 'a', 'u', 'ArrowRight', 'i', 'ArrowRight', 'o');
  // Neither press waits for the other.
  await page.keyboard.press('}');
  await editor.press('}', 'u', 'g');
  await editor.click({ x: 200, y: 100 });
  await editor.press('Backspace', 'Backspace');
  const widths = (await exportedBoxes(2)).map((box) => box?.width);
  expect(widths).toEqual([20, undefined, undefined, 24, 24, 20, 20, 20, 20, 20]);
});

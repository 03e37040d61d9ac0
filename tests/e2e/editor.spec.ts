/** Everything here works before the model has loaded. */
import type { Point } from '../../src/base/geometry.ts';
import type { LabelMap } from '../../src/masks/types.ts';
import { BALL_SIZE, ballFrames } from '../support/e2e-ball.ts';
import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const at = (x: number, y: number): Point => ({ x, y });
const labelAt = ({ data, width }: LabelMap, { x, y }: Point) => data[y * width + x];

let editor: EditorPage;

test.beforeEach(async ({ page }) => {
  editor = new EditorPage(page, BALL_SIZE);
  await withholdModel(page);
  await page.goto('./');
  await editor.open(ballFrames(24));
});

async function firstMask(): Promise<LabelMap> {
  return (await editor.exportMasks()).get('000.png')!;
}

async function drawSquare(left: number, top: number, side: number): Promise<void> {
  await editor.press('g');
  const corners = [at(left, top), at(left + side, top), at(left + side, top + side), at(left, top + side)];
  for (const corner of [...corners, corners[0]]) await editor.click(corner);
}

test('brush, eraser, polygon and the clean-up tools change exactly what they touch', async () => {
  await drawSquare(200, 40, 80);
  await editor.press('b');
  await editor.click(at(220, 60), 'right');
  await editor.click(at(20, 160));
  await editor.press('e');
  await editor.drag([at(260, 100), at(300, 100)]);
  const probes = [at(201, 41), at(198, 41), at(220, 60), at(20, 160), at(270, 100), at(270, 110)];
  const drawn = await firstMask();
  expect(probes.map((probe) => labelAt(drawn, probe))).toEqual([1, 0, 0, 1, 0, 1]);

  await editor.press('f', 'Shift+f');
  const cleaned = await firstMask();
  expect(probes.map((probe) => labelAt(cleaned, probe))).toEqual([1, 0, 1, 0, 0, 1]);

  await editor.press('Control+z', 'Control+z');
  expect(await firstMask()).toEqual(drawn);
  await editor.press('Control+Shift+z', 'Control+y');
  expect(await firstMask()).toEqual(cleaned);
  // All that took no model. On a slow machine its withheld download has been given up by now.
  await expect(editor.button(/^(Loading the model|Model unavailable)$/)).toBeVisible();
});

test('objects can be named, recoloured, hidden, locked, marked absent, deleted and brought back', async ({ page }) => {
  const bare = await editor.colourAt(at(240, 80));
  await drawSquare(200, 40, 80);
  await editor.object('Object 1').getByText('Object 1').dblclick();
  await page.getByRole('textbox', { name: 'Object name' }).fill('<b>Crate</b>');
  await editor.press('Enter');
  const crate = editor.object('<b>Crate</b>');

  await crate.getByLabel('Colour of').fill('#00ff00');
  await expect.poll(async () => (await editor.colourAt(at(240, 80)))[1]).toBeGreaterThan(bare[1] + 50);
  await editor.press('Shift+h');
  await expect.poll(() => editor.colourAt(at(240, 80))).toEqual(bare);

  await editor.press('Shift+h', 'Shift+l', 'b');
  await editor.click(at(20, 20));
  await expect(page.getByText('<b>Crate</b> is locked', { exact: true })).toBeVisible();
  await editor.press('n');
  await editor.drag([at(180, 80), at(240, 80)]);
  const mask = await firstMask();
  expect([at(20, 20), at(185, 80), at(230, 80)].map((probe) => labelAt(mask, probe))).toEqual([0, 2, 1]);

  await editor.press('1');
  await expect(crate.getByRole('button', { pressed: true })).toBeVisible();
  await editor.press('2', 'ArrowRight', 'a');
  await expect(editor.object('Object 2')).toContainText('Absent');
  await editor.button('Actions for Object 2').click();
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await expect(editor.object('Object 2')).toBeHidden();
  await editor.press('Control+z');
  expect(await firstMask()).toEqual(mask);
});

test('a reload returns to the same frame, with its masks, references and undo', async ({ page }) => {
  const references = page.getByRole('list', { name: 'References' }).getByRole('listitem');
  await editor.press('Shift+ArrowRight', 'ArrowLeft', 'b');
  await editor.drag([at(200, 40), at(260, 40)]);
  await editor.press('k');
  const painted = await editor.colourAt(at(230, 40));
  await expect(page).toHaveURL(/frame=9$/);

  await page.reload();
  await editor.settled();
  await expect(editor.frameNumber).toHaveValue('9');
  expect(await editor.colourAt(at(230, 40))).toEqual(painted);
  await editor.press('Home');
  await references.getByRole('button', { name: 'Frame 9, Object 1', exact: true }).click();
  await expect(editor.object('Object 1')).toContainText('Reference');
  await editor.button('Remove the reference of Object 1 on frame 9').click();
  await expect(references).toHaveCount(0);
  await editor.press('Control+z', 'Control+z');
  await expect(editor.object('Object 1')).toContainText('Edited');
});

test('the views show their targets, which a middle click changes', async ({ page }) => {
  const [inside, outside] = [at(250, 90), at(30, 150)];
  const bare = await editor.colourAt(inside);
  await drawSquare(200, 40, 80);
  const choose = async (view: RegExp) => {
    await editor.button(/^View/).click();
    await page.getByRole('menuitemradio', { name: view }).click();
    await expect(page.getByRole('menu')).toBeHidden();
  };

  await choose(/^Cut-out/);
  await expect.poll(async () => (await editor.colourAt(outside))[3]).toBe(0);
  await choose(/^Layered/);
  await editor.choose('Layer', [ballFrames(24)[23]]);
  await expect.poll(async () => (await editor.colourAt(at(80, 72)))[0], 'the layer hides the ball').toBeLessThan(100);
  expect(await editor.colourAt(inside)).toEqual(bare);
  await choose(/^Matte/);
  await expect.poll(() => editor.colourAt(inside)).toEqual([255, 255, 255, 255]);
  await editor.click(inside, 'middle');
  await expect.poll(() => editor.colourAt(inside)).toEqual([0, 0, 0, 255]);
  await editor.press('q');
  await expect.poll(() => editor.colourAt(inside)).toEqual(bare);
});

test('the wheel zooms about the pointer, and a stroke on the zoomed picture lands on its pixel', async ({ page }) => {
  const target = at(250.5, 50.5);
  const before = await editor.onScreen(target);
  await page.mouse.move(before.x, before.y);
  for (let notch = 0; notch < 6; notch++) await page.mouse.wheel(0, -100);
  await expect(editor.button(/^Zoom: \d{4}%/)).toBeVisible();
  const after = await editor.onScreen(target);
  expect(Math.hypot(after.x - before.x, after.y - before.y)).toBeLessThan(4);

  await editor.drag([target, at(240.5, 55.5)], 'middle');
  expect((await editor.onScreen(target)).x).toBeLessThan(before.x - 50);
  await editor.press('b', 'm');
  await page.getByRole('slider', { name: 'Size' }).fill('1');
  await editor.click(target);
  await expect(page.getByRole('img', { name: 'Magnified picture' })).toBeVisible();
  const { data } = await firstMask();
  expect([data.indexOf(1), data.lastIndexOf(1)]).toEqual([50 * 320 + 250, 50 * 320 + 250]);
});

test('two fingers zoom without drawing, and a pen paints wider when pressed harder', async ({ page }) => {
  const device = await page.context().newCDPSession(page);
  const { x, y } = await editor.onScreen(at(160, 90));
  const fingers = (spread: number) => [0, 1].map((id) => ({ id, x: x + (id ? spread : -spread), y }));
  const fitted = await editor.button(/^Zoom:/).innerText();
  await editor.press('b');
  await device.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: fingers(50) });
  await device.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: fingers(100) });
  await device.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  await expect
    .poll(async () => parseInt(await editor.button(/^Zoom:/).innerText()) / parseInt(fitted))
    .toBeCloseTo(2, 1);
  await expect(editor.button('Undo')).toBeDisabled();

  await editor.press('0');
  await page.getByRole('slider', { name: 'Size' }).fill('40');
  for (const [centre, force] of [
    [at(60, 60), 0.25],
    [at(200, 60), 1],
  ] as const) {
    const pen = { ...(await editor.onScreen(centre)), pointerType: 'pen', button: 'left', clickCount: 1 } as const;
    await device.send('Input.dispatchMouseEvent', { ...pen, type: 'mousePressed', force });
    await device.send('Input.dispatchMouseEvent', { ...pen, type: 'mouseReleased' });
    await editor.settled();
  }
  const mask = await firstMask();
  expect([at(63, 60), at(68, 60), at(217, 60)].map((probe) => labelAt(mask, probe))).toEqual([1, 0, 1]);
});

test('the timeline scrubs and takes a range, in which playback loops', async ({ page }) => {
  const strip = page.getByRole('slider', { name: 'Current frame' });
  const box = (await strip.boundingBox())!;
  const over = (frame: number) => [box.x + (box.width * (frame + 0.5)) / 24, box.y + 30] as const;
  await page.mouse.click(...over(17));
  await expect(strip).toHaveAttribute('aria-valuenow', '17');

  await page.keyboard.down('Shift');
  await page.mouse.move(...over(9));
  await page.mouse.down();
  await page.mouse.move(...over(4));
  await page.mouse.up();
  await page.keyboard.up('Shift');
  await expect(page.getByText('4 to 9')).toBeVisible();

  // Space plays, and does not press the button that was clicked last.
  await editor.button('Add object').click();
  await page.keyboard.press('Space');
  const shown = await strip.evaluate(async (slider) => {
    const frames = new Set<number>();
    for (let previous = 0, loops = 0; loops < 2; previous = Number(slider.ariaValueNow)) {
      await new Promise(requestAnimationFrame);
      frames.add(Number(slider.ariaValueNow));
      if (Number(slider.ariaValueNow) < previous) loops++;
    }
    return [...frames];
  });
  expect(shown.filter((frame) => frame < 4 || frame > 9)).toEqual([]);
  await expect(editor.object('Object')).toHaveCount(1);

  await editor.press('Space', 'u', 'Home', 'Shift+ArrowUp');
  await page.mouse.click(...over(17));
  await expect(strip, 'zoomed to half the frames').toHaveAttribute('aria-valuenow', '8');
});

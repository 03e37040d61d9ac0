import { EditorPage, withholdModel } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';
import { GAP, SIX, sixFrames, sixTracks, SWAP, trueLabels } from '../support/six-tracks.ts';

test('six imported tracks with a swap and a gap are mended and approved in at most 15 actions', async ({ page }) => {
  const editor = new EditorPage(page, SIX);
  const [bar, dialog] = [page.getByRole('group', { name: 'Problem', exact: true }), page.getByRole('dialog')];
  await withholdModel(page);
  await page.goto('./');
  await editor.open(sixFrames());
  let actions = 0;
  async function act(action) {
    actions++;
    await action;
  }

  await act(editor.drop(sixTracks()));
  await act(dialog.getByRole('button', { name: /^Import/ }).click());
  await expect(editor.button('2 problems')).toBeVisible();
  const fitted = await editor.onScreen({ x: SIX.width, y: 0 });

  await act(editor.press('d'));
  await expect(bar).toContainText(`Object ${SWAP.a} swapped with Object ${SWAP.b}`);
  await expect(editor.frameNumber).toHaveValue(String(SWAP.first));
  await act(editor.button('Swap back').click());
  await expect(editor.button('1 problem')).toBeVisible();

  await act(editor.press('d'));
  await expect(bar).toContainText(`Object ${GAP.object} is lost frames ${GAP.first} to ${GAP.last}`);
  await expect.poll(async () => (await editor.onScreen({ x: SIX.width, y: 0 })).x).toBeGreaterThan(fitted.x + 100);
  await act(editor.press('Shift+j'));
  await expect(page.getByRole('status', { name: 'Next step' })).toContainText('close-ups');

  await act(page.keyboard.press('Shift+g'));
  for (const object of [4, 5, 6, 1, 2, 3]) {
    await expect(dialog).toContainText(`Close-ups of Object ${object}`);
    await act(page.keyboard.press('Shift+a'));
  }
  await expect(page.getByRole('status', { name: 'Next step' })).toContainText('Signed off');
  expect(actions).toBeLessThanOrEqual(15);

  const masks = [...(await editor.exportMasks()).values()];
  const wrong = masks.map(({ data }, frame) => trueLabels(frame).data.filter((id, i) => id !== data[i]).length);
  expect(wrong.length).toBe(SIX.frames);
  expect(wrong.filter((_, frame) => frame < GAP.first || frame > GAP.last)).toEqual(new Array(20).fill(0));
  // A disc has 305 pixels.
  expect(Math.max(...wrong)).toBeLessThan(30);
});

test('the view follows an object, a range is opened from its close-ups, and a problem can be approved', async ({
  page,
}) => {
  const editor = new EditorPage(page, SIX);
  await withholdModel(page);
  await page.goto('./');
  await editor.open(sixFrames());
  await editor.drop(sixTracks());
  await page
    .getByRole('dialog')
    .getByRole('button', { name: /^Import/ })
    .click();
  await expect(editor.button('2 problems')).toBeVisible();

  const stage = await editor.stage.boundingBox();
  const offCentre = async (frame) =>
    Math.abs((await editor.onScreen({ x: 40 + 4 * frame, y: 15 })).x - stage.x - stage.width / 2);
  await editor.press('Shift+z');
  await expect.poll(() => offCentre(0)).toBeLessThan(30);
  await editor.press('Shift+ArrowRight');
  await expect.poll(() => offCentre(10)).toBeLessThan(10);

  await editor.press('~');
  const travelled = page.locator('.object-path path').last();
  await expect(travelled).toHaveAttribute('d', /^M40.5 15.5L44.5 15.5.*L80.5 15.5$/);

  await page.keyboard.press('Shift+g');
  await page.getByRole('option', { name: 'frame 3', exact: true }).click();
  for (const key of ['Shift+ArrowRight', 'Shift+ArrowRight', 'Enter']) await page.keyboard.press(key);
  await expect(editor.frameNumber).toHaveValue('3');
  await expect(editor.button('Approve Object 1 on frames 3 to 5')).toBeVisible();

  await editor.press('u', 'd');
  await editor.button('It is right').click();
  await expect(editor.frameNumber).toHaveValue(String(GAP.first));
  await editor.press('Shift+a');
  await expect(editor.button(/problem/)).toBeHidden();
  await editor.press('Control+z');
  await expect(editor.button('1 problem')).toBeVisible();
});

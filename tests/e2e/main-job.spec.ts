import { execFileSync } from 'node:child_process';
import { areas, boundsOf, matteOf } from '../../src/masks/label-map.ts';
import { EditorPage } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const DATA = process.env.MASKREEL_DATA;
const FRAMES = 14;
/** On the first frame, in a clip of a woman who throws a toy for her dog. */
const [JEANS, SHIRT, HEAD, DOG] = [
  { x: 322, y: 320 },
  { x: 335, y: 225 },
  { x: 330, y: 115 },
  { x: 612, y: 440 },
];
/** On every frame, her waist lies below the first of these rows, and the top of her head above the second. */
const [ABOVE_WAIST, BELOW_CROWN] = [250, 110];

test.skip(!DATA, 'Set MASKREEL_DATA to run the tests on real footage.');

test('at the default quality: click, propagate, correct, pause, reload, resume and export', async ({ page }, info) => {
  test.slow();
  const clip = info.outputPath('dog.mp4');
  const everyThird = ['-vf', "select='gte(n,21)*not(mod(n,3))',setpts=N/8/TB", '-r', '8', '-frames:v', `${FRAMES}`];
  execFileSync('ffmpeg', ['-v', 'error', '-i', `${DATA}/clips/01_dog.mp4`, ...everyThird, '-an', clip]);
  const editor = new EditorPage(page, { width: 1280, height: 720 });
  const exported = async () => [...(await editor.exportMasks()).values()];
  const hint = page.getByRole('status', { name: 'Next step' });

  await page.goto('./');
  await editor.open(clip);
  await editor.click(JEANS);
  // One click may mean her jeans or all of her, and the correction below needs the first.
  await page.getByRole('group', { name: 'Extent' }).getByRole('button', { name: 'Part' }).click();
  await editor.settled();
  await editor.press('n');
  await editor.click(DOG);
  await editor.propagate();
  const before = await exported();
  expect(before).toHaveLength(FRAMES);
  for (const labels of before) expect(boundsOf(labels, 1)!.y, 'the jeans alone').toBeGreaterThan(ABOVE_WAIST);

  await editor.goTo(0);
  await editor.press('1');
  await editor.click(SHIRT);
  await editor.click(HEAD);
  await expect(hint).toContainText('Propagate again');
  await editor.button('Propagate').click();
  await expect.poll(async () => Number(await editor.frameNumber.inputValue()), { intervals: [50] }).toBeGreaterThan(3);
  await editor.button('Pause').click();
  await expect(editor.button('Resume')).toBeVisible();

  await page.reload();
  await editor.settled();
  await editor.goTo(FRAMES - 1);
  await expect(editor.object('Object 1')).toContainText('Stale');
  await expect(editor.object('Object 2')).toContainText('Tracked');
  await editor.propagate('Resume');
  await expect(hint).toContainText('Check the result');

  const after = await exported();
  expect(after).toHaveLength(FRAMES);
  for (const [frame, labels] of after.entries()) {
    expect(boundsOf(labels, 1)!.y, `her head on frame ${frame}`).toBeLessThan(BELOW_CROWN);
    expect(areas(labels)[1] / areas(before[frame])[1]).toBeGreaterThan(1.4);
    expect(areas(labels)[2], `the dog on frame ${frame}`).toBeGreaterThan(10_000);
    expect(Buffer.compare(matteOf(labels, 2).data, matteOf(before[frame], 2).data), 'the dog is untouched').toBe(0);
  }
});

import { readFile } from 'node:fs/promises';
import AxeBuilder from '@axe-core/playwright';
import { unzipSync } from 'fflate';
import { parse } from 'yaml';
import { emptyLabels } from '../../src/masks/label-map.ts';
import { paintPolygon } from '../../src/masks/paint.ts';
import { encodeIndexedPng } from '../../src/masks/png.ts';
import type { LabelMap } from '../../src/masks/types.ts';
import { BALL_SIZE, ballCentre, ballLabels, writeBallVideo } from '../support/e2e-ball.ts';
import { EditorPage } from '../support/e2e-editor.ts';
import { expect, test } from '../support/e2e.ts';

const FRAMES = 3;

function overlapOf(line: string, truth: LabelMap): number {
  const numbers = line.trim().split(' ').slice(1).map(Number);
  const points = numbers.flatMap((x, i) => (i % 2 ? [] : { x: x * truth.width, y: numbers[i + 1] * truth.height }));
  const drawn = emptyLabels(truth);
  paintPolygon(drawn, points, 1);
  const count = (holds: (id: number, i: number) => number) => drawn.data.filter(holds).length;
  return count((id, i) => id & truth.data[i]) / count((id, i) => id | truth.data[i]);
}

test('three clips go from one drop to one YOLO export, across a reload @slow', async ({ page }, info) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const video = await readFile(writeBallVideo(info.outputPath('ball.mp4'), FRAMES));
  const mask = Buffer.from(encodeIndexedPng(ballLabels(0)));
  const cards = page.getByRole('region', { name: 'Clips' }).getByRole('listitem');
  const place = page.getByRole('navigation', { name: 'Clips' });
  await page.goto('');
  await editor.button('Choose files').waitFor();

  await editor.drop([
    ...['one', 'two', 'wall'].map((name) => ({ name: `${name}.mp4`, buffer: video })),
    ...['two', 'wall'].map((name) => ({ name: `${name}.png`, buffer: mask })),
  ]);
  await expect(cards).toHaveText([/one.*Untouched/s, /two.*Marked/s, /wall.*Marked/s]);
  await editor.choose('Import a list', [
    { name: 'classes.csv', mimeType: 'text/csv', buffer: Buffer.from('name;key\nplayer;1\nball;2\nno;3\n') },
  ]);
  await expect(page.getByRole('region', { name: 'Classes' }).getByRole('listitem')).toHaveCount(3);
  await editor.button('Fast').click();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  await page.getByRole('link', { name: 'one' }).click();
  await editor.settled();
  await editor.press('Shift+Digit2');
  await editor.click(ballCentre(0));
  await expect(place).toContainText(/1 of 3.*Marked/s);
  for (const [number, key] of [
    [2, 'Shift+Digit3'],
    [3, 'Shift+Digit2'],
  ] as const) {
    await page.keyboard.press('PageDown');
    await expect(place).toContainText(`${number} of 3`);
    await editor.press(key);
  }
  await page.getByRole('link', { name: 'All clips' }).click();

  await editor.button('Propagate all').click();
  await expect(page.getByRole('progressbar', { name: 'Propagating' })).toHaveAttribute('aria-valuenow', /\d/);
  await page.reload();
  await expect(cards).toHaveText([/Tracked.*ball/s, /Tracked.*no/s, /Tracked.*ball/s], { timeout: 240_000 });

  await editor.button('Export').click();
  await page.getByRole('spinbutton', { name: 'Every nth frame' }).fill('2');
  await expect(page.getByRole('dialog')).toContainText('2 clips for training');
  const held = /and (\w+) for validation/.exec(await page.getByRole('dialog').innerText())![1];
  const download = page.waitForEvent('download');
  await editor.button('Download .zip').click();
  const files = unzipSync(await readFile(await (await download).path()));

  const textOf = (path: string) => new TextDecoder().decode(files[path]);
  const names = { 0: 'player', 1: 'ball', 2: 'no' };
  expect(parse(textOf('data.yaml'))).toEqual({ train: 'images/train', val: 'images/val', nc: 3, names });
  expect(Object.keys(files)).toHaveLength(3 * 2 * 2 + 2);
  for (const [clip, classId] of Object.entries({ one: 1, two: 2, wall: 1 })) {
    for (const frame of [0, 2]) {
      const stem = `${clip === held ? 'val' : 'train'}/${clip}--frame_00000${frame}`;
      expect([...files[`images/${stem}.jpg`].subarray(0, 2)]).toEqual([0xff, 0xd8]);
      expect(textOf(`labels/${stem}.txt`)).toMatch(new RegExp(`^${classId}( 0\\.\\d+)+\\n$`));
      expect(overlapOf(textOf(`labels/${stem}.txt`), ballLabels(frame))).toBeGreaterThan(0.85);
    }
  }
});

test('the export of a collection first tracks the clips that are only marked', async ({ page }, info) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const video = await readFile(writeBallVideo(info.outputPath('ball.mp4'), 2));
  const mask = Buffer.from(encodeIndexedPng(ballLabels(0)));
  await page.goto('');
  await editor.button('Choose files').waitFor();
  await editor.drop(
    ['a', 'b'].flatMap((name) => [
      { name: `${name}.mp4`, buffer: video },
      { name: `${name}.png`, buffer: mask },
    ]),
  );
  await expect(page.getByRole('region', { name: 'Clips' }).getByRole('listitem')).toHaveText([/Marked/, /Marked/]);
  await editor.button('Fast').click();
  await editor.button('Export').click();
  const download = page.waitForEvent('download');
  await editor.button('Track, then download .zip').click();
  const files = Object.keys(unzipSync(await readFile(await (await download).path())));
  expect(files.filter((path) => path.startsWith('labels/'))).toHaveLength(4);
});

test('a script makes a collection, sets its classes and exports it', async ({ page }, info) => {
  const video = [...(await readFile(writeBallVideo(info.outputPath('ball.mp4'), 2)))];
  await page.goto('?headless');
  const result = await page.evaluate(
    async ({ video, mask }) => {
      const file = (name: string, bytes: number[]) => new File([new Uint8Array(bytes)], name);
      const files = ['a', 'b'].flatMap((name) => [file(`${name}.mp4`, video), file(`${name}.png`, mask)]);
      const { id } = await window.maskreel.createCollection(files);
      const collection = await window.maskreel.openCollection(id);
      await collection.setClasses(['cat', 'dog']);
      for (const clip of (await collection.view()).clips) {
        const project = await collection.open(clip.id);
        await project.updateObject(1, { category: 'dog' });
        await project.configure({ trim: { first: 0, last: 0 } });
      }
      const propagated = await collection.propagateAll();
      const written: Record<string, string> = {};
      const write = async ({ path, data }: { path: string; data: unknown }) => {
        written[path] = await new Response(data as BodyInit).text();
      };
      const { warnings } = await collection.exportFiles('yolo', write, { validation: 0, images: false });
      await collection.delete();
      return { propagated, written, warnings, left: await window.maskreel.listCollections() };
    },
    { video, mask: [...encodeIndexedPng(ballLabels(0))] },
  );
  expect(result).toMatchObject({ propagated: { tracked: [], failed: [] }, warnings: [], left: [] });
  expect(result.written['labels/train/b--frame_000000.txt']).toMatch(/^1 0\./);
});

test('masks and classes are dropped on a collection and undone, and Back up saves it', async ({ page }, info) => {
  const editor = new EditorPage(page, BALL_SIZE);
  const video = await readFile(writeBallVideo(info.outputPath('ball.mp4'), 2));
  const cards = page.getByRole('region', { name: 'Clips' }).getByRole('listitem');
  const classes = page.getByRole('region', { name: 'Classes' }).getByRole('listitem');
  await page.goto('');
  await editor.button('Choose files').waitFor();
  await editor.drop(['a', 'b'].map((name) => ({ name: `${name}.mp4`, buffer: video })));
  await expect(cards).toHaveText([/Untouched/, /Untouched/]);
  await editor.drop([{ name: 'b.png', buffer: Buffer.from(encodeIndexedPng(ballLabels(0))) }]);
  await expect(cards).toHaveText([/Untouched/, /Marked/]);

  await editor.drop([{ name: 'notes.txt', buffer: Buffer.from('milk\neggs\n') }]);
  await expect(page.getByRole('dialog')).toContainText('Replace the classes with those in notes.txt?');
  await editor.button('Replace').click();
  await expect(classes).toHaveCount(2);
  await editor.button('Undo: Change the classes').click();
  await expect(classes).toHaveCount(0);

  const download = page.waitForEvent('download');
  await editor.button('Back up').click();
  const files = unzipSync(await readFile(await (await download).path()));
  expect(Object.keys(files)).toEqual(['a.maskreel', 'b.maskreel', 'collection.json']);

  await editor.button('Export').click();
  await page.getByRole('combobox', { name: 'Format' }).selectOption('redacted-video');
  await expect(page.getByRole('combobox', { name: 'Hide the objects by' })).toBeVisible();
  await page.getByRole('combobox', { name: 'Format' }).selectOption('composite-video');
  await expect(page.getByRole('combobox', { name: 'Background' })).toBeVisible();
});

/** All that a collection writes, it reads back. */
import { expect, test } from 'vitest';
import { DATASET_EXPORTERS } from '../../../src/formats/datasets/formats.ts';
import { layoutOf } from '../../../src/formats/datasets/layouts.ts';
import { isLabelFormat } from '../../../src/formats/datasets/purposes.ts';
import { EXPORTERS } from '../../../src/formats/index.ts';
import { dataset, decode, startCollection } from './collection-harness.ts';
import { job, maskFile, square } from './harness.ts';

type Tab = Awaited<ReturnType<typeof startCollection>>;

/** Those that have frames beside their labels, and the backup. */
const FORMATS = [...EXPORTERS, ...DATASET_EXPORTERS]
  .filter((format) => isLabelFormat(format) && (format.hasImages || layoutOf(format).addsFrames))
  .map(({ id }) => id);

/** Two objects of one class change places, one clip's name begins with another's, and a frame is empty. */
async function startLabelled(): Promise<Tab> {
  const [left, right] = [square(4, 4), square(30, 20)];
  const frames = [{ 3: left, 7: right }, { 3: right, 7: left }, {}, { 7: square(10, 12, 9) }];
  const masks = ['a', 'a--b', 'c?'].flatMap((name) =>
    frames.map((boxes, frame) => maskFile(`set/Annotations/${name}/${1001 + frame}.png`, boxes)),
  );
  const tab = await startCollection([...dataset(['a', 'a--b', 'c?'], []), ...masks]);
  const { studio, id } = tab;
  await studio.setClasses(job, id, [
    { name: 'unused', cocoId: 90 },
    { name: 'dog', colour: [1, 2, 3], key: '7', cocoId: 18 },
    { name: 'car', cocoId: 3 },
  ]);
  await studio.updateClass(job, id, 'unused', { key: undefined });
  await studio.configureCollection(id, { quality: 'best', mirror: true });
  for (const [name, category, split] of [
    ['a', 'dog', 'train'],
    ['a--b', 'car', 'train'],
    ['c?', 'dog', 'val'],
  ] as const) {
    await tab.open(name);
    await studio.updateObject(3, { category, name: 'Rex', colour: [9, 8, 7] });
    await studio.updateObject(7, { category: 'dog' });
    await studio.updateClip(id, await tab.clip(name), { split, done: name === 'a' });
  }
  await studio.closeProject();
  return tab;
}

/** With the frames that have an object, as RITM has no others. */
async function contentsOf(tab: Tab) {
  const { name, classes, settings, clips } = await tab.view();
  const opened = [];
  for (const { name, split, state, frames, labelledFrames } of clips) {
    const { objects, settings } = (await tab.open(name)).state;
    const labels = await Promise.all(Array.from({ length: frames }, (_, frame) => tab.studio.labels(frame)));
    const pixels = labels.filter(({ data }) => data.some(Boolean)).map(({ data }) => data.join(''));
    opened.push({
      name,
      split,
      isDone: state === 'done',
      unlabelled: frames - labelledFrames,
      objects,
      settings,
      pixels,
    });
  }
  return { name, classes, settings, clips: opened };
}

test('a collection opens again from every data set, and from its backup, as it was', async () => {
  const tab = await startLabelled();
  const contents = await contentsOf(tab);
  expect(FORMATS).toEqual(expect.arrayContaining(['coco', 'yolo', 'masks', 'davis', 'sa-v', 'ritm']));
  for (const format of [...FORMATS, 'project']) {
    const zip = { path: 'download (1).zip', blob: (await tab.exported(format)).blob };
    const copy = await startCollection([zip]);
    expect.soft(copy.notes, format).toEqual([]);
    expect.soft(await contentsOf(copy), format).toEqual(contents);
    for (const own of [tab, copy]) {
      expect
        .soft(await own.studio.addClips(own.id, [zip]), format)
        .toEqual(['Already in the collection: a, a--b and c?.']);
    }
  }
});

test.each(['project', 'yolo'])('a collection of one clip opens again from %s as a collection', async (format) => {
  const tab = await startCollection(dataset(['a']), 1);
  const copy = await startCollection([{ path: 'one.zip', blob: (await tab.exported(format)).blob }]);
  expect(await copy.view()).toMatchObject({ name: 'set', clips: [{ name: 'a', labelledFrames: 1 }] });
});

test('labels that count frames count those beside them, after a trim and with every second frame', async () => {
  const tab = await startCollection(dataset(['a']), 1);
  await tab.open('a');
  await tab.propagate();
  await tab.studio.updateSettings({ trim: { first: 1, last: 3 } });
  const sav = (await tab.exported('sa-v', { every: 2 })).files;
  expect(Object.keys(sav)).toEqual([
    'annotations/train/a_manual.json',
    'images/train/a/00000.jpg',
    'images/train/a/00001.jpg',
    'collection.json',
  ]);
  expect(JSON.parse(decode(sav['annotations/train/a_manual.json'])).masklet).toHaveLength(2);

  const cvat = await tab.exported('cvat', { every: 2 });
  expect(decode(cvat.files['train/a.xml']).match(/\bframe="\d+"/g)).toEqual(['frame="0"', 'frame="1"']);
  const zip = { path: 'cvat.zip', blob: cvat.blob };
  await expect(tab.importMasks([zip])).rejects.toThrow(/count the 2 frames/);
  const copy = await startCollection([zip]);
  await copy.open('a');
  expect([await copy.box(0, 1), await copy.box(1, 1)]).toEqual([square(5, 4), square(7, 4)]);
});

test('our own labels go back in bulk onto the clips that they were made from', async () => {
  const tab = await startLabelled();
  const { blob } = await tab.exported('yolo', { images: false });
  const bare = await startCollection(dataset(['a', 'a--b', 'c?'], []));
  const files = [{ path: 'labels.zip', blob }];
  expect((await bare.studio.sortDrop(bare.id, files)).kind).toBe('masks');
  expect(await bare.studio.addMasks(job, bare.id, files)).toMatchObject({ imported: { length: 3 }, failed: [] });
  const pixelsOf = async (own: Tab) => (await contentsOf(own)).clips.map(({ pixels }) => pixels);
  expect(await pixelsOf(bare)).toEqual(await pixelsOf(tab));
});

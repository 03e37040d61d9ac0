import { openDB } from 'idb';
import { expect, test } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { dataset, decode, inTab, startCollection, text } from './collection-harness.ts';
import { job, maskFile, square, storedRecords } from './harness.ts';

test('a clip goes from untouched to done, and its state follows edits, undo and the trim', async () => {
  const { studio, id, states, open, clip, paint, propagate } = await startCollection(dataset(['a', 'b'], []));
  expect(await studio.listProjects()).toEqual([]);
  expect(await states()).toEqual(['untouched', 'untouched']);
  await open('b');
  await paint(0, await studio.addObject(), square(4, 4));
  expect(await states()).toEqual(['untouched', 'marked']);
  await propagate({ range: { first: 0, last: 1 } });
  expect((await states())[1]).toBe('marked');
  await studio.updateSettings({ trim: { first: 0, last: 1 } });
  expect((await states())[1]).toBe('tracked');
  await paint(1, 1, square(20, 20));
  await paint(0, 1, square(20, 20));
  await studio.updateSettings({ trim: undefined });
  await propagate();
  expect((await states())[1]).toBe('tracked');
  await paint(2, 1, square(30, 20));
  expect((await states())[1]).toBe('marked');
  await studio.undo();
  expect((await states())[1]).toBe('tracked');
  await studio.updateClip(id, await clip('b'), { done: true });
  expect(await studio.listCollections()).toMatchObject([{ name: 'set', clips: 2, states: { untouched: 1, done: 1 } }]);
});

test('a clip that came with a mask for every frame is not tracked again where an object is hidden', async () => {
  const masks = [1002, 1003, 1004].map((frame) => maskFile(`set/Annotations/a/${frame}.png`, { 2: square(9, 9) }));
  const { studio, states, open, paint } = await startCollection([...dataset(['a', 'b']), ...masks]);
  expect(await states()).toEqual(['tracked', 'marked']);
  await open('a');
  await paint(0, await studio.addObject(), square(30, 20));
  expect((await states())[0]).toBe('marked');
});

test('bad footage and bad masks hold up no other clip, and the same drop adds only what is missing', async () => {
  const bad = [text('set/JPEGImages/bad/1.png', 'no picture'), text('set/Annotations/b/1001.png', 'no mask')];
  const { studio, id, view, notes } = await startCollection([
    ...dataset(['a', 'b'], ['a']),
    ...bad,
    text('set/to do.md', ''),
  ]);
  expect(notes.join()).toContain('set/to do.md');
  expect(await view()).toMatchObject({
    clips: [
      { name: 'a', state: 'marked' },
      { name: 'b', problem: expect.stringContaining('1001.png') },
    ],
    waiting: [{ name: 'bad', problem: expect.stringContaining('1.png') }],
  });
  expect(await studio.addClips(id, dataset(['a', 'b', 'bad']))).toEqual(['Already in the collection: a and b.']);
  await studio.readClips(job, id);
  expect(await view()).toMatchObject({ clips: [{ name: 'a' }, { name: 'b' }, { name: 'bad' }], waiting: [] });
});

test('propagate all carries on in a new tab from the frame where it stopped, and passes over the others', async () => {
  const first = await startCollection(dataset(['a', 'b', 'c', 'done', 'empty'], ['a', 'b', 'c', 'done']));
  await first.studio.updateClip(first.id, await first.clip('done'), { done: true });
  await first.studio.configureCollection(first.id, { quality: 'fast' });
  const stop = new AbortController();
  first.engine.beforeFrame = (frame) => frame === 2 && first.engine.sweeps.length === 2 && stop.abort();
  expect(await first.studio.propagateAll(new Job(stop.signal), first.id)).toMatchObject({
    finished: false,
    tracked: ['a'],
  });

  const second = await inTab(first.id, first.database);
  expect(await second.view()).toMatchObject({ propagating: true });
  expect(await second.studio.propagateAll(job, first.id)).toEqual({ finished: true, tracked: ['b', 'c'], failed: [] });
  expect(second.engine.tracked).toEqual([2, 3, 1, 2, 3]);
  expect(second.engine.settings).toMatchObject([{ quality: 'fast' }]);
  expect(await second.states()).toEqual(['tracked', 'tracked', 'tracked', 'done', 'untouched']);
  expect(await second.view()).toMatchObject({ propagating: false });
});

test('propagate all reports a clip that is open elsewhere, or that keeps closing the page, and goes on', async () => {
  const tab = await startCollection(dataset(['a', 'b', 'c']));
  await (await inTab(tab.id, tab.database)).open('b');
  const [record] = await storedRecords(`${tab.database}-collections`, 'collections');
  const stored = await openDB(`${tab.database}-collections`);
  const attempt = { clip: await tab.clip('a'), revision: 1, count: 3 };
  await stored.put('collections', { ...record, run: { failed: [], attempt } }).finally(() => stored.close());
  expect(await tab.studio.propagateAll(job, tab.id)).toEqual({
    finished: true,
    tracked: ['c'],
    failed: [
      { name: 'a', problem: expect.stringContaining('closed 3 times') },
      { name: 'b', problem: expect.stringContaining('open in another tab') },
    ],
  });
});

test('a deleted project leaves its collection, and a deleted collection takes only its own clips', async () => {
  const { studio, id, database, view, clip, exported } = await startCollection(dataset(['a', 'b', 'c', 'd']));
  await studio.deleteProject(await clip('a'));
  // As a Maskreel that knows no collections would.
  const workspace = await openDB(database);
  await workspace.delete('projects', await clip('b')).finally(() => workspace.close());
  await studio.releaseClip(id, await clip('c'));
  expect((await view()).clips).toMatchObject([{ name: 'd' }]);
  expect((await exported('masks')).report.clips).toMatchObject([{ name: 'd' }]);
  await studio.deleteCollection(job, id);
  expect(await studio.listCollections()).toEqual([]);
  expect(await storedRecords(database, 'projects')).toMatchObject([{ name: 'c' }]);
});

test('renaming a class reaches every object, even one that undo brings back, or else none', async () => {
  const tab = await startCollection(dataset(['a', 'b']));
  const { studio, id } = tab;
  await tab.classify('a', 'dgo');
  await tab.classify('b', 'dgo');
  const other = await inTab(id, tab.database);
  await other.open('b');
  await other.studio.deleteObject(1);
  await expect(studio.updateClass(job, id, 'dgo', { name: 'dog' })).rejects.toMatchObject({ code: 'locked' });
  expect((await tab.view()).clips[0].classes).toEqual(['dgo']);

  await other.studio.closeProject();
  await studio.updateClass(job, id, 'dgo', { name: 'dog', colour: [1, 2, 3] });
  await tab.open('b');
  await studio.undo();
  expect((await tab.state()).objects).toMatchObject([{ category: 'dog', colour: [1, 2, 3] }]);
  expect(await tab.classes()).toEqual(['dog']);
});

test('an imported list sets the ids and keeps classes in use, which can then be merged or deleted', async () => {
  const { studio, id, classify, classes, view } = await startCollection(dataset(['a', 'b']));
  await classify('a', 'puppy');
  await classify('b', 'CAT');
  await studio.addClass(id, 'unused');
  const notes = await studio.setClasses(job, id, text('data.yaml', 'names: [dog, cat]'));
  expect(notes).toEqual([expect.stringMatching(/Kept.*puppy/), expect.stringMatching(/Removed.*unused/)]);
  expect(await classes()).toEqual(['dog', 'cat', 'puppy']);
  await studio.updateClass(job, id, 'puppy', { name: 'dog' });
  await studio.deleteClass(job, id, 'cat');
  expect(await view()).toMatchObject({ classes: [{ name: 'dog' }], clips: [{ classes: ['dog'] }, { classes: [''] }] });
});

test('COCO has one file for each split, with the same categories, and only frames that have masks', async () => {
  const tab = await startCollection([
    ...dataset(['a', 'b', 'c', 'd', 'e'], ['a', 'b', 'c']),
    text('set/classes.csv', 'id,name\n3,car\n18,dog'),
  ]);
  const { studio, id, clip } = tab;
  await tab.classify('a', 'dog');
  await tab.classify('b', 'car');
  await studio.updateClip(id, await clip('c'), { done: true, split: 'val' });
  await studio.updateClip(id, await clip('d'), { done: true });
  await studio.propagateAll(job, id);
  const { files, report } = await tab.exported('coco', { every: 2 });

  const [train, val] = ['train', 'val'].map((split) =>
    JSON.parse(decode(files[`annotations/instances_${split}.json`])),
  );
  const field = (records: Record<string, unknown>[], name: string) => records.map((record) => record[name]);
  const frames = ['a', 'b', 'd'].flatMap((name) => [`${name}/1001.jpg`, `${name}/1003.jpg`]);
  expect(field(train.images, 'file_name')).toEqual(frames);
  expect(Object.keys(files).filter((path) => path.startsWith('images/'))).toEqual(
    expect.arrayContaining([...frames.map((frame) => `images/train/${frame}`), 'images/val/c/1001.jpg']),
  );
  expect(Object.keys(files)).toHaveLength(10);
  expect(train.annotations).toMatchObject([
    { id: 1, image_id: 1, category_id: 18, track_id: 1, bbox: [4, 4, 6, 6] },
    { id: 2, image_id: 2, category_id: 18, track_id: 1, bbox: [6, 4, 6, 6] },
    { id: 3, image_id: 3, category_id: 3, track_id: 2 },
    { id: 4, image_id: 4, category_id: 3, track_id: 2 },
  ]);
  expect(val).toMatchObject({ categories: train.categories, annotations: [{ image_id: 1, category_id: 19 }] });
  expect(report.warnings.join(' ')).toMatch(
    /no class.*“object”.*Only the validation.*no masks: e\..*no objects.*: d\..*Not fully.*: c\./,
  );
});

test('every format for training writes a collection', async () => {
  const { studio, id, exported } = await startCollection(dataset(['a', 'b']));
  await studio.propagateAll(job, id);
  for (const { id: format, purposes } of await studio.listCollectionFormats()) {
    if (!purposes.includes('training')) continue;
    const paths = Object.keys((await exported(format)).files);
    expect(
      paths.filter((path) => /(^|\/)b([/.]|--)/.test(path)),
      format,
    ).not.toEqual([]);
    expect(
      paths.filter((path) => path.startsWith('.')),
      format,
    ).toEqual([]);
  }
});

test('an export that fails, or whose file cannot be written, ends with the cause', async () => {
  const { studio, id, exported } = await startCollection(dataset(['a', 'b']));
  await expect(exported('yolo', { onlyDone: true })).rejects.toThrow(/marked as done/);
  await expect(exported('yolo', { every: 0 })).rejects.toThrow(/whole number/);
  const full = new WritableStream<Uint8Array>({ write: () => Promise.reject(new Error('The disk is full.')) });
  await expect(studio.exportCollection(job, id, 'coco', full)).rejects.toThrow('The disk is full.');
  expect((await exported('yolo')).report.clips).toHaveLength(2);
});

test('a locked object whose only lack is an unanswered shot does not fail its clip', async () => {
  const tab = await startCollection(dataset(['a', 'b'], ['a']));
  const { studio, id } = tab;
  await tab.open('a');
  await studio.setCuts(job, [2], true);
  await tab.propagate();
  await studio.updateObject(1, { locked: true });
  await tab.paint(0, await studio.addObject(), square(16, 16));
  await studio.closeProject();
  expect(await studio.propagateAll(job, id)).toEqual({ finished: true, tracked: ['a'], failed: [] });
});

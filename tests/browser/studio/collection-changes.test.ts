/** A collection as one data set: its classes, bulk import, undo, and what it knows to have. */
import { expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { Collection } from '../../../src/ui/collection/collection.svelte.ts';
import { dataset, decode, inTab, startCollection, text } from './collection-harness.ts';
import { job, maskFile, square } from './harness.ts';

const namesIn = (files: Record<string, Uint8Array>) => Object.values(parse(decode(files['data.yaml'])).names);

test('neither a mistyped class nor an object with no mask stays in data.yaml', async () => {
  const tab = await startCollection(dataset(['a', 'b']));
  await tab.studio.addClass(tab.id, 'rare');
  await tab.classify('a', 'dgo');
  expect(await tab.classes()).toEqual(['rare', 'dgo']);
  await tab.classify('b', 'car');
  await tab.classify('a', 'dog');
  await tab.open('a');
  await tab.studio.addObject({ name: 'ghost' });
  await tab.studio.updateObject(await tab.studio.addObject(), { category: 'spook' });
  expect(namesIn((await tab.exported('yolo')).files)).toEqual(['rare', 'car', 'dog']);
  await tab.studio.releaseClip(tab.id, await tab.clip('a'));
  expect(namesIn(await tab.unzipped('yolo'))).toEqual(['dog']);
});

test("an export inside a clip has the collection's class ids", async () => {
  const tab = await startCollection([...dataset(['a', 'b']), text('set/classes.csv', 'id,name\n3,car\n18,dog')]);
  await tab.classify('b', 'dog');
  await tab.open('b');
  const files = await tab.unzipped('yolo');
  expect([namesIn(files), decode(files['labels/train/1001.txt'])[0]]).toEqual([['car', 'dog'], '1']);
  const { annotations } = JSON.parse(await (await tab.download('coco')).blob.text());
  expect(annotations).toMatchObject([{ category_id: 18 }]);
});

test('a done clip whose marks are all outside its trim is no example of nothing', async () => {
  const tab = await startCollection(dataset(['a', 'b']));
  await tab.open('b');
  await tab.studio.updateSettings({ trim: { first: 2, last: 3 } });
  await tab.studio.updateClip(tab.id, await tab.clip('b'), { done: true });
  const { report } = await tab.exported('yolo');
  expect(report.clips).toMatchObject([{ name: 'a' }]);
  expect(report.warnings).toContain('Left out, as all their masks are outside their trim: b.');
});

test("a deleted class's objects are left out, also after a backup, until undo brings it back", async () => {
  const tab = await startCollection(dataset(['a', 'b']));
  await tab.classify('a', 'car');
  await tab.classify('b', 'dog');
  const before = await tab.view();
  await tab.studio.deleteClass(job, tab.id, 'car');
  const copy = await startCollection([{ path: 'backup.zip', blob: (await tab.exported('project')).blob }]);
  for (const own of [tab, copy]) {
    const { files, report } = await own.exported('yolo', { validation: 0 });
    expect([namesIn(files), decode(files['labels/train/a--1001.txt'])]).toEqual([['dog'], '']);
    expect(report.warnings).toContain('Objects whose class was deleted were left out of a.');
  }
  await tab.open('a');
  await tab.studio.updateObject(1, { name: 'Herbie' });
  await tab.studio.undoCollection(job, tab.id);
  expect(await tab.view()).toEqual(before);
});

test('a new list, a merge and a new class are undone in turn, with their objects', async () => {
  const tab = await startCollection([...dataset(['a', 'b']), text('set/classes.txt', 'car\ndog\npuppy')]);
  const { studio, id } = tab;
  await tab.classify('a', 'puppy');
  await tab.classify('b', 'dog');
  const views = [];
  for (const change of [
    () => studio.setClasses(job, id, text('notes.txt', 'milk\neggs')),
    () => studio.updateClass(job, id, 'puppy', { name: 'dog' }),
    () => studio.addClass(id, 'cat'),
  ]) {
    views.push(await tab.view());
    await change();
  }
  for (const view of views.reverse()) {
    await studio.undoCollection(job, id);
    expect(await tab.view()).toEqual(view);
  }
});

test('a second tab stops offering a class as soon as it is renamed', async () => {
  const tab = await startCollection([...dataset(['a', 'b']), text('set/classes.txt', 'dgo')]);
  const other = await inTab(tab.id, tab.database);
  const shown = new Collection(other.studio as never, await other.view());
  await tab.studio.updateClass(job, tab.id, 'dgo', { name: 'dog' });
  await vi.waitFor(() => expect(shown.view.classes).toMatchObject([{ name: 'dog' }]), 20_000);
});

test('masks are added in bulk, and undone in all the clips but one that was changed since', async () => {
  const tab = await startCollection(dataset(['a', 'b', 'c', 'd'], []));
  const { studio, id } = tab;
  const masks = ['masks/a/1002.png', 'masks/b.png', 'masks/z.png'].map((path) => maskFile(path, { 2: square(9, 9) }));
  const report = await studio.addMasks(job, id, [...masks, text('masks/c.png', 'no mask')]);
  expect(report).toMatchObject({ failed: [{ name: 'c', problem: expect.stringContaining('c.png') }] });
  expect(report.notes[0]).toContain('masks/z.png');
  expect(await tab.states()).toEqual(['marked', 'marked', 'untouched', 'untouched']);
  await tab.open('a');
  expect(await tab.box(1, 2)).toEqual(square(9, 9));
  await tab.paint(3, 2, square(1, 1));
  expect(await studio.undoCollection(job, id)).toEqual([expect.stringMatching(/in the clip itself: a\./)]);
  expect(await tab.states()).toEqual(['marked', 'untouched', 'untouched', 'untouched']);
});

test('one COCO file gives each clip its own masks, and replaces no object of another class', async () => {
  const tab = await startCollection(dataset(['a', 'b', 'c'], ['a']));
  await tab.classify('a', 'car');
  const coco = {
    images: ['a', 'b'].map((name, id) => ({ id, file_name: `${name}/1001.png`, width: 48, height: 32 })),
    annotations: [0, 1].map((id) => ({ image_id: id, category_id: 1, track_id: 1, bbox: [20 + id, 20, 6, 6] })),
    categories: [{ id: 1, name: 'sign' }],
  };
  const files = [text('instances.json', JSON.stringify(coco))];
  expect((await tab.studio.sortDrop(tab.id, files)).kind).toBe('masks');
  await tab.studio.addMasks(job, tab.id, files);
  expect((await tab.view()).clips.map(({ classes }) => classes)).toEqual([['car', 'sign'], ['sign'], []]);
  await tab.open('a');
  expect([await tab.box(0, 1), await tab.box(0, 2)]).toEqual([square(4, 4), square(20, 20)]);
});

test('a drop is sorted into clips, masks and classes, and asked about where it may be two of those', async () => {
  const { studio, id } = await startCollection(dataset(['a', 'b']));
  const kindOf = async (...paths: string[]) =>
    (
      await studio.sortDrop(
        id,
        paths.map((path) => text(path, '{}')),
      )
    ).kind;
  expect(await kindOf('new.mp4', 'a.png', 'new.png')).toBe('clips');
  expect(await kindOf('day2/a.mp4')).toBe('clips');
  expect(await kindOf('a.png', 'b.png')).toBe('masks');
  expect(await kindOf('masks/a/1.png', 'masks/b/1.png')).toBe('masks');
  expect(await kindOf('day2/a/1.png', 'day2/a/2.png')).toBe('either');
  expect(await kindOf('notes.txt')).toBe('classes');
});

test('frames of one name and size are another clip if they show something else', async () => {
  // Bytes after a PNG's end are ignored, so these have one size, as uncompressed frames do.
  const day = (name: string, x: number) =>
    [1, 2].map((frame) => {
      const { path, blob } = maskFile(`${name}/cam/${frame}.png`, { 1: square(x, 4) });
      return { path, blob: new Blob([blob, new Uint8Array(2000 - blob.size)]) };
    });
  const { studio, id, view } = await startCollection(day('day1', 4), 1);
  for (const files of [day('day2', 9), day('day2', 9), day('day1', 4)]) {
    await studio.addClips(id, files);
    await studio.readClips(job, id);
  }
  expect((await view()).clips.map(({ name }) => name)).toEqual(['cam', 'cam-2']);
});

test('backups that were kept on disk are joined with their footage, and one of a clip is known as that clip', async () => {
  const tab = await startCollection(dataset(['a', 'b']));
  const backups = [];
  for (const name of ['a', 'b']) {
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const writing = tab.studio.backUpProject(job, await tab.clip(name), writable, false);
    backups.push({
      path: `${name} 2.maskreel`,
      blob: (await Promise.all([new Response(readable).blob(), writing]))[0],
    });
  }
  expect(await tab.studio.addClips(tab.id, backups)).toEqual([expect.stringMatching(/^Already in/)]);
  const copy = await startCollection([...backups, ...dataset(['a', 'b'], [])]);
  expect(await copy.states()).toEqual(['marked', 'marked']);
  expect((await copy.open('b')).source).toBe('saved');
});

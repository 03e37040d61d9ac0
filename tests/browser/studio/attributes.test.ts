import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { frameFiles, job, maskFile, square, startProject, startTab } from './harness.ts';

const ALL = [
  { object: null, name: '__proto__', value: '<b>', first: 1, last: 3 },
  { object: 1, name: 'feeding', value: true, first: 0, last: 7 },
  { object: 2, name: 'occluded', value: true, first: 2, last: 5 },
];

async function withAttributes() {
  const tab = await startProject();
  await tab.importMasks(frameFiles().map(({ path }) => maskFile(path, { 1: square(2, 2), 2: square(20, 20) })));
  await tab.studio.setAttribute(job, 1, 'feeding', true);
  await tab.studio.setAttribute(job, 2, 'occluded', true, { first: 2, last: 5 });
  await tab.studio.setAttribute(job, null, '__proto__', '<b>', { first: 1, last: 3 });
  return tab;
}

test('each change is one undo step, also after a reload, and one that changes nothing is none', async () => {
  const { studio, id } = await withAttributes();
  await studio.setAttribute(job, 1, 'feeding', true, { first: 1, last: 2 });
  await studio.removeAttribute(job, 2, 'occluded', { first: 3, last: 3 });
  await studio.closeProject();
  await studio.openProject(id);
  expect(await studio.attributes(job, 2)).toMatchObject([{ last: 2 }, { first: 4 }]);
  await studio.undo();
  expect(await studio.attributes(job)).toEqual(ALL);
  await studio.undo();
  expect(await studio.attributes(job)).toEqual(ALL.slice(1));
  await studio.redo();
  await studio.deleteObject(1);
  await studio.undo();
  expect(await studio.attributes(job)).toEqual(ALL);
});

test('bad input and locked objects are refused, and change nothing', async () => {
  const { studio } = await withAttributes();
  await studio.updateObject(2, { locked: true });
  const refused = [
    [[9, 'a', true], 'no object 9'],
    [[undefined, 'a', true], 'no object'],
    [[1, ' ', true], 'A name is'],
    [[1, 'a', NaN], 'A value is'],
    [[1, 'a', undefined], 'A value is'],
    [[null, 'a', ['b']], 'A value is'],
    [[null, 'a', true, { first: 3, last: 8 }], 'no frames 3 to 8'],
    [[2, 'a', true], 'is locked'],
  ];
  for (const [given, message] of refused) {
    const error = await studio.setAttribute(job, ...given).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  }
  expect(await studio.attributes(job)).toEqual(ALL);
});

test('a project file holds them, and is refused if their ranges pass its frames', async () => {
  const { blob } = await (await withAttributes()).download('project');
  const { studio } = await startTab();
  await studio.createProject(job, [{ path: 'a.maskreel', blob }]);
  expect(await studio.attributes(job)).toEqual(ALL);

  const files = unzipSync(await blob.bytes());
  const manifest = JSON.parse(strFromU8(files['maskreel.json']));
  manifest.tags[0].last = 8;
  const damaged = new Blob([zipSync({ ...files, 'maskreel.json': strToU8(JSON.stringify(manifest)) })]);
  await expect(studio.createProject(job, [{ path: 'b.maskreel', blob: damaged }])).rejects.toThrow('pass the last');
});

test.each(['cvat.xml', 'coco.json'])('%s of a trimmed clip brings them to the same frames', async (path) => {
  const first = await withAttributes();
  await first.studio.updateSettings({ trim: { first: 3, last: 6 } });
  const { blob } = await first.download(path.split('.')[0]);
  const { studio, importMasks } = await startProject();
  await importMasks([{ path, blob }]);
  expect(await studio.attributes(job)).toEqual(ALL.map((one) => ({ ...one, first: 3, last: Math.min(one.last, 6) })));
  await studio.undo();
  expect(await studio.attributes(job)).toEqual([]);
});

test('a data set of every second frame has them on the frames that it takes', async () => {
  const { studio } = await withAttributes();
  let document;
  const write = async ({ data }) => void (document = await new Response(data).json());
  const request = { clip: { name: 'shot', split: 'train' }, classes: [], listed: [], every: 2, images: false };
  await studio.exportPart(job, 'coco', write, request);
  const second = document.annotations.filter(({ track_id }) => track_id === 2);
  expect(second.map(({ attributes }) => attributes.occluded)).toEqual([false, true, true, false]);
  expect(document.images.map(({ attributes }) => JSON.stringify(attributes))).toEqual([
    undefined,
    '{"__proto__":"<b>"}',
    undefined,
    undefined,
  ]);
});

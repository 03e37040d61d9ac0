import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { boundsOf, emptyLabels } from '../../../src/masks/label-map.ts';
import { decodeIndexedPng, encodeGreyPng } from '../../../src/masks/png.ts';
import { frameFiles, job, SIZE, square, startProject, startTab } from './harness.ts';

const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const ONE = { objects: [1] };

async function startSparse() {
  const tab = await startProject();
  for (const frame of [1, 5]) await tab.paint(frame, 1, square(4, 4));
  return { ...tab, textOf: async (format: string) => (await tab.download(format, ONE)).blob.text() };
}

test('labels leave out the frames that were never segmented, and sequences of pictures do not', async () => {
  const { unzipped, textOf, download } = await startSparse();
  const names = async (format: string) => Object.keys(await unzipped(format, { ...ONE, images: false }));
  expect(await names('masks')).toEqual(['1002.png', '1006.png']);
  expect(await names('labelme')).toEqual(['1002.json', '1006.json']);
  expect(await names('yolo')).toEqual(['labels/train/1002.txt', 'labels/train/1006.txt', 'data.yaml']);
  expect((await names('xmem')).filter((name) => name.startsWith('masks'))).toEqual([
    'masks/1002.png',
    'masks/1006.png',
  ]);
  expect(JSON.parse(await textOf('coco')).images).toHaveLength(2);
  for (const format of ['mattes', 'soft', 'cutouts', 'overlay']) expect(await names(format), format).toHaveLength(8);
  await expect(download('masks', { frames: { first: 2, last: 4 } })).rejects.toThrow('no mask on the frames');
});

test('a CVAT track is not carried over frames that were left out', async () => {
  const shapes = (await (await startSparse()).textOf('cvat')).matchAll(
    /<polygon frame="(\d)" keyframe="1" outside="(\d)"/g,
  );
  expect([...shapes].map(([, frame, outside]) => [frame, outside].join())).toEqual(['1,0', '2,1', '5,0', '6,1']);
});

test('one clip is not its own validation in YOLO', async () => {
  const files = await (await startSparse()).unzipped('yolo', ONE);
  expect(Object.keys(parse(text(files['data.yaml'])))).toEqual(['train', 'nc', 'names']);
});

test('a project file of some frames is refused, as it would hold all the footage', async () => {
  const { download } = await startSparse();
  await expect(download('project', { frames: { first: 2, last: 3 } })).rejects.toThrow('holds the whole footage');
  expect((await download('project', { frames: { first: 0, last: 7 } })).report.files).toBe(1);
});

test('a larger frame among others has its own size in labels, or the format is refused', async () => {
  const tab = await startTab();
  const [frames, large] = [frameFiles(3), { width: 96, height: 96 }];
  frames[1].blob = new Blob([encodeGreyPng(emptyLabels(large))]);
  await tab.studio.createProject(job, frames);
  await tab.studio.addObject();
  for (const frame of [0, 1]) await tab.paint(frame, 1, square(4, 4));

  const { blob } = await tab.download('coco');
  expect(JSON.parse(await blob.text())).toMatchObject({
    images: [SIZE, large],
    annotations: [{ bbox: [4, 4, 6, 6] }, { bbox: [8, 12, 12, 18], segmentation: { size: [96, 96] } }],
  });
  expect(decodeIndexedPng((await tab.unzipped('masks'))['1002.png'])).toMatchObject(large);
  await expect(tab.download('youtube-vis')).rejects.toThrow('1002 is 96×96');

  await tab.studio.createProject(job, frames);
  await tab.importMasks([{ path: 'shot.json', blob }]);
  expect(boundsOf(await tab.studio.labels(1))).toEqual(square(4, 4));
});

test("COCO's category ids outlast an import and a project file, and are undone with the import", async () => {
  const tab = await startProject();
  const categories = [
    { id: 1, name: 'person' },
    { id: 18, name: 'dog' },
  ];
  const annotations = [{ image_id: 2, category_id: 18, track_id: 5, bbox: [4, 4, 6, 6] }];
  const coco = JSON.stringify({ images: [{ id: 2, file_name: '1002.png' }], annotations, categories });
  await tab.importMasks([{ path: 'a.json', blob: new Blob([coco]) }]);
  const { blob } = await tab.download('project');
  await tab.studio.undo();
  expect((await tab.state()).settings.importedClasses).toBeUndefined();

  await tab.studio.createProject(job, [{ path: 'a.maskreel', blob }]);
  const written = JSON.parse(await (await tab.download('coco', { objects: [5] })).blob.text());
  expect(written).toMatchObject({ categories, annotations });
});

test('the table of measures has the state of each mask, and the times of a chosen rate', async () => {
  const { paint, propagate, download } = await startProject();
  await paint(0, 1, square(4, 4));
  await propagate();
  const { blob } = await download('csv', { ...ONE, frames: { first: 0, last: 1 }, frameRate: 10 });
  expect((await blob.text()).split('\r\n').slice(1)).toEqual([
    '0,0,1,Object 1,,7,7,36,4,4,6,6,,reference',
    '1,0.1,1,Object 1,,8,7,36,5,4,6,6,10,predicted',
    '',
  ]);
});

test('a data set that shares one clip out over its splits opens as that clip, with all its labels', async () => {
  const tab = await startTab();
  const files = ['train', 'valid', 'train', 'test'].flatMap((split, frame) => [
    { path: `set/${split}/images/${frame}.png`, blob: frameFiles()[frame].blob },
    { path: `set/${split}/labels/${frame}.txt`, blob: new Blob(['0 0.5 0.5 0.25 0.25']) },
  ]);
  await tab.studio.createProject(job, files);
  await tab.importMasks(files);
  expect([(await tab.state()).name, tab.lane(1, 5)]).toEqual(['set', 'RRRR.']);
});

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { EXPORTERS } from '../../../src/formats/index.ts';
import { safeFileName } from '../../../src/formats/files/names.ts';
import { splitXMemWorkspace } from '../../../src/formats/xmem.ts';
import { areas, emptyLabels, matteOf } from '../../../src/masks/label-map.ts';
import { applyEdges } from '../../../src/masks/morphology.ts';
import { decodePng } from '../../../src/masks/png-decode.ts';
import { decodeIndexedPng, encodeGreyPng, encodeIndexedPng } from '../../../src/masks/png.ts';
import { asInput, clipOf, differingPixels, exampleSource, exported, file } from '../../support/masks.ts';
import { labelMaps, read, scene, SEEDED, SIZE } from '../../support/masks.ts';

const PYTHON = process.env.MASKREEL_PYTHON;
const source = exampleSource();
const truthOf = async (frame) => (await source.labels(frame)) ?? emptyLabels(SIZE);
const textOf = async (id, from) => new TextDecoder().decode([...(await exported(id, from)).values()][0]);

test.each(['masks', 'mattes', 'soft', 'cutouts', 'coco', 'st-coco', 'youtube-vis', 'mots'])(
  '%s reads back to the same ids and pixels',
  async (id) => {
    const masks = await read(asInput(await exported(id)));
    expect(masks.objects).toMatchObject([
      { id: 3, frames: [0, 1, 3] },
      { id: 200, frames: [0, 3] },
    ]);
    for (const frame of [0, 1, 2, 3]) expect(differingPixels(await masks.labels(frame), await truthOf(frame))).toBe(0);
  },
);

test.each(['masks', 'coco', 'st-coco', 'youtube-vis', 'mots'])('any labels survive %s', async (id) => {
  const maps = labelMaps([0, 3, 200]).filter((labels) => labels.data.some(Boolean));
  const property = fc.asyncProperty(maps, async (labels) => {
    const clip = clipOf(['shot.1001', 'shot.1002'], { width: labels.width, height: labels.height });
    const files = await exported(id, exampleSource({ ...clip, labels: async (frame) => [undefined, labels][frame] }));
    expect(await (await read(asInput(files), clip)).labels(1)).toEqual(labels);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 25 });
});

test.each(['coco', 'st-coco', 'youtube-vis'])('%s keeps typed names, colours and classes, in ASCII', async (id) => {
  expect((await read(asInput(await exported(id)))).objects).toMatchObject(source.objects);
  expect(await textOf(id)).toMatch(/^[\n -~]+$/);
});

test("masks are one file for every frame, under the frame's own name, and nothing else", async () => {
  const files = await exported('masks', exampleSource(clipOf(['a.1001', 'a.1002', 'a.1003', 'é 4'])));
  expect([...files.keys()]).toEqual(['a.1001.png', 'a.1002.png', 'a.1003.png', 'é 4.png']);
  expect(decodeIndexedPng(files.get('a.1003.png'))).toEqual(emptyLabels(SIZE));
});

test('mattes take the edge settings, and masks do not', async () => {
  const edges = { grow: 2, feather: 3 };
  const matte = decodeIndexedPng((await exported('mattes', source, edges)).get('object_200_Box/frame_000000.png'));
  expect(matte).toEqual(applyEdges(matteOf(await truthOf(0), 200), edges));
  expect(await exported('masks', source, edges)).toEqual(await exported('masks'));
});

test("a cut-out has the frame's exact colours under the soft matte", async () => {
  const { samples } = decodePng((await exported('cutouts')).get('object_200_Box/frame_000000.png'));
  const { data } = await source.softMatte(0, 200);
  expect([...samples]).toEqual([...data].flatMap((alpha) => (alpha ? [40, 90, 160, alpha] : [0, 0, 0, 0])));
});

test("MOTS lines carry the frames' own numbers, and only cars and people get its two classes", async () => {
  const text = await textOf('mots', exampleSource(clipOf(['000001', '000002', '000003', '000004'])));
  const starts = text.split('\n').map((line) => line.split(' ').slice(0, 5).join(' '));
  expect(starts).toEqual([
    '1 3003 3 64 96',
    '1 1200 1 64 96',
    '2 3003 3 64 96',
    '4 3003 3 64 96',
    '4 1200 1 64 96',
    '',
  ]);
});

test.each([
  ['person', 2],
  ['Object 3', 2],
  ['dog', 3],
  ['car door', 3],
])('in MOTS, %s is class %i', async (name, id) => {
  const text = await textOf('mots', exampleSource({ objects: [{ id: 3, name, colour: [0, 0, 0] }] }));
  expect(text.split(' ')[2]).toBe(String(id));
});

test('YouTube-VIS has null wherever an object is absent, also in a long clip', async () => {
  const long = exampleSource({ ...clipOf(1200), labels: (frame) => source.labels(frame % 4) });
  const { videos, annotations } = JSON.parse(await textOf('youtube-vis', long));
  expect(videos).toMatchObject([{ length: 1200, ...SIZE }]);
  for (const list of ['segmentations', 'bboxes', 'areas']) {
    expect(annotations[1][list].map(Boolean)).toEqual(Array(300).fill([true, false, false, true]).flat());
  }
});

test.each(['masks', 'coco', 'youtube-vis', 'mots'])('%s stops between frames when asked to', async (id) => {
  const controller = new AbortController();
  const job = new Job(controller.signal, ({ done }) => done === 2 && controller.abort());
  const consume = async () => {
    const exporter = EXPORTERS.find((other) => other.id === id);
    for await (const { data } of exporter.write(job, source, {})) await new Response(data).arrayBuffer();
  };
  await expect(consume()).rejects.toMatchObject({ name: 'AbortError' });
});

test('any typed name makes one safe file name', () => {
  const names = ['../../etc', 'CON', 'a:b?', '..', '犬 <b>'].map((name) => safeFileName(name));
  expect(names).toEqual(['_.._etc', '_CON', 'a_b_', 'untitled', '犬 _b_']);
  const property = fc.property(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), (text) => {
    expect(safeFileName(text)).toMatch(/^(?![. ])[^\p{Cc}<>:"/\\|?*]+(?<![. ])$/u);
    expect(Buffer.byteLength(safeFileName(text))).toBeLessThanOrEqual(200);
  });
  fc.assert(property, SEEDED);
});

test('folders that repeat file names are one object each', async () => {
  const matte = (id) => encodeGreyPng(matteOf(scene(), id));
  const masks = await read([file('ring/1.png', matte(1)), file('box/1.png', matte(2))]);
  expect(masks.objects.map(({ name }) => name)).toEqual(['box', 'ring']);
  expect(await masks.labels(1)).toEqual(scene([2, 1]));
});

test("an XMem++ workspace gives its references, which count in XMem++'s order of names", async () => {
  const pictures = ['1', '2', '10'].flatMap((name) => [
    file(`w/images/${name}.jpg`, 'frame'),
    file(`w/visualization/${name}.jpg`, 'overlay'),
    file(`w/masks/${name}.png`, encodeIndexedPng(scene())),
  ]);
  const { frames, masks } = splitXMemWorkspace([...pictures, file('w/info.json', '{"references": [1, 7]}')]);
  expect(frames.map(({ path }) => path)).toEqual(['w/images/1.jpg', 'w/images/2.jpg', 'w/images/10.jpg']);
  const imported = await read(masks, clipOf(['1', '2', '10']));
  expect(imported).toMatchObject({ frames: [0, 1, 2], references: [2] });
  expect(imported.notes.at(-1)).toMatch(/references that have no mask: 7/);
  expect(splitXMemWorkspace(frames)).toBeUndefined();
});

const CHECK_IN_PYTHON = `
import json, sys
import numpy as np
from PIL import Image
from pycocotools import mask as rle
from pycocotools.coco import COCO

folder = sys.argv[1]
pictures = [Image.open(f"{folder}/frame_00000{frame}.png") for frame in range(4)]
result = {"masks": [np.array(p).ravel().tolist() for p in pictures], "palette": pictures[0].getpalette()}
for name, track in [("coco", "track_id"), ("st-coco", "id_track")]:
    coco = COCO(f"{folder}/{name}.json")
    result[name] = []
    for image in sorted(coco.getImgIds()):
        labels = np.zeros((64, 96), int)
        for a in coco.loadAnns(coco.getAnnIds(imgIds=[image])):
            assert rle.area(a["segmentation"]) == a["area"]
            assert rle.toBbox(a["segmentation"]).tolist() == a["bbox"]
            assert a["category_id"] in coco.cats
            labels += coco.annToMask(a).astype(int) * a[track]
        result[name].append(labels.ravel().tolist())
print(json.dumps(result))
`;

test.skipIf(!PYTHON)('pycocotools and Pillow see the same pixels and palette', async ({ onTestFinished }) => {
  const folder = mkdtempSync(join(tmpdir(), 'maskreel-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, bytes] of await exported('masks')) writeFileSync(join(folder, path), bytes);
  for (const id of ['coco', 'st-coco']) writeFileSync(join(folder, `${id}.json`), await textOf(id));
  const output = execFileSync(PYTHON, ['-c', CHECK_IN_PYTHON, folder], { encoding: 'utf8' });
  const result = JSON.parse(output.trim().split('\n').at(-1));
  const expected = await Promise.all([0, 1, 2, 3].map(async (frame) => [...(await truthOf(frame)).data]));
  for (const id of ['masks', 'coco', 'st-coco']) expect(result[id], id).toEqual(expected);
  expect(areas(await truthOf(0))[200]).toBeGreaterThan(0);
  const colourAt = (index) => result.palette.slice(index * 3, index * 3 + 3);
  expect([1, 3, 200].map(colourAt)).toEqual([[128, 0, 0], ...source.objects.map(({ colour }) => colour)]);
});

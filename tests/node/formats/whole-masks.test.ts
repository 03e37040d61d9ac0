/** Masks that overlap, parts of objects, and ids beyond a palette's, out and back in. */
import { describe, expect, test } from 'vitest';
import type { ExportSource, MaskImport } from '../../../src/formats/contract.ts';
import { readLabelPicture } from '../../../src/formats/reading/label-picture.ts';
import { atStoredSize } from '../../../src/formats/writing/stored-size.ts';
import { flatten, splitLabels, uncrop } from '../../../src/masks/cropped.ts';
import { idsIn, resizeLabels } from '../../../src/masks/label-map.ts';
import { decodePng } from '../../../src/masks/png-decode.ts';
import type { CroppedMask, Masks, ObjectId } from '../../../src/masks/types.ts';
import { asInput, clipOf, exampleSource, exported, file, read, scene, SIZE, writePng } from '../../support/masks.ts';
import { writeTiff } from '../../support/write-tiff.ts';

const CLIP = clipOf(2);
const WITH_PARENTS = ['exr', 'coco', 'st-coco', 'youtube-vis', 'sa-v', 'cvat', 'cvat-images'];
const WITH_OVERLAPS = [...WITH_PARENTS, 'labelme', 'mattes', 'soft'];

function block(x: number, y: number, width: number, height: number): CroppedMask {
  return { box: { x, y, width, height }, data: new Uint8Array(width * height).fill(255) };
}

/** `masks` are on frame 0, and frame 1 was never segmented. */
function sourceOf(masks: Masks, parents: Record<ObjectId, ObjectId> = {}): ExportSource {
  return exampleSource({
    ...CLIP,
    objects: [...masks.keys()].map((id) => ({ id, name: `Thing ${id}`, colour: [9, 9, 9], parent: parents[id] })),
    masks: async (frame) => [masks][frame],
    labels: async (frame) => [flatten(masks, SIZE)][frame],
    softMatte: async (frame, id) => uncrop([masks][frame]?.get(id), SIZE),
  });
}

async function roundTrip(format: string, source: ExportSource): Promise<MaskImport> {
  return read(asInput(await exported(format, source, undefined, { images: false })), CLIP);
}

function parentsIn({ objects }: MaskImport): Record<ObjectId, ObjectId> {
  return Object.fromEntries(objects.flatMap(({ id, parent }) => (parent ? [[id, parent]] : [])));
}

/** A ring, a part inside it, and two siblings that overlap it and each other. From the largest to the smallest. */
const FAMILY: Masks = new Map([
  [300, splitLabels(scene([1, 0])).get(1)!],
  [7, block(40, 0, 30, 30)],
  [255, block(60, 20, 36, 20)],
  [65_535, block(22, 14, 10, 8)],
]);
const CROWD: Masks = new Map(
  Array.from({ length: 300 }, (_, i) => [i + 1, block(4 * (i % 24), 4 * Math.floor(i / 24), 4, 4)]),
);

describe('masks that overlap', () => {
  test.each(WITH_OVERLAPS)('stay whole through %s, with their ids', async (format) => {
    const found = await roundTrip(format, sourceOf(FAMILY, { 65_535: 300 }));
    expect(await found.masks!(0)).toEqual(FAMILY);
    expect(await found.labels(0)).toEqual(flatten(FAMILY, SIZE));
    expect(parentsIn(found)).toEqual(WITH_PARENTS.includes(format) ? { 65_535: 300 } : {});
    expect(found.notes.join()).not.toMatch(/overlap|renumbered|pixels/);
  });

  test('stay whole through YOLO, which has no ids', async () => {
    const found = await roundTrip('yolo', sourceOf(FAMILY));
    expect([...(await found.masks!(0)).values()]).toEqual([...FAMILY.values()]);
  });

  test.each(['cvat', 'cvat-images', 'labelme'])('keep their order through %s', async (format) => {
    const smallUnder: Masks = new Map([255, 7].map((id) => [id, FAMILY.get(id)!]));
    expect([...(await (await roundTrip(format, sourceOf(smallUnder))).masks!(0))]).toEqual([...smallUnder]);
  });

  test('are each sampled at the stored size as a label map is', async () => {
    const storedSize = { width: 68, height: 64 };
    const masks = await atStoredSize({ ...sourceOf(FAMILY), storedSize }).masks(0);
    for (const [id, mask] of FAMILY) {
      expect(uncrop(masks!.get(id), storedSize)).toEqual(resizeLabels(uncrop(mask, SIZE), storedSize));
    }
  });
});

describe('parents', () => {
  test.each(WITH_PARENTS)('a part lies over its parent in %s, even if it is larger', async (format) => {
    const masks: Masks = new Map([255, 7].map((id) => [id, FAMILY.get(id)!]));
    const found = await roundTrip(format, sourceOf(masks, { 7: 255 }));
    expect(await found.labels(0)).toEqual(flatten(masks, SIZE));
  });

  test('a parent that is missing or on a cycle is ignored', async () => {
    const parents = { 1: 2, 2: 1, 3: 1, 4: 4, 5: 99, 6: 7, 8: 'mum' };
    const document = {
      images: [{ id: 1, file_name: 'frame_000000.png' }],
      annotations: [1, 2, 3, 4, 5, 6, 8].map((id) => ({ image_id: 1, track_id: id, bbox: [id, 0, 5, 5] })),
      tracks: [1, 2, 3, 4, 5, 6, 7, 8].map((id) => ({ id, name: `${id}`, parent_id: parents[id] })),
    };
    const found = await read([file('labels.json', JSON.stringify(document))], CLIP);
    expect([found.objects.length, parentsIn(found)]).toEqual([7, { 3: 1 }]);
  });

  test('a parent is found after CVAT has given its tracks new numbers', async () => {
    const [bytes] = (await exported('cvat', sourceOf(FAMILY, { 65_535: 300 }))).values();
    let next = 0;
    const text = new TextDecoder().decode(bytes).replace(/<track id="\d+"/g, () => `<track id="${next++}"`);
    expect(parentsIn(await read([file('clip.xml', text)], CLIP))).toEqual({ 4: 1 });
  });
});

describe('large ids', () => {
  test.each([[[255]], [[65_535]], [[257]], [[3, 255]], [[1001, 10_000]], [[255, 300, 65_535]]])(
    '%j come back from 16-bit masks',
    async (ids) => {
      const masks: Masks = new Map(ids.map((id, i) => [id, block(20 * i, 3, 9, 9)]));
      const files = await exported('masks', sourceOf(masks));
      expect([...files.values()].map((bytes) => decodePng(bytes).depth)).toEqual([16, 16]);
      const found = await read(asInput(files), CLIP);
      expect(found.objects.map(({ id }) => id)).toEqual(ids);
      expect(await found.labels(0)).toEqual(flatten(masks, SIZE));
      expect(await readLabelPicture(asInput(files)[0])).toEqual(flatten(masks, SIZE));
    },
  );

  test.each([...WITH_OVERLAPS, 'masks', 'mots'])('300 objects on a frame come back from %s', async (format) => {
    const found = await roundTrip(format, { ...sourceOf(CROWD), frames: [0] });
    expect(await found.labels(0)).toEqual(flatten(CROWD, SIZE));
    expect(found.notes.join()).not.toMatch(/really|renumbered/);
  });

  test.each([
    ['mots', 999, /MOTS holds ids up to 999, so it cannot hold "Thing 1000" \(1000\)/],
    ['xmem', 254, /XMem\+\+ workspace holds ids up to 254, so it cannot hold "Thing 255" \(255\)/],
  ])('%s refuses an id above %i', async (format, largest, message) => {
    const masks: Masks = new Map([largest, largest + 1].map((id, i) => [id, block(9 * i, 0, 4, 4)]));
    await expect(exported(format, sourceOf(masks))).rejects.toThrow(message);
  });

  const wide = (valueAt: (x: number, y: number) => number): Uint8Array =>
    writePng({ ...SIZE, colourType: 0, depth: 16, pixel: (x, y) => [Math.round(valueAt(x, y))] });
  const idsOf = async (bytes: Uint8Array, options = {}): Promise<ObjectId[]> =>
    idsIn(await (await read([file('0.png', bytes)], CLIP, 0, options)).labels(0));

  test("other programs' 16-bit PNG and TIFF keep their ids", async () => {
    const ids = [0, 255, 300, 10_000, 26_001, 65_534];
    const valueAt = (x: number): number => ids[x >> 4];
    expect(await idsOf(wide(valueAt))).toEqual(ids.slice(1));
    const values = Uint16Array.from({ length: SIZE.width * SIZE.height }, (_, i) => valueAt(i % SIZE.width));
    expect(await idsOf(writeTiff([{ ...SIZE, values }]))).toEqual(ids.slice(1));
  });

  test('values that look like MOTS stay whole when they are said to be labels', async () => {
    const bytes = wide((x) => [0, 1001, 2002][x >> 5]);
    expect([await idsOf(bytes), await idsOf(bytes, { masksAre: 'labels' })]).toEqual([
      [1, 2],
      [1001, 2002],
    ]);
  });

  test('a soft 16-bit matte is one object, and a 16-bit photograph is refused', async () => {
    const soft = wide((x, y) => 65_535 * Math.max(0, Math.min(1, (22 - Math.hypot(x - 40, y - 30)) / 3)));
    expect(await idsOf(soft)).toEqual([1]);
    const noise = (x: number, y: number): number => Math.imul((x * 97 + y) ** 2, 2654435761) >>> 23;
    for (const photograph of [wide(noise), wide((x, y) => noise(x >> 1, y >> 1)), wide((x, y) => x * 50 + y * 7)]) {
      await expect(idsOf(photograph)).rejects.toThrow(/0\.png looks like a photograph/);
    }
  });

  test('more colours than a palette holds are refused', async () => {
    const colourOf = (cell: number): number[] => [0, 3, 6].map((shift) => 36 * ((cell >> shift) & 7));
    const files = [0, 1, 2, 3].map((i) => {
      const pixel = (x: number, y: number): number[] => colourOf(96 * i + (x >> 3) + 12 * (y >> 3));
      return file(`${i}.png`, writePng({ ...SIZE, colourType: 2, pixel }));
    });
    await expect(read(files)).rejects.toThrow(/The limit is 254 for objects that are told apart by colour/);
  });

  test('numbered folders keep their ids, and those beyond the limit get free ones, with a note', async () => {
    const matte = (left: number): Uint8Array => wide((x) => (x >= left && x < left + 30 ? 65_535 : 0));
    const found = await read(
      ['1500', '65535', '70000'].map((folder, i) => file(`${folder}/00000.png`, matte(20 * i))),
      CLIP,
    );
    expect(await found.masks!(0)).toEqual(new Map([1500, 65_535, 1].map((id, i) => [id, block(20 * i, 0, 30, 64)])));
    expect(found.notes.join()).toMatch(/renumbered/);
  });
});

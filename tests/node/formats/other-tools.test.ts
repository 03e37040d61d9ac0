/** Annotation files as CVAT, Ultralytics, Roboflow, LabelMe and Datumaro write them. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { jsonFaultIn } from '../../../src/formats/files/json-fault.ts';
import { readMasks } from '../../../src/formats/index.ts';
import { runsOfMask } from '../../../src/masks/rle.ts';
import { footageFiles } from '../../../src/media/choose-footage.ts';
import { clipOf, file, SEEDED, writePng } from '../../support/masks.ts';
import { boxAt, cornersOf, FRAMES, H, padded, pictures, picturesOf } from '../../support/moving-box.ts';
import { readAll, track, tracksOf, video, W } from '../../support/moving-box.ts';

const each = (write, frames = FRAMES) => frames.map(write).join('');
const filesOf = (entry, frames = FRAMES) => Object.fromEntries(frames.map(entry));
const holeAt = (frame) => ({ x: 15 + 12 * frame, y: 30, width: 10, height: 10 });
const tracksIn = async (...given) => tracksOf(await readAll(...given));

describe('CVAT', () => {
  const fields = (values) =>
    Object.entries(values)
      .map(([name, value]) => ` ${name}="${value}"`)
      .join('');
  const polygon = (box, values) => `<polygon points="${cornersOf(box).join(';')}"${fields(values)}/>`;
  const task = (body) => ({ 'a.xml': `<annotations><meta><task><size>8</size></task></meta>${body}</annotations>` });
  const images = (shapes) => task(each((f) => `<image id="${f}" name="frame_${padded(f, 6)}">${shapes(f)}</image>`));

  test.each([
    { step: 1, start: 0, subset: 'default', offset: 8 },
    { step: 2, start: 0, subset: 'default', offset: 8 },
    { step: 3, start: 2, subset: 'default', offset: 8 },
    { step: 1, start: 0, subset: 'Validation', offset: 0 },
  ])("a project's second task is on its own frames: %j", async ({ step, start, subset, offset }) => {
    const frames = FRAMES.filter((frame) => frame >= start && (frame - start) % step === 0);
    const about = (id, name, own) =>
      `<task><id>${id}</id><name>${name}</name><size>${frames.length}</size><mode>interpolation</mode><subset>${own}</subset>` +
      `<start_frame>${start}</start_frame><frame_filter>step=${step}</frame_filter></task>`;
    const meta = `<meta><project><tasks>${about(1, 'a', 'default')}${about(2, 'clip', subset)}</tasks></project></meta>`;
    const asTrack = `<track id="1" label="ball" task_id="2">${each((f) => polygon(boxAt(f), { frame: offset + f }), frames)}</track>`;
    const image = (f) =>
      `<image name="frame_${padded(offset + f, 6)}" task_id="2">${polygon(boxAt(f), { label: 'ball' })}</image>`;
    for (const body of [asTrack, each(image, frames)]) {
      expect(await tracksIn({ 'a.xml': `<annotations>${meta}${body}</annotations>` })).toEqual([track(frames)]);
    }
  });

  test('shapes that were in no track are linked by position, and a real track stays apart', async () => {
    const mask = (f, top, frame, outside) =>
      `<mask${fields({ frame, outside, rle: '0, 200', left: boxAt(f).x, top, width: 20, height: 10 })}/>`;
    const loose = (id, f, top) =>
      `<track id="${id}" label="ball">${mask(f, top, f, 0)}${mask(f, top, f + 1, 1)}</track>`;
    const real = `<track id="0" label="ball">${each((f) => mask(f, 40, f, 0))}</track>`;
    const others = each((f) => loose(1 + 2 * f, f, f % 2 ? 70 : 5) + loose(2 + 2 * f, f, f % 2 ? 5 : 70));
    expect(await tracksIn(task(real + others))).toEqual([40, 5, 70].map((top) => track(FRAMES, top, 10)));
  });

  test('a group is one instance, of shapes or of tracks', async () => {
    const halves = [20, 35];
    const shapes = images((f) => each((top) => polygon(boxAt(f, top, 15), { label: 'ball', group_id: f + 1 }), halves));
    const half = (top) =>
      `<track id="${top}" label="ball" group_id="1">${each((f) => polygon(boxAt(f, top, 15), { frame: f }))}</track>`;
    expect([await tracksIn(shapes), await tracksIn(task(each(half, halves)))]).toEqual([[track()], [track()]]);
  });

  test('a box that is grouped with an outline adds nothing to it', async () => {
    const box = '<box label="ball" group_id="4" xtl="0" ytl="0" xbr="160" ybr="90"/>';
    const found = await readAll(images((f) => box + polygon(boxAt(f), { label: 'ball', group_id: 4 })));
    expect([found.objects[0].id, found.boxes, await tracksOf(found)]).toEqual([4, undefined, [track()]]);
  });

  test('the background cuts a hole in what is under it, and not in what is over it', async () => {
    const whole = polygon({ x: 0, y: 0, width: W, height: H }, { label: 'background' });
    const shapes = (f) =>
      polygon(boxAt(f), { label: 'ring' }) + whole + polygon(holeAt(f), { label: 'background', z_order: 1 });
    expect(await tracksIn(images(shapes))).toEqual([track(FRAMES, 20, 30, 500)]);
  });
});

describe('YOLO', () => {
  const outline = (f) =>
    cornersOf(boxAt(f))
      .map(([x, y]) => `${x / W} ${y / H}`)
      .join(' ');
  const box = (f, y = 35) => `${(20 + 12 * f) / W} ${y / H} ${20 / W} ${30 / H}`;
  const seven = FRAMES.slice(0, 7);

  test.each([
    ['clip', ' 1'],
    ['clip', ''],
    ['renamed', ' 0.87'],
  ])('predictions count from 1: %s_1.txt, whose lines end in "%s"', async (name, end) => {
    const files = filesOf((f) => [`labels/${name}_${f + 1}.txt`, `0 ${outline(f)}${end}\n`], seven);
    expect(await tracksIn(files)).toEqual([track(seven)]);
    expect((await readAll(files, video, { firstNumber: 0 })).frames).toEqual(FRAMES.slice(1));
  });

  test('labels that are padded, or have an empty file for frame 0, count from 0', async () => {
    for (const files of [{ 'clip_003.txt': `0 ${box(3)}` }, { 'clip_0.txt': '', 'clip_3.txt': `0 ${box(3)}` }]) {
      expect(await tracksIn(files)).toEqual([track([3])]);
    }
  });

  test.each([' 1', ' 0.9 1', ' 0.9 5'])('one file with all the frames of a track is refused: "%s"', async (end) => {
    const refusal = readAll({ 'labels/image0.txt': each((f) => `1 ${box(f)}${end}\n`) });
    await expect(refusal).rejects.toThrow(/Line 2 of labels\/image0\.txt repeats track \d.*one file for each frame/);
  });

  test.each(['1', '0.5'])('a confidence of 1 beside one of %s is no track', async (other) => {
    const files = filesOf((f) => [
      `${f}.txt`,
      f % 2 ? `0 ${box(f, 70)} 1\n0 ${box(f)} ${other}` : `0 ${box(f)} 1\n0 ${box(f, 70)} ${other}`,
    ]);
    expect(await tracksIn(files)).toEqual([track(), track(FRAMES, 55)]);
  });

  test.each(['', '# names: [a]\n', 'names:\n', 'names: []\n'])(
    'a data.yaml of %j is called empty, not missing',
    async (text) => {
      const { notes } = await readAll({ '0.txt': `0 ${box(0)}`, 'data.yaml': text });
      expect(notes.filter((note) => note.includes('data.yaml'))).toEqual([
        expect.stringMatching(/^data\.yaml is empty/),
      ]);
    },
  );

  test("Roboflow's three splits are one clip, in the frames' order", async () => {
    const sides = ['train', 'train', 'valid', 'train', 'test', 'train', 'valid', 'train'];
    const names = FRAMES.map((f) => `clip_mp4-${padded(f, 4)}_jpg.rf.${(9 - f).toString().repeat(8)}abcdef`);
    const photos = FRAMES.map((f) => file(`set/${sides[f]}/images/${names[f]}.jpg`, 'photo'));
    expect(footageFiles(photos.toReversed())).toEqual(photos);
    const labels = filesOf((f) => [`set/${sides[f]}/labels/${names[f]}.txt`, `0 ${outline(f)}`]);
    for (const clip of [picturesOf(names), video]) expect(await tracksIn(labels, clip)).toEqual([track()]);

    const categories = [0, 1].map((id) => ({ id, name: 'ball' }));
    const coco = filesOf(
      (side) => {
        const own = FRAMES.filter((f) => sides[f] === side);
        const images = own.map((f, id) => ({ id, file_name: `${names[f]}.jpg` }));
        const annotations = own.map((f, id) => ({
          image_id: id,
          category_id: 1,
          segmentation: [cornersOf(boxAt(f)).flat()],
        }));
        return [`set/${side}/_annotations.coco.json`, { categories, images, annotations }];
      },
      ['train', 'valid', 'test'],
    );
    const found = await readAll(coco);
    expect([await tracksOf(found), found.classes]).toMatchObject([[track()], [{ name: 'ball', cocoId: 1 }]]);
    const broken = { ...coco, 'set/test/_annotations.coco.json': '{"categories": [', 'set/test/a.jpg': 'photo' };
    await expect(readAll(broken)).rejects.toThrow(/test\/_annotations\.coco\.json is not valid JSON/);
  });

  test('splits that repeat their names are not joined', () => {
    const photos = ['train/0', 'train/1', 'val/0'].map((name) => file(`${name}.jpg`, 'photo'));
    expect(footageFiles(photos)).toEqual(photos.slice(0, 2));
  });
});

describe('COCO', () => {
  const coco = (annotationsOn, size = { width: W, height: H }) => ({
    images: FRAMES.map((id) => ({ id, file_name: `${padded(id)}.jpg`, ...size })),
    annotations: FRAMES.flatMap((f) => annotationsOn(f).map((own) => ({ image_id: f, category_id: 1, ...own }))),
    categories: [{ id: 1, name: 'fish' }],
  });
  const asPolygon = (box) => ({ segmentation: [cornersOf(box).flat()] });
  const asRuns = (box) => {
    const { runs } = runsOfMask({ box, data: new Uint8Array(box.width * box.height).fill(255) }, video);
    return { segmentation: { size: [H, W], counts: runs } };
  };
  const swapping = (f) => (f % 2 ? [60, 5] : [5, 60]).map((top) => boxAt(f, top, 20));
  const FISH = [track(FRAMES, 5, 20), track(FRAMES, 60, 20)];

  test.each([asPolygon, asRuns])('annotations with no track are linked by position', async (shape) => {
    expect(await tracksIn({ 'a.json': coco((f) => swapping(f).map(shape)) }, pictures)).toEqual(FISH);
  });

  test('a box is turned about its middle', async () => {
    const turned = coco((f) => [
      { segmentation: [], bbox: [5 + 12 * f, 25, 30, 20], attributes: { rotation: 90, track_id: 0 } },
    ]);
    const found = await readAll({ 'a.json': turned }, pictures);
    expect([await tracksOf(found), found.boxes(3)]).toEqual([[track()], new Map([[1, boxAt(3)]])]);
  });

  test("images of no size have the clip's", async () => {
    const sizeless = coco((f) => [asPolygon(boxAt(f))], { width: 0, height: 0 });
    expect(await tracksIn({ 'a.json': sizeless }, pictures)).toEqual([track()]);
  });

  test('a track number too large for an id stays in the name', async () => {
    const found = await readAll({ 'a.json': coco((f) => [{ ...asPolygon(boxAt(f)), track_id: 7_000_001 }]) }, pictures);
    expect(found.objects).toMatchObject([{ id: 1, name: 'fish 7000001', frames: FRAMES }]);
  });

  test('two files, or two pictures, for one frame are refused', async () => {
    const one = coco((f) => [asPolygon(boxAt(f))]);
    await expect(readAll({ 'a.json': one, 'b.json': one }, pictures)).rejects.toThrow(/a\.json and b\.json each hold/);
    one.images[1].file_name = '00000_jpg.rf.0a1b2c3d4e5f.jpg';
    await expect(readAll({ 'a.json': one }, pictures)).rejects.toThrow(/both for frame 00000/);
  });

  function panoptic(idsOn) {
    const inside = ({ x, y, width, height }, at, row) => at >= x && at < x + width && row >= y && row < y + height;
    const picture = (f) =>
      writePng({
        width: W,
        height: H,
        colourType: 2,
        pixel(x, y) {
          const id = idsOn(f)[swapping(f).findIndex((box) => inside(box, x, y))] ?? 0;
          return [id & 255, (id >> 8) & 255, id >> 16];
        },
      });
    const listed = coco((f) => [
      { file_name: `${padded(f)}.png`, segments_info: idsOn(f).map((id) => ({ id, category_id: 1 })) },
    ]);
    return { 'l/panoptic.json': listed, ...filesOf((f) => [`l/panoptic/${padded(f)}.png`, picture(f)]) };
  }

  test.each([
    ['lasting', (f) => (f % 2 ? [300, 9] : [9, 300]), [9, 300]],
    ['counted', () => [1, 2], [1, 2]],
    ['random', (f) => [3_226_956 + f, 6_979_964 + f], [1, 2]],
  ])('panoptic segments with %s ids are read from their pictures', async (_, idsOn, ids) => {
    const found = await readAll(panoptic(idsOn), pictures);
    expect([found.objects.map(({ id }) => id), await tracksOf(found)]).toEqual([ids, FISH]);
    expect(found.notes.join()).not.toMatch(/Not read/);
  });

  test('panoptic JSON alone names the picture that it needs', async () => {
    const alone = { 'panoptic.json': coco(() => [{ file_name: '0.png', segments_info: [{ id: 1 }] }]) };
    await expect(readAll(alone, pictures)).rejects.toThrow(/needs the picture panoptic\/0\.png/);
  });
});

describe('LabelMe', () => {
  const shape = (label, box) => ({
    label,
    points: cornersOf({ ...box, width: box.width - 1, height: box.height - 1 }),
  });
  const documents = (shapesOn, frames = FRAMES) =>
    filesOf((f) => [`${padded(f)}.json`, { shapes: shapesOn(f), imagePath: '' }], frames);

  test.each(['_background_', '__ignore__'])('%s cuts a hole in the shapes before it', async (label) => {
    const found = await tracksIn(documents((f) => [shape('ring', boxAt(f)), shape(label, holeAt(f))]));
    expect(found).toEqual([track(FRAMES, 20, 30, 500)]);
    expect(await tracksIn(documents((f) => [shape(label, holeAt(f)), shape('ring', boxAt(f))]))).toEqual([track()]);
  });

  test('spaces that cannot be seen make no other class', async () => {
    const spellings = ['red ball', 'red\u00a0ball', ' red ball\u00a0', 'red ball\t'];
    const { objects } = await readAll(documents((f) => [shape(spellings[f % 4], boxAt(f))]));
    expect(objects).toMatchObject([{ category: 'red ball', frames: FRAMES }]);
  });

  const zigzag = (count) => [
    { label: 'a', points: Array.from({ length: count }, (_, i) => [(i * W) / count, i % 2 ? 999_999 : -999_999]) },
  ];

  test('a polygon that runs far above and below the picture is painted only within it', async () => {
    expect(await tracksIn(documents(() => zigzag(2000), [0]))).toEqual([
      [{ frame: 0, x: 0, y: 0, width: W, height: H, area: W * H }],
    ]);
  });

  test('an outline past the limit is refused, and a long import can be stopped by a message', async () => {
    const tall = clipOf(200, { width: W, height: 4000 });
    await expect(
      readAll(
        documents(() => zigzag(6000), [0]),
        tall,
      ),
    ).rejects.toThrow(/too long an outline/);

    const stop = new AbortController();
    const job = new Job(stop.signal, ({ stage }) => stage === 'Checking masks' && setTimeout(() => stop.abort()));
    const text = JSON.stringify({ shapes: zigzag(200), imagePath: '' });
    const files = tall.frameNames.map((name) => file(`${name}.json`, text));
    await expect(readMasks(job, files, tall, { defaultFrame: 0 })).rejects.toMatchObject({ name: 'AbortError' });
  });
});

test.each([
  ['{\n "images": [],\n "annotations": [NaN]\n}', 'line 3, column 18, cannot have NaN]'],
  ['{\r\n "a": [1,\r\n ]}', 'line 3, column 2, cannot have ]}'],
  ["{'images': []}", "line 1, column 2, cannot have 'images'"],
  ['{"a": 1}\n{"a": 2}', 'line 2, column 1'],
  ['{\n"a": [', 'it breaks off on line 2'],
])('the fault in %j is given with its line', async (text, message) => {
  await expect(readAll({ 'a.json': text })).rejects.toThrow(`a.json is not valid JSON: ${message}`);
});

test('whatever JSON comes before a fault, the line is right', () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    const text = `[${JSON.stringify(value, null, 1)},\n?]`;
    expect(jsonFaultIn(text)).toBe(`line ${text.split('\n').length}, column 1, cannot have ?]`);
  });
  fc.assert(property, SEEDED);
});

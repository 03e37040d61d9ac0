/** All that we write, we read back. */
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { EXPORTERS } from '../../../src/formats/index.ts';
import { joinClassLists } from '../../../src/formats/tracks/classes.ts';
import { cropMask, flatten, splitLabels, uncrop } from '../../../src/masks/cropped.ts';
import { encodeRgbaPng } from '../../../src/masks/png.ts';
import {
  asInput,
  clipOf,
  draw,
  exampleSource,
  exported,
  file,
  read,
  scene,
  SEEDED,
  sketch,
} from '../../support/masks.ts';

// Node cannot encode JPEG.
vi.mock('../../../src/formats/writing/export-frames.ts', async (original) => ({
  ...(await original()),
  encodePhoto: async (image) => encodeRgbaPng(image),
}));

/** A format must give back everything, unless its line here says what it cannot hold. */
const EVERYTHING = { masks: true, shapes: true, overlaps: true, names: true, classes: 'names', largestId: 65_535 };
const PICTURES = { classes: false };
const LACKS = {
  masks: { ...PICTURES, names: false, overlaps: false },
  xmem: { ...PICTURES, names: false, overlaps: false, largestId: 254 },
  mattes: PICTURES,
  soft: PICTURES,
  cutouts: PICTURES,
  overlay: { masks: false },
  frames: { masks: false },
  mots: { names: false, classes: 'numbers', overlaps: false, largestId: 999 },
  mot: { names: false, classes: 'numbers', shapes: false },
  yolo: { names: false },
  'yolo-boxes': { names: false, shapes: false },
  csv: { shapes: false },
};

const SIZE = { width: 13, height: 9 };
const COUNT = 12;
const numbered = (name) => Array.from({ length: COUNT }, (_, i) => name(i));
const clips = fc.constantFrom(
  clipOf(COUNT, SIZE),
  ...[(i) => `shot.${1001 + i}`, (i) => `${i + 1}`, (i) => String(5 * i).padStart(5, '0')].map((name) => ({
    ...clipOf(numbered(name), SIZE),
    fileNames: numbered((i) => `${name(i)}.jpg`),
  })),
);

/** Specks, holes and thin lines in some part of the picture, or nothing. */
const masks = fc
  .record({
    x: fc.nat(SIZE.width - 1),
    y: fc.nat(SIZE.height - 1),
    pixels: fc.array(fc.boolean(), { minLength: 48, maxLength: 48 }),
  })
  .map(({ x, y, pixels }) =>
    cropMask(
      draw((at, row) => Number(at >= x && at < x + 8 && row >= y && Boolean(pixels[8 * (row - y) + at - x])), SIZE),
    ),
  );

function projects({ largestId, overlaps }) {
  const object = fc.record({
    id: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: largestId })),
    name: fc.constantFrom('Rex', 'Zoë & co', '007', '=1+1'),
    category: fc.constantFrom('dog', 'car', 'no', 'background', '犬, "big"'),
    colour: fc.constant([200, 30, 90]),
    masks: fc.array(fc.option(masks, { nil: undefined, freq: 3 }), { minLength: 4, maxLength: 4 }),
  });
  const objects = fc.uniqueArray(object, { minLength: 1, maxLength: 3, selector: ({ id }) => id });
  const frames = fc.subarray(
    numbered((i) => i),
    { minLength: 1, maxLength: 4 },
  );
  return fc
    .tuple(clips, objects, frames)
    .map(([clip, unsorted, frames]) => {
      const objects = unsorted.toSorted((a, b) => a.id - b.id);
      const labels = (own) => flatten(own, SIZE, objects.at(-1).id);
      const truth = numbered((frame) => {
        const whole = new Map(
          objects.map(({ id, masks }) => [id, masks[frames.indexOf(frame)]]).filter(([, mask]) => mask),
        );
        return overlaps ? whole : splitLabels(labels(whole));
      });
      const source = exampleSource({
        ...clip,
        frames,
        references: frames.slice(-1),
        objects: objects.map(({ id, name, category, colour }) => ({ id, name, category, colour })),
        image: async () => ({ ...SIZE, data: new Uint8ClampedArray(4 * SIZE.width * SIZE.height).fill(150) }),
        masks: async (frame) => truth[frame],
        labels: async (frame) => labels(truth[frame]),
        softMatte: async (frame, id) => uncrop(truth[frame].get(id), SIZE),
      });
      return { clip, source, truth };
    })
    .filter(({ truth }) => truth.some(({ size }) => size > 0));
}

const filled = ({ box }) => ({ box, data: new Uint8Array(box.width * box.height).fill(255) });
/** For each object, the first that has its class. */
const kinOf = (objects) => objects.map(({ category }) => objects.findIndex((other) => other.category === category));
const fieldOf = (objects, field) => objects.map((object) => object[field]);

test('every exception is that of a format', () => {
  expect(fieldOf(EXPORTERS, 'id')).toEqual(expect.arrayContaining(Object.keys(LACKS)));
});

const FORMATS = EXPORTERS.map((format) => [format.id, format, { ...EVERYTHING, ...LACKS[format.id] }]);

test.each(FORMATS.filter(([, , holds]) => holds.masks))(
  '%s gives back the pixels, ids and classes that it holds',
  async (id, format, holds) => {
    const property = fc.asyncProperty(projects(holds), fc.boolean(), async ({ clip, source, truth }, polygons) => {
      const options = { trackIds: format.takesTrackIds, polygons: Boolean(format.polygons) && polygons };
      const found = await read(asInput(await exported(id, source, undefined, options)), clip);
      for (const [frame, own] of truth.entries()) {
        const back = found.frames.includes(frame)
          ? ((await found.masks?.(frame)) ?? splitLabels(await found.labels(frame)))
          : new Map();
        expect(back, `frame ${frame}`).toEqual(
          holds.shapes ? own : new Map([...own].map(([id, mask]) => [id, filled(mask)])),
        );
      }
      const shown = source.objects.filter(({ id }) => truth.some((own) => own.has(id)));
      const objects = found.objects.filter(({ frames }) => frames.length > 0);
      expect(fieldOf(objects, 'id')).toEqual(fieldOf(shown, 'id'));
      if (holds.names) expect(fieldOf(objects, 'name')).toEqual(fieldOf(shown, 'name'));
      if (holds.classes) expect(kinOf(objects)).toEqual(kinOf(shown));
      if (holds.classes === 'names') expect(fieldOf(objects, 'category')).toEqual(fieldOf(shown, 'category'));
      if (found.references) expect(found.references).toEqual(source.references);
    });
    await fc.assert(property, { ...SEEDED, numRuns: Number(process.env.MASKREEL_FUZZ_RUNS ?? 40) });
  },
);

const textOf = async (id, source, options) =>
  new TextDecoder().decode([...(await exported(id, source, undefined, { images: false, ...options })).values()][0]);

describe('the ids of classes', () => {
  const colour = [1, 2, 3];
  const classes = [
    { name: 'person', colour, cocoId: 1 },
    { name: 'cat', colour, cocoId: 17 },
    { name: 'dog', colour, cocoId: 18 },
  ];
  const source = exampleSource({ classes, objects: [{ id: 3, name: 'Rex', colour, category: 'dog' }] });

  test.each(['coco', 'st-coco', 'youtube-vis', 'yolo', 'yolo-boxes', 'cvat', 'cvat-images', 'mot', 'mots'])(
    'are the same in %s after it is read and written again, unused ones too',
    async (id) => {
      const options = { images: false, trackIds: true };
      const first = await exported(id, source, undefined, options);
      const found = await read(asInput(first));
      const again = await exported(
        id,
        { ...source, classes: found.classes, objects: found.objects },
        undefined,
        options,
      );
      const withoutLooks = (files) =>
        [...files.values()].map((bytes) =>
          Buffer.from(bytes)
            .toString()
            .replace(/#[\da-f]{6}/g, ''),
        );
      expect(withoutLooks(again)).toEqual(withoutLooks(first));
    },
  );

  test('a second list adds to the first, and takes no id from it', () => {
    const added = [
      { name: 'fox', colour, cocoId: 18 },
      { name: 'dog', colour, cocoId: 2 },
      { name: 'owl', colour, cocoId: 5 },
    ];
    expect(joinClassLists(classes, added)).toEqual([...classes, { name: 'fox', colour }, added[2]]);
  });
});

test('an object in two parts is one line of YOLO, and comes back as one without the line between them', async () => {
  const labels = sketch('33.......3', '33.......3');
  const source = exampleSource({ ...clipOf(1, { width: 10, height: 2 }), labels: async () => labels });
  const text = await textOf('yolo', source);
  expect(text.trim().split('\n')).toHaveLength(1);
  expect(await (await read([file('0.txt', text)], source)).labels(0)).toEqual(sketch('11.......1', '11.......1'));
});

describe('some frames of a clip', () => {
  const clip = clipOf(8);
  const labels = async (frame) => scene([3, 0], frame);
  const part = exampleSource({ ...clip, frames: [3, 5, 7], references: [5], labels });
  const beside = (names) => ({ ...clipOf(names), fileNames: names.map((name) => `${name}.jpg`) });

  test("SA-V has each frame's masks at that frame's number, and null on the others", async () => {
    const text = await textOf('sa-v', part);
    const { masklet, masklet_first_appeared_frame: firsts } = JSON.parse(text);
    expect(masklet.map((masks) => masks.filter(Boolean).length)).toEqual([0, 0, 0, 2, 0, 2, 0, 2]);
    expect([masklet[0], firsts[0]]).toEqual([[null, null], 3]);
    const found = await read([file('clip_manual.json', text)], beside(['00003', '00005', '00007']));
    expect(await found.labels(1)).toEqual(await labels(5));
    expect(found.notes.join()).not.toMatch(/no such frames/);
  });

  test("in a data set, CVAT's tracks count the frames beside them, and still find the source's", async () => {
    const xml = await textOf('cvat', { ...part, split: 'train' }, { images: true });
    expect(
      [...xml.matchAll(/<polygon frame="(\d)" keyframe="1" outside="(\d)"/g)].map(
        ([, frame, outside]) => frame + outside,
      ),
    ).toEqual(['00', '10', '20']);
    expect(xml).toContain('<size>3</size>');
    const onto = async (footage) => (await read([file('clip.xml', xml)], footage)).frames;
    expect(await onto(clip)).toEqual([3, 5, 7]);
    expect(await onto(beside(part.frames.map((frame) => clip.frameNames[frame])))).toEqual([0, 1, 2]);
  });

  test("an XMem++ workspace's references are on their frames of the whole clip", async () => {
    expect(await read(asInput(await exported('xmem', part)), clip)).toMatchObject({
      frames: [3, 5, 7],
      references: [5],
    });
  });
});

test("a CVAT file gives its labels as CVAT's raw editor takes them", async () => {
  const category = 'a --> <b>';
  const attributes = new Map([[3, [{ name: 'legs', value: 4, first: 0, last: 3 }]]]);
  const source = exampleSource({ objects: [{ id: 3, name: 'Rex', colour: [255, 0, 16], category }], attributes });
  const xml = await textOf('cvat', source);
  expect(JSON.parse(/under Raw\.\n(.*)/.exec(xml)[1])).toMatchObject([
    {
      name: category,
      color: '#ff0010',
      attributes: [
        { name: 'name', mutable: false, input_type: 'text', values: [''] },
        { name: 'legs', mutable: true, input_type: 'number', values: ['0', '4', '1'] },
      ],
    },
  ]);
  expect((await read([file('clip.xml', xml)])).objects[0].category).toBe(category);
});

/** Boxes in, from five tools, and boxes and measures out. */
import fc from 'fast-check';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { withEdits } from '../../../src/base/attributes.ts';
import { InputError } from '../../../src/base/errors.ts';
import { labelledSource, labelOptions } from '../../../src/formats/writing/label-options.ts';
import { clipOf, exampleSource, exported, mutations, SEEDED, sketch } from '../../support/masks.ts';
import { boxAt, FRAMES, H, padded, pictures, picturesOf } from '../../support/moving-box.ts';
import { readAll, track, tracksOf, video, W } from '../../support/moving-box.ts';

const tracksIn = async (...given) => tracksOf(await readAll(...given));
const isKey = (frame) => frame === 0 || frame === 7;
const lines = (line, frames = FRAMES) => frames.map((frame) => `${line(frame)}\n`).join('');
const motLine = (f, rest = '1,1,1.0') => `${f + 1},1,${boxAt(f).x}.0,20.0,20.0,30.0,${rest}`;
const percentOf = ({ x, y, width, height }) => ({
  x: (100 * x) / W,
  y: (100 * y) / H,
  width: (100 * width) / W,
  height: (100 * height) / H,
});
const keyAt = (f, more = {}) => ({
  frame: f + 1,
  time: (f + 1) / 10,
  enabled: true,
  rotation: 0,
  ...percentOf(boxAt(f)),
  ...more,
});
const studioTask = (data, ...result) => ({ id: 1, data, annotations: [{ result }] });
const studioVideo = (sequence, more = {}, name = 'clip') =>
  studioTask(
    { video: `/data/upload/1/0a1b2c3d-${name}.mp4` },
    { id: 'a', value: { framesCount: 8, duration: 0.8, sequence, labels: ['ball'], ...more } },
  );

const cvatBox = (f) =>
  `<box frame="${f}" keyframe="${Number(isKey(f))}" xtl="${boxAt(f).x}" ytl="20" xbr="${boxAt(f).x + 20}" ybr="50"/>`;
const SAMPLES = {
  YOLO: {
    ...Object.fromEntries(FRAMES.map((f) => [`${f}.txt`, `0 ${(20 + 12 * f) / W} 0.388889 0.125 0.333333`])),
    'classes.txt': 'ball',
  },
  MOT: { 'gt/gt.txt': lines(motLine), 'gt/labels.txt': 'ball\n' },
  COCO: {
    'a.json': {
      images: FRAMES.map((id) => ({ id, file_name: `frame_${padded(id, 6)}.png` })),
      annotations: FRAMES.map((f) => ({
        image_id: f,
        category_id: 1,
        bbox: Object.values(boxAt(f)),
        attributes: { track_id: 0, keyframe: isKey(f) },
      })),
      categories: [{ id: 1, name: 'ball' }],
    },
  },
  CVAT: { 'a.xml': `<annotations><track id="0" label="ball">${lines(cvatBox)}</track></annotations>` },
  'Label Studio': { 'export.json': [studioVideo([keyAt(0), keyAt(7)])] },
  CSV: {
    'a.csv': `frame,object,class,box_x,box_y,box_width,box_height\n${lines((f) => `${f},1,ball,${Object.values(boxAt(f))}`)}`,
  },
};

describe.each(Object.keys(SAMPLES))('boxes of %s', (tool) => {
  test('are filled on every frame, or as prompts are on their key frames', async () => {
    const [filled, prompts] = await Promise.all(
      [undefined, 'prompts'].map((boxesAre) => readAll(SAMPLES[tool], video, { boxesAre })),
    );
    expect(await tracksOf(filled)).toEqual([track()]);
    expect(prompts.frames).toEqual(['YOLO', 'MOT', 'CSV'].includes(tool) ? FRAMES : [0, 7]);
    for (const found of [filled, prompts]) {
      expect(found.objects).toMatchObject([{ id: 1, category: 'ball', frames: found.frames }]);
      expect(found.frames.map(found.boxes)).toEqual(found.frames.map((f) => new Map([[1, boxAt(f)]])));
    }
    expect([filled, prompts].map(({ notes }) => /rectangles/.test(notes.join()))).toEqual([true, false]);
  });

  test('are read in full or refused, however damaged', async () => {
    const [path, content] = Object.entries(SAMPLES[tool])[0];
    const bytes = new TextEncoder().encode(typeof content === 'string' ? content : JSON.stringify(content));
    const property = fc.asyncProperty(mutations(bytes), (damaged) =>
      expectHandled({ ...SAMPLES[tool], [path]: damaged }),
    );
    await fc.assert(property, { ...SEEDED, numRuns: Number(process.env.MASKREEL_FUZZ_RUNS ?? 100) });
  });
});

async function expectHandled(files, clip = video) {
  const found = await readAll(files, clip).catch((error) => error);
  if (found instanceof Error) return void expect(found).toBeInstanceOf(InputError);
  for (const { frame, x, y, width, height } of (await tracksOf(found)).flat()) {
    expect(frame in clip.frameNames && x >= 0 && y >= 0 && x + width <= clip.width && y + height <= clip.height).toBe(
      true,
    );
  }
}

test('only the objects that have nothing but a box are boxes, cut off at the border', async () => {
  const found = await readAll({ '0.txt': '0 0 0.5 0.25 0.2 1\n0 0.5 0.5 0.9 0.5 0.9 0.9 2' });
  expect(found.boxes(0)).toEqual(new Map([[1, { x: 0, y: 36, width: 20, height: 18 }]]));
  await expect(readAll(SAMPLES.MOT, video, { boxesAre: 'dots' })).rejects.toThrow(/"prompts" or "masks"/);
});

test.each([
  [
    'CVAT',
    {
      'a.xml': `<annotations><track id="0" label="ball">${[0, 1, 2, 3].map(cvatBox).join('')}
        <box frame="4" keyframe="1" outside="1" xtl="1" ytl="1" xbr="9" ybr="9"/></track></annotations>`,
    },
    [1, 2, 3],
  ],
  ['Label Studio', { 'export.json': [studioVideo([keyAt(0), keyAt(3, { enabled: false })])] }, [1, 2]],
])(
  'as prompts, a track of %s tells the frames between its keys, and those after its end',
  async (_, files, between) => {
    const { objects } = await readAll(files, video, { boxesAre: 'prompts' });
    expect(objects).toMatchObject([{ between, gone: [4, 5, 6, 7] }]);
  },
);

describe('MOT', () => {
  const sequence = picturesOf(FRAMES.map((f) => padded(f + 1, 6)));

  test.each([
    ['a sequence', SAMPLES.MOT],
    ['results', { 'r.txt': lines((f) => motLine(f, '0.9,-1,-1,-1')) }],
    ['detections', { 'det/det.txt': lines((f) => motLine(f, '57.3').replace(',1,', ',-1,')) }],
    ['truth beside detections', { ...SAMPLES.MOT, 'det/det.txt': '1,-1,0,0,5,5,0.5' }],
    ['truth with an ignored box', { 'gt.txt': `${lines(motLine)}1,2,0,0,9,9,0,8,1\n` }],
    ['spaces', { 'r.txt': lines(motLine).replaceAll(',', ' ') }],
    [
      'a spreadsheet',
      {
        'r.csv': `frame;id;bb_left;bb_top;bb_width;bb_height\r\n${lines(motLine).replaceAll(',', ';').replaceAll('.', ',')};;;\r\n`,
      },
    ],
    ['frames from 0', { 'r.txt': lines((f) => motLine(f).replace(/\d+/, f)) }],
  ])('reads %s', async (_, files) => {
    for (const clip of [video, sequence]) expect(await tracksIn(files, clip)).toEqual([track()]);
  });

  test("some of a sequence's frames get their own boxes, and MOTChallenge's classes their names", async () => {
    const found = await readAll({ 'gt/gt.txt': lines((f) => motLine(f, '1,3,1')) }, picturesOf(['000003', '000005']));
    expect([found.objects[0].category, found.boxes(0).get(1), found.boxes(1).get(1)]).toEqual([
      'car',
      boxAt(2),
      boxAt(4),
    ]);
  });

  test.each([
    [/Line 1 of gt\.txt is not MOT,/, () => `2,1,x,3,4,5\n${lines(motLine)}`],
    [/Line 1 of gt\.txt is not MOT,/, () => `#REF!,1,2,3,4,5\n${lines(motLine)}`],
    [/Line 2 of gt\.txt gives object 1 a second box/, () => lines(motLine, [0, 0])],
    [/holds 1000001 boxes\. The limit is 1000000/, () => '1,1,1,1,1,1\n'.repeat(1_000_001)],
  ])('is refused with %s', async (message, text) => {
    await expect(readAll({ 'gt.txt': text() })).rejects.toThrow(message);
  });
});

describe('Label Studio', () => {
  const readTasks = (tasks, ...rest) => readAll({ 'export.json': tasks }, ...rest);

  test('a box ends at a key frame that is not enabled, and else stays to the end', async () => {
    const found = await tracksOf(await readTasks([studioVideo([keyAt(0), keyAt(2, { enabled: false }), keyAt(6)])]));
    expect(found).toEqual([[...track([0, 1, 2, 6]), { ...track([6])[0], frame: 7 }]]);
  });

  test('a player that was set to another rate gives times', async () => {
    const keys = [0, 5].map((f) => keyAt(f, { frame: 1 + 2.4 * f, time: (1 + 2.4 * f) / 24, enabled: f === 0 }));
    const tasks = [studioVideo(keys, { framesCount: 20 })];
    expect(await tracksOf(await readTasks(tasks))).toEqual([track(FRAMES.slice(0, 6))]);
    await expect(readTasks(tasks, pictures)).rejects.toThrow(/counts 20 frames and the clip has 8/);
  });

  test("the clip's task is chosen, in JSON and in JSON-MIN, and a box turns about its corner", async () => {
    const sequence = [
      keyAt(3, { ...percentOf({ x: 66, y: 20, width: 30, height: 20 }), rotation: 90, enabled: false }),
    ];
    const tasks = [studioVideo([keyAt(0)], {}, 'other'), studioVideo(sequence)];
    const minimal = tasks.map(({ data, annotations }) => ({ ...data, box: [annotations[0].result[0].value] }));
    for (const form of [tasks, minimal]) expect(await tracksOf(await readTasks(form))).toEqual([track([3])]);
  });

  /** Of `.1..`, `.11.` and `...1`, as Label Studio's own encoder packs it. */
  const rle = [0, 0, 0, 48, 57, 27, 252, 96, 17, 255, 219, 0, 159, 254, 248, 4, 127, 224];
  const small = clipOf(['a', 'b'], { width: 4, height: 3 });
  const onPictures = [
    studioTask({ image: 'b.jpg' }, { original_width: 4, original_height: 3, value: { rle, brushlabels: ['x'] } }),
    studioTask(
      { image: '/data/upload/2/0a1b2c3d-a.jpg' },
      { id: 'r', value: { x: 0, y: 0, width: 25, height: 100 } },
      { id: 'r', value: { labels: ['y'] } },
      {
        value: {
          points: [
            [50, 0],
            [100, 0],
            [100, 100],
            [50, 100],
          ],
          polygonlabels: ['x'],
        },
      },
    ),
  ];

  test('boxes, polygons and brush masks on pictures are read', async () => {
    const found = await readTasks(onPictures, small);
    expect(found.objects.map(({ name }) => name)).toEqual(['x', 'y']);
    expect([await found.labels(0), await found.labels(1)]).toEqual([
      sketch('2.11', '2.11', '2.11'),
      sketch('.1..', '.11.', '...1'),
    ]);
  });

  test('any one value may be replaced', async () => {
    const samples = fc.constantFrom([onPictures, small], [SAMPLES['Label Studio']['export.json'], video]);
    const property = fc.asyncProperty(
      samples,
      fc.nat(70),
      fc.jsonValue({ maxDepth: 2 }),
      ([tasks, clip], place, other) => {
        let count = 0;
        const changed = JSON.parse(JSON.stringify(tasks), (_, value) => (count++ === place ? other : value));
        return expectHandled({ 'export.json': JSON.stringify(changed) }, clip);
      },
    );
    await fc.assert(property, { ...SEEDED, numRuns: 300 });
  });

  test('tracks that would fill in more boxes than the limit are refused', async () => {
    const result = Array.from({ length: 101 }, () => ({ value: { framesCount: 10_000, sequence: [keyAt(0)] } }));
    await expect(readTasks([studioTask({}, ...result)], clipOf(10_000))).rejects.toThrow(/holds 1010000 boxes/);
  });
});

describe('exports', () => {
  const size = { width: 8, height: 2 };
  const frames = [sketch('33......', '3.....77'), sketch('...33...', '...3....'), sketch('....33..', '....3.77')];
  const colour = [0, 0, 0];
  const source = (changes = {}) =>
    exampleSource({
      ...clipOf(3, size),
      objects: [
        { id: 3, name: 'Rex', category: 'dog', colour },
        { id: 7, name: 'Taxi', category: 'car', colour },
      ],
      labels: async (frame) => frames[frame],
      ...changes,
    });
  const textOf = async (format, from = source(), options = {}) =>
    Buffer.from([...(await exported(format, from, undefined, { images: false, ...options })).values()][0]).toString();
  const rowsOf = async (from) => Papa.parse(await textOf('csv', from), { header: true, skipEmptyLines: true }).data;

  test('YOLO boxes have their middle and size, and the id if asked', async () => {
    const boxes = ['0 0.125000 0.500000 0.250000 1.000000', '1 0.875000 0.750000 0.250000 0.500000'];
    expect(await textOf('yolo-boxes')).toBe(`${boxes[0]}\n${boxes[1]}\n`);
    expect(await textOf('yolo-boxes', source(), { trackIds: true })).toBe(`${boxes[0]} 3\n${boxes[1]} 7\n`);
    expect(() => labelOptions({ id: 'coco' }, { trackIds: true })).toThrow(/not to coco/);
  });

  test("MOT counts frames from 1, and has MOTChallenge's classes unless there is a list", async () => {
    const part = { frames: [2] };
    expect(await textOf('mot', source(part))).toBe('3,3,4,0,2,2,1,1,1\n3,7,6,1,2,1,1,3,1\n');
    const classes = ['car', 'bus', 'cat', 'dog'].map((name) => ({ name, colour }));
    expect(await textOf('mot', source({ ...part, classes }))).toBe('3,3,4,0,2,2,1,4,1\n3,7,6,1,2,1,1,1,1\n');
  });

  const attributes = new Map([
    [
      3,
      withEdits(
        [],
        [
          { name: 'area', value: '007', first: 0, last: 0 },
          { name: 'weight', value: -1.5, first: 1, last: 2 },
        ],
      ),
    ],
  ]);
  const tags = [{ name: 'night', value: true, first: 2, last: 2 }];

  test('the table has the centroid, area, box, speed, state and attributes', async () => {
    const stateOf = (frame) => (frame === 0 ? 'reference' : 'predicted');
    expect((await textOf('csv', source({ attributes, tags, stateOf }))).split('\r\n')).toEqual([
      'frame,seconds,object,name,class,x,y,area,box_x,box_y,box_width,box_height,speed,state,_area,weight,tag:night',
      "0,0,3,Rex,dog,0.833,0.833,3,0,0,2,2,,reference,'007,,",
      '0,0,7,Taxi,car,7,1.5,2,6,1,2,1,,reference,,,',
      '1,0.04,3,Rex,dog,3.833,0.833,3,3,0,2,2,75,predicted,,-1.5,',
      '2,0.08,3,Rex,dog,4.833,0.833,3,4,0,2,2,25,predicted,,-1.5,true',
      '2,0.08,7,Taxi,car,7,1.5,2,6,1,2,1,,predicted,,,true',
      '',
    ]);
  });

  test('speed follows the times of the frames that are written, and does not cross a cut', async () => {
    const speeds = async (from) =>
      (await rowsOf(from)).filter(({ object }) => object === '3').map(({ speed }) => speed);
    expect(await speeds(source({ frames: [0, 2] }))).toEqual(['', '50']);
    expect(await speeds(labelledSource(source(), { frameRate: 2 }))).toEqual(['', '6', '2']);
    expect(await speeds(source({ cuts: [1] }))).toEqual(['', '', '25']);
  });

  test('attributes and tags are read back from the table', async () => {
    const found = await readAll({ 'a.csv': await textOf('csv', source({ attributes, tags })) }, source());
    expect([withEdits([], found.attributes.get(3)), withEdits([], found.tags)]).toEqual([attributes.get(3), tags]);
  });

  const named = (name) => source({ objects: [{ id: 3, name, colour }] });

  test.each(['=1+1', '+A1', '-2', '@SUM(1)', '\t=x', ' =x', '007', '1e5', '3/4', 'SEPT2', '50%', 'TRUE', "'a"])(
    'the name %j stays text in a spreadsheet',
    async (name) => expect((await rowsOf(named(name)))[0].name).toBe(`'${name}`),
  );

  test.each(['car 2', 'a,b', 'say "hi"', 'a;=b', 'two\nlines', 'May', 'Zoë'])(
    'the name %j is kept as it is',
    async (name) => {
      expect((await rowsOf(named(name)))[0].name).toBe(name);
      expect((await textOf('csv', named(name))).startsWith('\ufeff')).toBe(name === 'Zoë');
    },
  );
});

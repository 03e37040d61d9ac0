import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { InputError } from '../../../../src/base/errors.ts';
import { toInputFile } from '../../../../src/base/files.ts';
import { readClassList } from '../../../../src/formats/datasets/class-lists/read.ts';
import { withClasses } from '../../../../src/formats/datasets/classes.ts';
import { yoloDataFile } from '../../../../src/formats/yolo/write.ts';

const read = (path: string, content: string | Uint8Array) =>
  readClassList(toInputFile({ path, blob: new Blob([content as BlobPart]) }));
const namesIn = async (path: string, content: string | Uint8Array) =>
  (await read(path, content)).classes.map(({ name }) => name);

const NAMES = ['person', 'traffic light', 'Käfer'];
const LINES = NAMES.join('\n');
const TABLE = 'id,name\n0,person\n1,traffic light\n2,Käfer\n';

test.each([
  ['classes.txt', `${LINES}\n`],
  ['obj.names', `\ufeff${NAMES.join('  \r\n')}\r\n\r\n`],
  ['utf-16.txt', Buffer.from(`\ufeff${LINES}`, 'utf16le')],
  ['decomposed.txt', LINES.normalize('NFD')],
  ['pasted.txt', `\`\`\`txt\n${LINES}\n\`\`\`\n`],
  ['labels.txt', `__ignore__\n${LINES}`],
  ['numbered.txt', '# my classes\n0: person\n1: traffic light\n2: Käfer'],
  ['one-line.txt', NAMES.join(', ')],
  ['labelmap.txt', '# label:color_rgb:parts:actions\nperson:1,2,3::\ntraffic light:4, 5, 6::\nKäfer:::'],
  ['classes.csv', TABLE],
  ['excel.csv', `\ufeffsep=;\r\n${TABLE.replaceAll(',', ';')};\r\n`],
  ['titled.csv', `Road survey,\n,\n${TABLE}Total,3\n`],
  ['one-column.csv', `Road survey\n\nClass name\n${LINES}`],
  ['no-headings.tsv', 'Käfer\t2\nperson\t0\ntraffic light\t1.0'],
  ['data.yaml', 'path: C:\\data\nnc: 3\nnames:\n  2: Käfer\n  0: person # walking\n  1: traffic light\n'],
  ['list.yml', "names: ['person', 'traffic light', Käfer]"],
  ['bare.json', JSON.stringify(NAMES)],
  ['typed.json', "{'person': 0, 'traffic light': 1, 'Käfer': 2,}"],
  ['config.json', JSON.stringify({ id2label: { ...NAMES } })],
  ['cvat.json', JSON.stringify(NAMES.map((name, i) => ({ name, id: 90 - i, attributes: [] })))],
])('%s is read', async (path, content) => {
  expect(await namesIn(path, content)).toEqual(NAMES);
});

test('names that look like something else stay as typed', async () => {
  expect(await namesIn('data.yaml', 'names: [no, null, 007, 1.50]')).toEqual(['no', 'null', '007', '1.50']);
  expect(await namesIn('signs.txt', '20 mph\n30 mph')).toEqual(['20 mph', '30 mph']);
  expect(await namesIn('fish.txt', 'tench, Tinca tinca\nlabel')).toEqual(['tench, Tinca tinca', 'label']);
  expect(await namesIn('things.csv', 'box\nlabel\n"cup, paper"')).toEqual(['box', 'label', 'cup, paper']);
});

test('colours, keys and COCO ids are kept, and those that cannot be are named', async () => {
  const { classes, notes } = await read(
    'a.csv',
    'Class ID;Label;Colour;Hotkey\n18;dog;#f80;2\n3;car;rgb(1, 2, 3);c\n40;cat;teal;',
  );
  expect(classes).toEqual([
    { name: 'car', colour: [1, 2, 3], cocoId: 3 },
    { name: 'dog', colour: [255, 136, 0], key: '2', cocoId: 18 },
    { name: 'cat', cocoId: 40 },
  ]);
  expect(notes).toEqual([
    expect.stringContaining('cat'),
    expect.stringContaining('car'),
    expect.stringContaining('YOLO'),
  ]);
  expect((await read('class_dict.csv', 'name,r,g,b\nsky,1,2,3')).classes).toEqual([{ name: 'sky', colour: [1, 2, 3] }]);
  expect((await read('a.json', '{"categories":[{"id":0,"name":"a"}]}')).classes).toEqual([{ name: 'a', cocoId: 0 }]);
});

test.each([
  ['a.txt', 'dog\ncat\nDog', /Line 3 .* repeats the class “Dog” of line 1/],
  ['a.csv', 'id,name\n1,dog\n1,cat', /Line 3 .* repeats the id 1/],
  ['a.csv', 'id,name\n1,dog\nx,cat\n3,fox', /Line 3 .* has the id "x"/],
  ['a.csv', 'dog,animal\ncar,vehicle', /heading “name”/],
  ['a.txt', 'dog:1,2,3::\ncat', /Line 2 .* label map/],
  ['a.yaml', 'nc: 3\nnames: [a, b]', /3 classes \(nc\), and names 2/],
  ['a.yaml', 'train: images', /no list of classes/],
  ['a.json', '{"names": ["a", "b"', /not valid JSON/],
  ['a.xlsx', 'PK', /Save it as CSV/],
  ['a.txt', '\n', /lists no classes/],
])('%s with %j is refused, with the cause', async (path, content, cause) => {
  await expect(read(path, content)).rejects.toThrow(cause);
});

test('a list in a code page is refused, as its letters could only be guessed', async () => {
  await expect(read('excel.csv', Buffer.from(TABLE, 'latin1'))).rejects.toThrow('in Excel, as “CSV UTF-8”');
});

test('any names come back from our own data.yaml, and from a CSV', async () => {
  const name = fc
    .string({ unit: fc.constantFrom(...'ab0 ,;:"\'#-[{&*é猫😀'), minLength: 1 })
    .map((text) => text.replace(/ +/g, ' ').trim());
  const names = fc.uniqueArray(name.filter(Boolean), { minLength: 1 });
  const comeBack = fc.asyncProperty(names, async (names) => {
    const classes = withClasses(
      [],
      names.map((name) => ({ name })),
    );
    expect(await namesIn('data.yaml', yoloDataFile(classes, ['train']).data as Uint8Array)).toEqual(names);
    expect(await namesIn('a.csv', Papa.unparse(names.map((name, id) => ({ id, name }))))).toEqual(names);
  });
  await fc.assert(comeBack, { seed: 1, numRuns: 300 });
});

test('a damaged list is read or refused, and nothing else', async () => {
  const samples = Object.entries({
    'a.csv': TABLE,
    'a.txt': 'a:1,2,3::\nb:::',
    'a.yaml': 'nc: 1\nnames:\n  0: &a a\nb: *a',
    'a.json': '{"categories":[{"id":1,"name":"a","color":[1,2,3]}]}',
  });
  const edits = fc.array(
    fc.tuple(fc.nat(60), fc.nat(4), fc.string({ unit: fc.constantFrom(...'\n ,;:"#-[]{}&*!0a'), maxLength: 3 })),
    { maxLength: 4 },
  );
  const survives = fc.asyncProperty(fc.constantFrom(...samples), edits, async ([path, sample], edits) => {
    const text = edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), sample);
    await namesIn(path, text).then(
      (names) => expect(names).not.toContain(''),
      (error: unknown) => expect(error).toBeInstanceOf(InputError),
    );
  });
  await fc.assert(survives, { seed: 1, numRuns: 2000 });
});

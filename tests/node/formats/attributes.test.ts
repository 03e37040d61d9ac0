/** Attributes and tags, through CVAT and COCO. */
import { expect, test } from 'vitest';
import { ATTRIBUTE_LIMITS, withEdits } from '../../../src/base/attributes.ts';
import { mergeCoco } from '../../../src/formats/datasets/merge-coco.ts';
import { asInput, clipOf, exampleSource, exported, file, read, scene } from '../../support/masks.ts';

const FORMATS = ['cvat', 'cvat-images', 'coco', 'st-coco'];
const clip = clipOf(8);
const span = (name, value, first, last) => ({ name, value, first, last });
const ordered = (...spans) => withEdits(undefined, spans);
const AWKWARD = '<b>"Zoë" & \'co\'</b>\n\\';

const ofRing = ordered(
  span('occluded', true, 2, 4),
  span('feeding', true, 0, 2),
  span('speed', 1.5, 1, 2),
  span('speed', 0, 5, 7),
  span('__proto__', '007', 0, 7),
  span(AWKWARD, AWKWARD, 3, 3),
  span('name', 'true', 4, 6),
  span('track_id', 9, 0, 1),
  span('_name', ' padded ', 0, 0),
);
const ofBox = ordered(span('occluded', 'partly', 6, 7));
const tags = ordered(
  span('night', true, 1, 3),
  span('weather', 'rain', 0, 5),
  span('car', 2, 7, 7),
  span('__proto__', true, 4, 4),
);
const source = (changes = {}) =>
  exampleSource({
    ...clip,
    labels: async () => scene([3, 200]),
    attributes: new Map([
      [3, ofRing],
      [200, ofBox],
    ]),
    tags,
    ...changes,
  });
const textOf = async (format, from = source()) =>
  new TextDecoder().decode([...(await exported(format, from)).values()][0]);
const found = (masks, id) => withEdits(undefined, id === null ? masks.tags : masks.attributes.get(id));

test.each(FORMATS)('%s reads back every name, value, type and range', async (format) => {
  const masks = await read(asInput(await exported(format, source())), clip);
  expect(masks.objects.map(({ id, name }) => [id, name])).toEqual(source().objects.map(({ id, name }) => [id, name]));
  expect([found(masks, 3), found(masks, 200), found(masks, null)]).toEqual([ofRing, ofBox, tags]);
});

test.each(FORMATS)('%s of every third frame gives ranges between the frames that were written', async (format) => {
  const masks = await read(asInput(await exported(format, source({ frames: [1, 4, 7] }))), clip);
  expect(found(masks, 3)).toContainEqual(span('__proto__', '007', 1, 7));
  expect(found(masks, 3)).toContainEqual(span('occluded', true, 4, 4));
  expect(found(masks, null)).toContainEqual(span('weather', 'rain', 1, 4));
});

test('CVAT gets its own occluded, a spec for each attribute, and tags inside images', async () => {
  const xml = await textOf('cvat');
  const ring = /<track id="3".*?<\/track>/s.exec(xml)![0];
  expect([...ring.matchAll(/ occluded="(\d)"/g)].map(([, flag]) => flag).join('')).toBe('00111000');
  expect([...ring.matchAll(/"feeding">(\w+)/g)].map(([, value]) => value[0]).join('')).toBe('tttfffff');
  expect(xml).toContain('<name>feeding</name><mutable>True</mutable><input_type>checkbox</input_type>');
  expect(xml).toContain('<input_type>number</input_type><default_value>0</default_value><values>0&#10;1.5&#10;0.001<');
  expect(xml).toMatch(/<name>night<\/name><color>#\w+<\/color><type>tag<\/type>/);
  expect(xml).toMatch(/<image id="1" [^>]*><tag label="night" source="manual"><\/tag>/);
});

test('COCO has them as attributes of annotations and images, also in a data set', async () => {
  async function* parts() {
    yield { name: 'clip', text: await textOf('st-coco') };
  }
  let text = '';
  for await (const piece of mergeCoco(parts(), 'set')) text += piece;
  const { images, annotations } = JSON.parse(text);
  const onFrame2 = annotations.find(({ image_id, id_track }) => image_id === 3 && id_track === 3);
  expect(onFrame2.occluded).toBe(1);
  expect(JSON.stringify(onFrame2.attributes)).toBe('{"occluded":true,"__proto__":"007","feeding":true,"speed":1.5}');
  expect(images[1].attributes).toEqual({ night: true, weather: 'rain' });
});

test('a file as CVAT writes it gives typed values, and takes off what it says is not set', async () => {
  const spec = (name, type) => `<attribute><name>${name}</name><input_type>${type}</input_type></attribute>`;
  const box = (frame, occluded, parked, kind) =>
    `<box frame="${frame}" outside="0" occluded="${occluded}" xtl="1" ytl="1" xbr="9" ybr="9">
      <attribute name="parked">${parked}</attribute><attribute name="kind">${kind}</attribute>
      <attribute name="doors">4.0</attribute></box>`;
  const xml = `<annotations><meta><job><labels><label><name>car</name><attributes>
    ${spec('parked', 'checkbox')}${spec('kind', 'select')}${spec('doors', 'number')}</attributes></label></labels></job></meta>
    <track id="1" label="car">${box(0, 0, 'True', '__undefined__')}${box(1, 1, 'false', '911')}</track></annotations>`;
  const masks = await read([file('annotations.xml', xml)], clip);
  expect(withEdits([span('parked', true, 0, 7)], masks.attributes.get(1))).toEqual([
    span('doors', 4, 0, 1),
    span('kind', '911', 1, 1),
    span('occluded', true, 1, 1),
    span('parked', true, 0, 0),
    span('parked', true, 2, 7),
  ]);
});

test('COCO attributes that are CVAT’s own are passed over, and those that do not fit are named', async () => {
  const long = clipOf(ATTRIBUTE_LIMITS.ranges + 1, { width: 4, height: 4 });
  const images = long.frameNames.map((name, id) => ({ id, file_name: `${name}.jpg` }));
  const annotations = images.map(({ id }) => ({
    image_id: id,
    bbox: [0, 0, 2, 2],
    attributes: { occluded: id === 5, rotation: 0, track_id: 7, keyframe: true, score: id, parts: [1], kind: 'ant' },
  }));
  const masks = await read([file('a.json', JSON.stringify({ images, annotations }))], long);
  expect(found(masks, 7)).toEqual([span('kind', 'ant', 0, ATTRIBUTE_LIMITS.ranges), span('occluded', true, 5, 5)]);
  expect(masks.notes.filter((note) => note.startsWith('Attributes left out'))).toEqual([
    expect.stringContaining('"parts"'),
    expect.stringContaining('"score"'),
  ]);
});

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { writeExr } from 'hdrify';
import { expect, onTestFinished, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { Job } from '../../../src/base/job.ts';
import { readChannels, readExrFrame } from '../../../src/formats/exr/frame.ts';
import { openExr } from '../../../src/formats/exr/open-exr.ts';
import { encodeExr } from '../../../src/formats/exr/write.ts';
import { splitLabels } from '../../../src/masks/cropped.ts';
import { matteOf } from '../../../src/masks/label-map.ts';
import { findFootage } from '../../../src/media/open.ts';
import {
  asInput,
  exampleSource,
  exported,
  file,
  labelMaps,
  mutations,
  read,
  scene,
  SEEDED,
  SIZE,
} from '../../support/masks.ts';
import { areasOn } from '../../support/drawn-box.ts';

const PYTHON = process.env.MASKREEL_PYTHON;
const whole = (matte) => ({ box: { x: 0, y: 0, width: matte.width, height: matte.height }, data: matte.data });
const channelsOf = (mattes) => Object.entries(mattes).map(([name, matte]) => ({ name, matte: matte && whole(matte) }));

test('an export reads back with its pixels, ids, names, colours, classes and parts', async () => {
  const [ring, square] = exampleSource().objects;
  const objects = [ring, { ...square, parent: ring.id }];
  const source = exampleSource({ objects });
  const files = await exported('exr', source);
  expect([...files.keys()]).toEqual(source.frameNames.map((name) => `${name}.exr`));
  const found = await read(asInput(files));
  expect(found.objects).toMatchObject(objects);
  for (const frame of [0, 1, 3]) expect(await found.masks(frame)).toEqual(splitLabels(await source.labels(frame)));
});

test('any matte reads back as it was written', async () => {
  const property = fc.asyncProperty(labelMaps([0, 0, 1, 77, 254, 255], 20), async (matte) => {
    const exr = await openExr(file('a.exr', encodeExr(matte, channelsOf({ 'b.A': matte, 'a.A': undefined }), {})));
    const { values } = await readChannels(exr, exr.channels.slice(1));
    expect(Array.from(values, (value) => Math.round(255 * value))).toEqual([...matte.data]);
  });
  await fc.assert(property, SEEDED);
});

test.each([
  ['alpha', (ring, square) => ({ R: square, G: square, B: square, A: ring })],
  ['grey, with an empty alpha', (ring) => ({ R: ring, G: ring, B: ring, A: undefined })],
  ['one channel', (ring) => ({ Y: ring })],
  [
    'a layer called a matte, beside other passes',
    (ring, square) => ({ R: square, G: square, B: square, 'depth.Z': square, 'hero_matte.R': ring }),
  ],
])("another program's matte in %s is one object", async (_, channels) => {
  const bytes = encodeExr(SIZE, channelsOf(channels(matteOf(scene(), 1), matteOf(scene(), 2))), {});
  expect(await (await read([file('0.exr', bytes)])).labels(0)).toEqual(scene([1, 0]));
});

test('frames keep their names, and linear light is shown as sRGB', async () => {
  const grey = { width: 2, height: 1, data: Uint8Array.of(46, 255) };
  const bytes = encodeExr(grey, channelsOf({ R: grey, G: grey, B: grey }), {});
  const { footage } = await findFootage(new Job(), [file('s/shot.1002.exr', bytes), file('s/shot.1001.exr', bytes)]);
  expect(footage.info.frameNames).toEqual(['shot.1001', 'shot.1002']);
  expect([...(await footage.reader().pixels(1)).data]).toEqual([118, 118, 118, 255, 255, 255, 255, 255]);
});

test('an absurd size and a Cryptomatte are refused from the header', async () => {
  const bytes = Buffer.from(encodeExr(SIZE, channelsOf({ Y: undefined }), {}));
  bytes.writeInt32LE(89_999, bytes.indexOf('displayWindow') + 32);
  await expect(openExr(file('a.exr', bytes))).rejects.toThrow('a.exr claims to be 90000×64');
  const hashed = encodeExr(SIZE, channelsOf({ Y: undefined }), { 'cryptomatte/0/name': 'CryptoObject' });
  await expect(read([file('0.exr', hashed)])).rejects.toThrow('0.exr is a Cryptomatte');
});

test.each([0, 1, 3, 4, 5, 6, 8])(
  'a damaged EXR of compression %i is read or refused, and never crashes',
  async (compression) => {
    const data = Float32Array.from({ length: 24 * 16 * 4 }, (_, i) => (i % 96 < 40 ? 0.25 : 1));
    const bytes = writeExr({ width: 24, height: 16, data, linearColorSpace: 'linear-rec709' }, { compression });
    expect((await readExrFrame(file('a.exr', bytes))).values[0]).toBeCloseTo(0.25, 1);
    const attempt = (damaged) =>
      readExrFrame(file('a.exr', damaged)).then(Boolean, (error) => error instanceof InputError);
    await fc.assert(fc.asyncProperty(mutations(bytes), attempt), {
      ...SEEDED,
      numRuns: Number(process.env.MASKREEL_FUZZ_RUNS ?? 80),
    });
  },
);

async function folderWithExport() {
  const folder = mkdtempSync(join(tmpdir(), 'maskreel-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'ours.exr'), (await exported('exr')).get('frame_000000.exr'));
  return folder;
}

test("ffmpeg reads an export's own channels", async () => {
  const line = '-v error -i ours.exr -f rawvideo -pix_fmt gbrapf32le -';
  const planes = execFileSync('ffmpeg', line.split(' '), { cwd: await folderWithExport() });
  const alpha = new Float32Array(Uint8Array.from(planes).buffer).subarray(3 * SIZE.width * SIZE.height);
  expect(Uint8Array.from(alpha, (value) => Number(value === 1))).toEqual(scene([1, 1]).data);
});

test.skipIf(!PYTHON)(
  'the OpenEXR library reads our layers, and we read each kind of picture that it writes',
  async () => {
    const folder = await folderWithExport();
    const script = join(import.meta.dirname, '../../support/exr_files.py');
    const channels = JSON.parse(execFileSync(PYTHON, [script, folder], { encoding: 'utf8' }));
    expect(Object.keys(channels).sort()).toEqual([
      'A',
      'B',
      'G',
      'R',
      'object_003_Zo___the__ring_.A',
      'object_200_Box.A',
    ]);
    expect(channels['object_200_Box.A']).toEqual([...(await exampleSource().softMatte(0, 200)).data]);

    const open = (name) => file(name, readFileSync(join(folder, name)));
    const theirs = readdirSync(folder).filter((name) => name !== 'ours.exr');
    expect(theirs).toHaveLength(26);
    for (const name of theirs) {
      const { width, height, values } = await readExrFrame(open(name));
      const errors = values.map((value, i) => {
        const [x, y] = [Math.floor(i / 3) % 96, Math.floor(i / 3 / 96)];
        return Math.abs(value - [x / 96, y / 64, (x + y) / 160][i % 3]);
      });
      expect.soft({ width, height }, name).toEqual(SIZE);
      expect.soft(Math.max(...errors), name).toBeLessThan(/B44|DWA/.test(name) ? 0.03 : 0.001);
    }
    const found = await read([open('parts.exr')]);
    expect([found.objects[0].name, await areasOn(found, 0)]).toEqual(['hair', { 1: 600 }]);
  },
);

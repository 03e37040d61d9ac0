/** Masks and footage that need a video decoder or a stored project, through the studio. */
import { expect, test } from 'vitest';
import { areas } from '../../../src/masks/label-map.ts';
import { encodeGreyPng } from '../../../src/masks/png.ts';
import { box, BOX_SIZE, EIGHT, leftOf, padded } from '../../support/drawn-box.ts';
import { writeTiff } from '../../support/write-tiff.ts';
import { ffmpeg, rawOutput } from '../media/fixtures.ts';
import { job, pixelOf, startTab } from './harness.ts';

const PRORES = '-c:v prores_ks -profile:v 4 -pix_fmt yuva444p10le';
const noise = (i, most) => (Math.imul(i * i + i, 2654435761) >>> 16) % most;
const named = (path, content) => ({ path, blob: new Blob([content]) });
const masks = EIGHT.map((frame) => named(`masks/${padded(frame)}.png`, encodeGreyPng(box(frame))));

/** `colourOf` gives RGBA, from whether a pixel is in the box, its row and its place. */
function picture(frame, colourOf) {
  const pixels = new Uint8Array(4 * 160 * 90);
  box(frame).data.forEach((inside, i) => pixels.set(colourOf(inside, Math.floor(i / 160), i), 4 * i));
  return pixels;
}
const scenery = (inside, _, i) => (inside ? [220, 160, 40, 255] : [noise(i, 160), noise(i + 9, 160), 80, 255]);
const white = (inside) => [inside, inside, inside, 255];

async function video(name, colourOf, options = '-pix_fmt yuv420p', { rate = 10, frames = EIGHT } = {}) {
  const raw = new File(
    frames.map((frame) => picture(frame, colourOf)),
    'raw',
  );
  return named(name, await ffmpeg(name, `-f rawvideo -pix_fmt rgba -s 160x90 -r ${rate} -i raw ${options}`, raw));
}
const clip = await video('clip.mp4', scenery);

async function open(files) {
  const tab = await startTab();
  const { footage, id } = await tab.studio.createProject(job, files);
  const areasOn = async (frame) => [...areas(await tab.studio.labels(frame))].slice(1).filter(Boolean);
  const middleOfBox = async (frame) =>
    pixelOf(await tab.studio.render({ frame, size: BOX_SIZE }), leftOf(frame) + 10, 35).slice(0, 3);
  return { ...tab, id, footage, areasOn, middleOfBox };
}

async function expectTheBox(file) {
  const tab = await open([clip]);
  await tab.importMasks([file]);
  expect((await tab.state()).objects).toHaveLength(1);
  for (const frame of EIGHT) expect(await tab.areasOn(frame), `frame ${frame}`).toEqual([600]);
}

const halfDark = (inside, y) => (inside ? (y < 35 ? [220, 160, 40, 255] : [12, 12, 12, 255]) : [0, 0, 0, 0]);
const composite = (inside, y, i) =>
  inside
    ? [
        ...[
          [225, 170, 140],
          [200, 30, 30],
          [20, 20, 25],
        ][Math.floor(y / 10) - 2].map((value) => value + noise(i, 13) - 6),
        255,
      ]
    : [120, 255, 155, 255];

test.each([
  ['on_black.mov', halfDark, PRORES],
  ['white.mov', (inside) => [255, 255, 255, inside], PRORES],
  ['opaque.mov', white, PRORES],
  ['animation.mov', halfDark, '-c:v qtrle'],
  [
    'cutout.webm',
    (inside, y, i) => scenery(inside, y, i).with(3, inside),
    '-c:v libvpx-vp9 -pix_fmt yuva420p -cpu-used 8',
  ],
  ['green.mp4', composite, undefined],
])('%s is the box on every frame', async (name, colourOf, options) => {
  await expectTheBox(await video(name, colourOf, options));
});

test.each([
  ['prores', 'ours.mov'],
  ['transparent-video', 'ours.webm'],
])('our own %s is read by its alpha', async (format, name) => {
  const tab = await open([clip]);
  await tab.importMasks(masks);
  await expectTheBox(named(name, (await tab.download(format)).blob));
});

test('a matte at half the rate goes to every second frame', async () => {
  const tab = await open([clip]);
  await tab.importMasks([await video('matte.mp4', white, undefined, { rate: 5, frames: [0, 2, 4, 6] })]);
  expect([tab.lane(1), (await tab.box(6, 1)).x]).toEqual(['R.R.R.R.', leftOf(6)]);
});

test.each([
  ['exr', '-pix_fmt gbrpf32le', [239, 208, 110]],
  ['dpx', '-pix_fmt gbrp10le', [220, 160, 40]],
])('%s frames are numbered as their files, and take a mask on the first', async (kind, options, colour) => {
  const frames = EIGHT.slice(0, 3).map(async (frame) => {
    const { blob } = await video(`one.${kind}`, scenery, options, { frames: [frame] });
    return { path: `shot/shot.${1001 + frame}.${kind}`, blob };
  });
  const tab = await open(await Promise.all(frames));
  expect(tab.footage).toMatchObject({ ...BOX_SIZE, frameNames: ['shot.1001', 'shot.1002', 'shot.1003'] });
  expect(await tab.middleOfBox(2)).toEqual(colour.map((value) => expect.closeTo(value, -0.5)));
  await tab.importMasks([named('first.png', masks[0].blob)]);
  await tab.importMasks([await video(`matte.1003.${kind}`, white, options, { frames: [2] })]);
  expect([tab.lane(1, 3), await tab.areasOn(0), await tab.areasOn(2)]).toEqual(['R.R', [600], [600]]);
});

test('a DPX that is cut short is refused', async () => {
  const { blob } = await video('a.dpx', scenery, '-pix_fmt gbrp10le', { frames: [0] });
  for (const end of [100, 2000, 30_000])
    await expect(open([named('a.dpx', blob.slice(0, end))])).rejects.toThrow('a.dpx is damaged');
});

test('a hyperstack has a frame for each time, and its slice and channel are kept with the project', async () => {
  const description = { 270: 'ImageJ=1.54\nimages=48\nchannels=2\nslices=3\nframes=8' };
  const pages = EIGHT.flatMap((frame) =>
    [100, 10, 200, 20, 150, 30].map((value) => ({ ...BOX_SIZE, values: box(frame, { value }).data })),
  );
  const tab = await open([named('cells.tif', writeTiff(pages.with(0, { ...pages[0], tags: description })))]);
  expect([tab.footage.frameCount, await tab.middleOfBox(5)]).toEqual([8, [200, 30, 0]]);

  await tab.studio.updateSettings({ plane: { slice: 2, channel: 0 } });
  expect(await tab.middleOfBox(5)).toEqual([150, 150, 150]);
  await expect(tab.studio.updateSettings({ plane: { slice: 3 } })).rejects.toThrow('its slices are 0 to 2');
  await expect.poll(async () => (await tab.studio.snapshot()).source, { timeout: 60_000 }).toBe('saved');
  await tab.studio.closeProject();
  await tab.studio.openProject(tab.id);
  expect(await tab.middleOfBox(5)).toEqual([150, 150, 150]);
  const restored = await open([named('cells.maskreel', (await tab.download('project')).blob)]);
  expect(await restored.middleOfBox(5)).toEqual([150, 150, 150]);

  await tab.importMasks([
    named('labels.tif', writeTiff(EIGHT.map((frame) => ({ ...BOX_SIZE, values: box(frame).data })))),
  ]);
  expect([tab.lane(1), (await tab.box(7, 1)).x]).toEqual(['RRRRRRRR', leftOf(7)]);
});

test("an overlay keeps the microphone's track, behind a silent one", async () => {
  const sounds = '-f lavfi -t 0.8 -i anullsrc=r=48000 -f lavfi -t 0.8 -i sine=440:r=48000';
  const line = `-i clip.mp4 ${sounds} -map 0 -map 1 -map 2 -c:v copy -c:a aac`;
  const tab = await open([named('clip.mkv', await ffmpeg('clip.mkv', line, new File([clip.blob], 'clip.mp4')))]);
  await tab.importMasks(masks);
  const overlay = new File([(await tab.download('overlay-video')).blob], 'overlay.mp4');
  const samples = new Float32Array((await rawOutput(overlay, '-map 0:a:1 -ar 8000 -f f32le')).buffer);
  expect(Math.max(...samples)).toBeGreaterThan(0.1);
});

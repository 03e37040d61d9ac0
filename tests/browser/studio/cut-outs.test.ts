import { expect, test } from 'vitest';
import { decodePng } from '../../../src/masks/png-decode.ts';
import { decodeIndexedPng, encodeIndexedPng, encodeRgbaPng } from '../../../src/masks/png.ts';
import { plainImage } from '../../../src/masks/backdrops.ts';
import type { ViewStyle } from '../../../src/studio/contract.ts';
import { furryFrame, markedMask, sad } from '../../support/furry-clip.ts';
import { ffmpegFrames } from '../media/fixtures.ts';
import { job, pixelOf, square, startProject, startTab } from './harness.ts';

const SIZE = { width: 160, height: 120 };
const frames = [0, 1, 2].map((frame) => furryFrame(SIZE, frame));
const file = (path: string, bytes: Uint8Array<ArrayBuffer>) => ({ path, blob: new Blob([bytes]) });
const STROKE = { kind: 'hair' as const, points: [{ x: 66, y: 20 }], radius: 10, erase: false };

async function startFurry() {
  const tab = await startTab();
  await tab.studio.createProject(
    job,
    frames.map(({ image }, n) => file(`${n}.png`, encodeRgbaPng(image))),
  );
  await tab.importMasks(frames.map(({ alpha }, n) => file(`${n}.png`, encodeIndexedPng(markedMask(alpha)))));
  return tab;
}

test('the canvas shows the matte that is exported, whatever the range, and no mask changes', async () => {
  const tab = await startFurry();
  const before = await tab.contents();
  const whole = Object.values(await tab.unzipped('soft', { matting: true })).map((png) => decodeIndexedPng(png));
  const hard = decodeIndexedPng(Object.values(await tab.unzipped('soft'))[1]);
  expect(sad(whole[1], frames[1].alpha)).toBeLessThan(0.7 * sad(hard, frames[1].alpha));

  const part = await tab.unzipped('cutouts', { matting: true, frames: { first: 1, last: 1 } });
  expect(Object.keys(part)).toEqual(['object_001_Object 1/1.png']);
  expect(decodePng(Object.values(part)[0], '').samples.filter((_, at) => at % 4 === 3)).toEqual(whole[1].data);

  const view: ViewStyle = { mode: 'matte', opacity: 0.5, matting: true };
  const shown = await tab.studio.render({ frame: 1, view, size: SIZE, exact: true });
  const row = Array.from({ length: SIZE.width }, (_, x) => pixelOf(shown, x, 60)[0]);
  expect(row).toEqual([...whole[1].data.subarray(60 * SIZE.width, 61 * SIZE.width)]);
  expect(await tab.contents()).toEqual(before);
});

test('a hair stroke is undone, changes the matte alone, and travels in a project file', async () => {
  const tab = await startFurry();
  const [masks, plain] = [await tab.unzipped('masks'), await tab.unzipped('soft', { matting: true })];
  await tab.studio.edit(0, 1, STROKE);
  expect([tab.lane(1, 3), await tab.unzipped('masks')]).toEqual(['RRR', masks]);
  const brushed = await tab.unzipped('soft', { matting: true });
  expect(brushed).not.toEqual(plain);
  const { blob } = await tab.download('project');
  await tab.studio.undo();
  expect(await tab.unzipped('soft', { matting: true })).toEqual(plain);
  await tab.studio.createProject(job, [{ path: 'saved.maskreel', blob }]);
  expect(await tab.unzipped('soft', { matting: true })).toEqual(brushed);
  await expect(tab.studio.edit(0, await tab.studio.addObject(), STROKE)).rejects.toThrow('has no mask on this frame');
});

test('videos show the ball on a colour, a picture, black, or blacked out', async () => {
  const tab = await startFurry();
  const picture = file('red.png', encodeRgbaPng(plainImage({ width: 9, height: 30 }, [200, 0, 0])));
  const [corner, middle] = [4 * (5 * 160 + 5), 4 * (60 * 160 + 64)];
  const own = (at: number) => [...frames[0].image.data.subarray(at, at + 3)];
  for (const [format, request, expected] of [
    ['composite-video', { background: 'blue', matting: true }, [0, 0, 255, ...own(middle)]],
    ['composite-video', { background: picture }, [200, 0, 0, ...own(middle)]],
    ['matte-video', {}, [0, 0, 0, 255, 255, 255]],
    ['redacted-video', { redaction: 'solid' }, [...own(corner), 0, 0, 0]],
  ] as const) {
    const video = await ffmpegFrames(
      new File([(await tab.download(format, request)).blob], 'out.mp4'),
      frames[0].image,
    );
    const found = [corner, middle].flatMap((at) => [...video[0].data.subarray(at, at + 3)]);
    expect(video).toHaveLength(3);
    expect(Math.max(...found.map((value, k) => Math.abs(value - expected[k]))), format).toBeLessThan(20);
  }
});

test('bad requests are refused with their cause', async () => {
  const tab = await startFurry();
  const refusal = (request: object, format = 'composite-video') => expect(tab.download(format, request)).rejects;
  await refusal({ background: 'bleu' }).toThrow('“bleu” is not an opaque colour');
  await refusal({ background: 'layer' }).toThrow('no picture for a background');
  await refusal({ background: file('notes.txt', new Uint8Array(9)) }).toThrow('notes.txt');
  await refusal({ redaction: 'smear' }, 'redacted-video').toThrow('not by “smear”');
  await refusal({ frames: { first: 1, last: 3 } }).toThrow('the frames run from 0 to 2');
  await refusal({ objects: [7] }).toThrow('There is no object 7');
  await refusal({ every: 2 }).toThrow('A video cannot leave frames out');
});

test('outside a trim nothing is tracked, exported or reported, and a backup still has everything', async () => {
  const tab = await startProject();
  await tab.paint(3, 1, square(4, 4));
  await tab.paint(7, 2, square(20, 4));
  await tab.studio.updateSettings({ trim: { first: 2, last: 4 } });
  await tab.propagate({ objects: [1] });
  expect([tab.lane(1), tab.lane(2).slice(0, 7)]).toEqual(['..PRP...', '.......']);
  expect(Object.keys(await tab.unzipped('masks', { objects: [1] }))).toEqual(['1003.png', '1004.png', '1005.png']);
  expect((await tab.download('masks', { objects: [1] })).report.unsegmented).toEqual([]);
  expect((await tab.download('masks')).report.unsegmented, 'the other object is untracked').toEqual([2, 4]);
  expect(Object.keys(await tab.unzipped('project'))).toContain('masks/000007.bin');
});

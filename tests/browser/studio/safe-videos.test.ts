import { expect, test } from 'vitest';
import { plainImage } from '../../../src/masks/backdrops.ts';
import { encodeRgbaPng } from '../../../src/masks/png.ts';
import { type RgbaImage, VIEWS } from '../../../src/masks/types.ts';
import type { ExportRequest } from '../../../src/studio/contract.ts';
import { ffmpeg, ffmpegFrames, ffprobe } from '../media/fixtures.ts';
import { job, maskFile, SIZE, square, startProject, startTab } from './harness.ts';

type Tab = Awaited<ReturnType<typeof startTab>>;

const CLIP = { width: 96, height: 64 };
/** On odd pixels, so that its chroma is shared with its neighbours'. */
const BOX = { x: 31, y: 21, width: 22, height: 14 };
const [INSIDE, OUTSIDE] = [
  { x: 40, y: 28 },
  { x: 85, y: 55 },
];

/** Two frames of lossless 4:2:0, with the box marked on both. */
async function startClip(inside: string, outside: string): Promise<Tab> {
  const picture = `color=${outside}:s=96x64:d=0.08,format=rgb24,drawbox=31:21:22:14:${inside}:t=fill`;
  const line = `-f lavfi -i ${picture} -f lavfi -i sine=d=0.08 -pix_fmt yuv420p -c:v libvpx-vp9 -lossless 1`;
  const tab = await startTab();
  await tab.studio.createProject(job, [{ path: 'clip.webm', blob: await ffmpeg('clip.webm', line) }]);
  await tab.studio.addObject();
  for (const frame of [0, 1]) await tab.paint(frame, 1, BOX);
  return tab;
}

async function fileOf(tab: Tab, format: string, request?: ExportRequest): Promise<File> {
  return new File([(await tab.download(format, request)).blob], 'out');
}

async function framesOf(tab: Tab, format: string, request?: ExportRequest, size = CLIP): Promise<RgbaImage[]> {
  return ffmpegFrames(await fileOf(tab, format, request), size);
}

function colourAt({ data, width }: RgbaImage, { x, y }: { x: number; y: number }): number[] {
  return [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
}

const near = (colour: number[]) => colour.map((value) => expect.closeTo(value, -1.4));

test('two clips that differ only under the mask give the same privacy video', async () => {
  const tabs = [await startClip('red', 'green'), await startClip('blue', 'green')];
  const [red, blue] = await Promise.all(tabs.map((tab) => framesOf(tab, 'redacted-video')));
  expect(red).toEqual(blue);
  expect(colourAt(red[1], INSIDE)).toEqual(near([0, 128, 0]));
});

test.each(['prores', 'transparent-video', 'cutouts'])(
  '%s, with its alpha dropped, has no background',
  async (format) => {
    const tab = await startClip('red', 'lime');
    const [png] = format === 'cutouts' ? Object.values(await tab.unzipped(format)) : [];
    const [image] = await ffmpegFrames(png ? new File([png], 'out.png') : await fileOf(tab, format), CLIP);
    expect(colourAt(image, INSIDE)).toEqual(near([255, 0, 0]));
    expect(colourAt(image, OUTSIDE)).toEqual(near([0, 0, 0]));
    // The source's own chroma carries some green into the object's outermost pixels.
    expect(Math.max(...image.data.filter((_, at) => at % 4 === 1))).toBeLessThan(200);
  },
);

test('a privacy video covers untracked and stale frames whole, and not those that are tracked or Absent', async () => {
  const tab = await startProject();
  async function blackFrames(): Promise<string> {
    const frames = await framesOf(tab, 'redacted-video', { redaction: 'solid' }, SIZE);
    return frames.map(({ data }) => (data.every((value, at) => at % 4 === 3 || value < 4) ? '#' : '.')).join('');
  }
  await expect(blackFrames()).rejects.toThrow('Nothing would be hidden');
  await tab.paint(0, 1, square(4, 4));
  await tab.studio.addObject();
  await tab.propagate({ range: { first: 0, last: 4 } });
  await tab.studio.edit(7, 1, { kind: 'absent' });
  await tab.propagate({ range: { first: 0, last: 4 } });
  expect([tab.lane(1), await blackFrames()]).toEqual(['RPPPP..A', '.....##.']);
  await tab.paint(0, 1, square(20, 4));
  expect([tab.lane(1), await blackFrames()]).toEqual(['RSSSS..A', '.######.']);
});

test('where imported masks lack an object for a moment, its place is covered, and no more', async () => {
  const tab = await startProject();
  const [first, second] = [square(4, 4), square(36, 20)];
  const boxes = [{ 1: first, 2: second }, { 2: second }, {}, ...Array(5).fill({ 1: first, 2: second })];
  await tab.importMasks(boxes.map((own, frame) => maskFile(`${1001 + frame}.png`, own)));
  const frames = await framesOf(tab, 'redacted-video', { redaction: 'solid' }, SIZE);
  const isBlack = (frame: RgbaImage, x: number, y: number) => colourAt(frame, { x, y })[0] < 16;
  expect(frames.map((frame) => [isBlack(frame, 7, 7), isBlack(frame, 39, 23), isBlack(frame, 40, 3)])).toEqual(
    Array(8).fill([true, true, false]),
  );
});

test('objects that were imported on different frames are untracked on each other’s, and covered there', async () => {
  const tab = await startProject();
  await tab.importMasks([maskFile('1001.png', { 1: square(4, 4) }), maskFile('1006.png', { 2: square(36, 20) })]);
  expect((await tab.studio.unfinished()).map(({ untracked }) => untracked.length)).toEqual([7, 7]);
  const frames = await framesOf(tab, 'redacted-video', { redaction: 'solid' }, SIZE);
  expect([colourAt(frames[0], { x: 39, y: 23 }), colourAt(frames[5], { x: 7, y: 7 })]).toEqual(
    Array(2).fill(near([0, 0, 0])),
  );
});

test('an export takes the project’s redaction and background, unless it names its own', async () => {
  const tab = await startClip('red', 'green');
  await tab.studio.updateSettings({ redaction: 'solid', background: 'blue', matting: false });
  const colour = async (format: string, at, request?: ExportRequest) =>
    colourAt((await framesOf(tab, format, request))[0], at);
  expect(await colour('redacted-video', INSIDE)).toEqual(near([0, 0, 0]));
  expect(await colour('redacted-video', INSIDE, { redaction: 'fill' })).toEqual(near([0, 128, 0]));
  expect(await colour('composite-video', OUTSIDE)).toEqual(near([0, 0, 255]));
});

test('every view is exported as the canvas shows it, as pictures and as a video', async () => {
  const tab = await startClip('red', 'teal');
  await expect(tab.download('overlay', { view: 'layered' })).rejects.toThrow('needs a layer');
  const blob = new Blob([encodeRgbaPng(plainImage({ width: 4, height: 4 }, [250, 220, 0]))]);
  await tab.studio.setLayer({ path: 'yellow.png', blob });
  for (const view of VIEWS) {
    const background = view === 'cutout' ? 'blue' : undefined;
    const bitmap = await tab.studio.render({ frame: 0, view: { mode: view, opacity: 0.5, background }, size: CLIP });
    const context = new OffscreenCanvas(CLIP.width, CLIP.height).getContext('2d')!;
    context.drawImage(bitmap, 0, 0);
    const shown = context.getImageData(0, 0, CLIP.width, CLIP.height);
    const [jpeg] = Object.values(await tab.unzipped('overlay', { view, background }));
    const [picture] = await ffmpegFrames(new File([jpeg], 'out.jpg'), CLIP);
    const [frame] = await framesOf(tab, 'overlay-video', { view, background });
    for (const at of [INSIDE, OUTSIDE]) {
      expect([colourAt(picture, at), colourAt(frame, at)], view).toEqual(Array(2).fill(near(colourAt(shown, at))));
    }
  }
});

test('frames take a rate, a video keeps its own, and sound can be dropped', async () => {
  const streamsOf = async (file: Promise<File>) => (await ffprobe(await file, '-show_streams')).streams;
  const [frames, video] = [await startProject(), await startClip('red', 'green')];
  const [{ avg_frame_rate: rate }] = await streamsOf(fileOf(frames, 'overlay-video', { frameRate: 29.97 }));
  expect(rate).toBe('30000/1001');
  await expect(video.download('overlay-video', { frameRate: 30 })).rejects.toThrow('keeps its own timing');
  expect(await streamsOf(fileOf(video, 'redacted-video'))).toHaveLength(2);
  expect(await streamsOf(fileOf(video, 'redacted-video', { mute: true }))).toHaveLength(1);
});

test('an option that the format would ignore, or a bad one, is refused', async () => {
  const tab = await startProject();
  const refusal = (format: string, request: object) => expect(tab.download(format, request)).rejects;
  await refusal('overlay-video', { redaction: 'solid' }).toThrow('Export redacted-video');
  await refusal('prores', { view: 'privacy' }).toThrow('Export overlay or overlay-video');
  await refusal('project', { mute: true }).toThrow('holds the footage as it is');
  await refusal('overlay', { view: 'xray' }).toThrow('no view called “xray”');
  await refusal('overlay-video', { frameRate: 0 }).toThrow('must be from');
});

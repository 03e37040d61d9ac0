import { afterEach, expect, test, vi } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import type { Footage, VideoOutRequest } from '../../../src/media/contract.ts';
import { writeVideo } from '../../../src/media/video-out.ts';
import {
  cellsOf,
  cellsOfFrame,
  difference,
  ffmpeg,
  ffmpegFrames,
  ffprobe,
  makeVideo,
  numberOf,
  open,
  rawOutput,
  VP9,
  X264,
} from './fixtures.ts';

afterEach(() => vi.unstubAllGlobals());

/** Silence, then a tone from 0.8 s. */
const BEEP = '-f lavfi -i sine=duration=0.4,adelay=800';

function requestFor(source: Footage, changes: Partial<VideoOutRequest> = {}): VideoOutRequest {
  const reader = source.reader();
  const { width, height } = source.info;
  return { kind: 'overlay', source, width, height, frame: (index) => reader.pixels(index), ...changes };
}

async function save(request: VideoOutRequest, job = new Job()): Promise<File> {
  const blob = await new Response(await writeVideo(job, request)).blob();
  return new File([blob], request.kind === 'overlay' ? 'out.mp4' : 'out.webm');
}

async function inspect(file: File) {
  const { streams, format, frames } = await ffprobe(
    file,
    '-select_streams v -show_streams -show_format -show_entries frame=pts_time',
  );
  const times = frames.map((frame) => Number(frame.pts_time));
  return { ...streams[0], times, length: Number(format.duration) };
}

async function beepTime(file: File): Promise<number> {
  const bytes = await rawOutput(file, '-af aresample=8000:async=1:min_hard_comp=0.001:first_pts=0 -ac 1 -f f32le');
  return new Float32Array(bytes.buffer).findIndex((sample) => Math.abs(sample) > 0.05) / 8000;
}

/** Footage that claims to last for hours, and so is too large to be put together in memory. */
function slowed(source: Footage): Footage {
  const { timestamps, duration } = source.info;
  const info = { ...source.info, timestamps: timestamps.map((time) => time * 500), duration: duration * 500 };
  return { info, reader: () => source.reader(), close: () => source.close() };
}

test.each([
  ['aac.mp4', X264],
  ['opus.webm', `${VP9} -pix_fmt yuv420p`],
  ['pcm.avi', '-c:v mjpeg -q:v 2 -c:a pcm_s16le'],
  ['mp2.ts', X264],
])('the overlay of %s has its frames, duration, colours and sound', async (name, options) => {
  const source = await open(await makeVideo(name, `${BEEP} ${options}`));
  const file = await save(requestFor(source));
  const found = await inspect(file);
  expect(found).toMatchObject({ nb_frames: '30', color_space: 'bt709', color_range: 'tv', color_transfer: 'bt709' });
  expect(Number(found.duration)).toBeCloseTo(1.2, 2);
  expect(found.length).toBeCloseTo(1.2, 1);
  const frames = await ffmpegFrames(file, source.info);
  expect(frames.map(numberOf)).toEqual([...Array(30).keys()]);
  expect(difference(cellsOf(frames[20]), cellsOfFrame(20))).toBeLessThan(10);
  expect(Math.abs((await beepTime(file)) - 0.8)).toBeLessThan(0.015);
  source.close();
});

test('the sound of a cut video stays in step', async () => {
  const whole = await makeVideo('whole.mp4', `${BEEP} ${X264}`);
  const source = await open(await ffmpeg('cut.mp4', '-ss 0.52 -i whole.mp4 -c copy', whole));
  expect(Math.abs((await beepTime(await save(requestFor(source)))) - 0.28)).toBeLessThan(0.015);
  source.close();
});

test('an odd size is padded, and a variable rate is kept', async () => {
  const options = `${VP9} -pix_fmt yuv420p -fps_mode passthrough -enc_time_base 1/1000`;
  const shape = { size: '97:65', filters: ',settb=1/1000,setpts=N*N*3+N*20' };
  const source = await open(await makeVideo('odd.webm', options, shape));
  const found = await inspect(await save(requestFor(source)));
  expect([found.width, found.height, found.times.length]).toEqual([98, 66, 30]);
  found.times.forEach((time, index) => expect(time).toBeCloseTo(source.info.timestamps[index], 3));
  expect(found.length).toBeCloseTo(source.info.duration, 2);
  source.close();
});

test('transparent WebM keeps alpha, colours and an odd size', async () => {
  const source = await open(await makeVideo('odd.webm', `${VP9} -pix_fmt yuv420p`, { size: '97:65', frames: 6 }));
  const reader = source.reader();
  async function frame(index: number) {
    const image = await reader.pixels(index);
    for (let pixel = 0; pixel < 97 * 4; pixel++) image.data[4 * pixel + 3] = 0;
    return image;
  }
  const file = await save(requestFor(source, { kind: 'transparent', frame }));
  expect(await inspect(file)).toMatchObject({ width: 97, height: 65, length: 0.24 });
  const frames = await ffmpegFrames(file, source.info, '-c:v libvpx-vp9');
  expect(frames.map(numberOf)).toEqual([0, 1, 2, 3, 4, 5]);
  expect(difference(cellsOf(frames[3]), cellsOfFrame(3))).toBeLessThan(10);
  expect(frames[3].data[4 * 140 + 3]).toBeLessThan(4);
  expect(frames[3].data[4 * 4000 + 3]).toBeGreaterThan(251);
  source.close();
});

test('ProRes keeps every level of alpha, the colours, an odd size, and a range’s frames at the source’s rate', async () => {
  const shape = { size: '97:65', frames: 12, filters: ',setpts=N*1001/30000/TB' };
  const source = await open(
    await makeVideo('ntsc.mov', '-c:v libvpx-vp9 -f mp4 -r 30000/1001 -pix_fmt yuv420p', shape),
  );
  const reader = source.reader();
  const alphaOf = (pixel: number, index: number) => (pixel + index) % 256;
  async function frame(index: number) {
    const image = await reader.pixels(index);
    for (let pixel = 0; pixel < 97 * 65; pixel++) image.data[4 * pixel + 3] = alphaOf(pixel, index);
    return image;
  }
  const file = await save(requestFor(source, { kind: 'prores', frame, range: { first: 4, last: 8 } }));
  const found = await inspect(file);
  expect(found).toMatchObject({ profile: '4444', width: 97, height: 65, nb_frames: '5', avg_frame_rate: '30000/1001' });
  expect(found.length).toBeCloseTo((5 * 1001) / 30_000, 2);
  const frames = await ffmpegFrames(file, source.info);
  expect(frames.map(numberOf)).toEqual([4, 5, 6, 7, 8]);
  expect(difference(cellsOf(frames[2]), cellsOfFrame(6))).toBeLessThan(10);
  for (const [index, { data }] of frames.entries()) {
    const errors = Array.from({ length: 97 * 65 }, (_, pixel) =>
      Math.abs(data[4 * pixel + 3] - alphaOf(pixel, index + 4)),
    );
    expect(Math.max(...errors)).toBeLessThanOrEqual(1);
  }
  source.close();
});

test('a range starts at 0, with its own part of the sound', async () => {
  const source = await open(await makeVideo('whole.mp4', `${BEEP} ${X264}`));
  const file = await save(requestFor(source, { range: { first: 10, last: 24 } }));
  expect((await ffmpegFrames(file, source.info)).map(numberOf)).toEqual([...Array(25).keys()].slice(10));
  expect((await inspect(file)).length).toBeCloseTo(0.6, 1);
  expect(Math.abs((await beepTime(file)) - 0.4)).toBeLessThan(0.015);
  source.close();
});

test.each(['overlay', 'transparent'] as const)('a long %s video is written while it is read', async (kind) => {
  const source = slowed(await open(await makeVideo('long.mp4', X264, { frames: 60 })));
  const reader = source.reader();
  const frame = vi.fn((index: number) => reader.pixels(index));
  const chunks = [];
  let askedAtFirstChunk;
  for await (const chunk of await writeVideo(new Job(), requestFor(source, { kind, frame }))) {
    askedAtFirstChunk ??= frame.mock.calls.length;
    chunks.push(chunk);
  }
  expect(askedAtFirstChunk).toBeLessThan(30);
  const found = await inspect(new File(chunks, 'out'));
  expect(found.times).toEqual([...source.info.timestamps].map(Math.round));
  if (kind === 'overlay') expect(found.length).toBeCloseTo(1200, 1);
  source.close();
});

test('a failing frame or a stopped job fails the stream, and a missing encoder is found before any work', async () => {
  const source = await open(await makeVideo('short.mp4', X264));
  const frame = vi.fn(() => Promise.reject(new Error('No mask.')));
  const drain = async (job: Job, request: VideoOutRequest) =>
    (await writeVideo(job, request)).pipeTo(new WritableStream());
  await expect(drain(new Job(), requestFor(source, { frame }))).rejects.toThrow('No mask.');

  const stop = new AbortController();
  const job = new Job(stop.signal, ({ done }) => done === 5 && stop.abort());
  await expect(drain(job, requestFor(source))).rejects.toMatchObject({ name: 'AbortError' });

  frame.mockClear();
  vi.stubGlobal('VideoEncoder', undefined);
  await expect(writeVideo(new Job(), requestFor(source, { frame }))).rejects.toThrow('cannot encode video of 96×64');
  expect(frame).not.toHaveBeenCalled();
  source.close();
});

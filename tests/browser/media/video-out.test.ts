import { afterEach, expect, test, vi } from 'vitest';
import { Job } from '../../../src/base/job.ts';
import { composite, plainImage } from '../../../src/masks/backdrops.ts';
import type { Footage, VideoOutRequest } from '../../../src/media/contract.ts';
import { writeVideo } from '../../../src/media/video-out.ts';
import { draw } from '../../support/masks.ts';
import { unfinishedAlphaSlices } from '../../support/prores.ts';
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
  return { container: 'mp4', source, frame: (index) => reader.pixels(index), ...changes };
}

async function save(request: VideoOutRequest, job = new Job()): Promise<File> {
  const blob = await new Response(await writeVideo(job, request)).blob();
  return new File([blob], `out.${request.container}`);
}

async function inspect(file: File) {
  const { streams, format, frames } = await ffprobe(
    file,
    '-select_streams v -show_streams -show_format -show_entries frame=pts_time',
  );
  const times = frames.map((frame) => Number(frame.pts_time));
  return { ...streams[0], times, length: Number(format.duration) };
}

/** At 8 kHz. */
async function samplesOf(file: File, track = 0, inputOptions = ''): Promise<Float32Array> {
  const options = `-map 0:a:${track} -af aresample=8000:async=1:min_hard_comp=0.001:first_pts=0 -ac 1 -f f32le`;
  return new Float32Array((await rawOutput(file, options, inputOptions)).buffer);
}

async function soundTracksOf(file: File) {
  return (await ffprobe(file, '-select_streams a -show_streams')).streams;
}

async function beepTime(file: File, track = 0): Promise<number> {
  return (await samplesOf(file, track)).findIndex((sample) => Math.abs(sample) > 0.05) / 8000;
}

/** Footage that claims to last so long that its video could be of any size. */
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
  const file = await save(requestFor(source, { container: 'webm', frame }));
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
  const file = await save(requestFor(source, { container: 'mov', frame, range: { first: 4, last: 8 } }));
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

test('every slice of ProRes has its last run of alpha, also where its last two samples differ', async () => {
  const source = await open(await makeVideo('wide.mp4', X264, { size: '176:32', frames: 2 }));
  const image = plainImage(source.info, [200, 100, 50]);
  for (let pixel = 0; pixel < 176 * 32; pixel++) image.data[4 * pixel + 3] = (pixel * pixel) % 251;
  const file = await save(requestFor(source, { container: 'mov', frame: async () => image }));
  expect(unfinishedAlphaSlices(await rawOutput(file, '-c:v copy -f rawvideo'))).toEqual({ slices: 12, unfinished: 0 });
  const [{ data }] = await ffmpegFrames(file, source.info);
  expect(data.every((value, at) => at % 4 < 3 || Math.abs(value - image.data[at]) <= 1)).toBe(true);
  source.close();
});

test.each(['mp4', 'webm'] as const)('a long %s has an index and a stated length', async (container) => {
  const source = slowed(await open(await makeVideo('long.mp4', X264, { frames: 60 })));
  const file = await save(requestFor(source, { container }));
  const found = await inspect(file);
  expect(found.times).toEqual([...source.info.timestamps].map(Math.round));
  expect(found.length).toBeCloseTo(1200, 1);
  const text = Array.from(await file.bytes(), (byte) => String.fromCharCode(byte)).join('');
  // The second is Matroska's id for Cues.
  if (container === 'mp4') expect(text.match(/moov|moof|mdat/g)).toEqual(['moov', 'mdat']);
  else expect(text).toContain('\x1c\x53\xbb\x6b');
  source.close();
});

test.each(['mp4', 'webm', 'mov'] as const)('%s has the source’s size and pixel shape', async (container) => {
  const shape = { size: '400:332', frames: 2, filters: ',setsar=399/400:max=400' };
  const source = await open(await makeVideo('narrow.webm', `${VP9} -pix_fmt yuv420p`, shape));
  expect(source.info).toMatchObject({ width: 400, height: 333 });
  const file = await save(requestFor(source, { container }));
  expect(await inspect(file)).toMatchObject({ width: 400, height: 332, sample_aspect_ratio: '399:400' });
  expect((await ffmpegFrames(file, source.info)).map(numberOf)).toEqual([0, 1]);
  source.close();
});

test.each([
  ['film.mp4', 24_000],
  ['ntsc.mkv', 30_000],
])('the frames of %s, at %i/1001, all last equally long', async (name, ticks) => {
  const filters = `,settb=1/${ticks},setpts=N*1001`;
  const source = await open(await makeVideo(name, `${X264} -r ${ticks}/1001`, { filters }));
  for (const range of [undefined, { first: 7, last: 9 }]) {
    const { streams, packets } = await ffprobe(
      await save(requestFor(source, { range })),
      '-show_streams -show_packets',
    );
    expect(streams[0]).toMatchObject({ avg_frame_rate: `${ticks}/1001`, time_base: `1/${ticks}` });
    expect(packets.map(({ pts, duration }) => [pts, duration])).toEqual(packets.map((_, n) => [1001 * n, 1001]));
  }
  source.close();
});

test.each([
  ['mp4', 'aac'],
  ['webm', 'vorbis'],
  ['mov', 'pcm_s24le'],
] as const)('%s keeps every sound track and channel, and none of the metadata', async (container, codec) => {
  const tags = '-metadata title=Secret -metadata location=+48.8577+002.2950/ -metadata:s:a:1 handler_name=Secret';
  const second = '-f lavfi -i sine=duration=0.4,adelay=200:all=1,aformat=channel_layouts=5.1';
  const options = `${BEEP} ${second} -map 0 -map 1 -map 2 ${X264} ${tags}`;
  const source = await open(await makeVideo('two.mp4', options));
  const file = await save(requestFor(source, { container }));
  expect(await soundTracksOf(file)).toMatchObject([1, 6].map((channels) => ({ codec_name: codec, channels })));
  expect(Math.abs((await beepTime(file, 0)) - 0.8)).toBeLessThan(0.015);
  expect(Math.abs((await beepTime(file, 1)) - 0.2)).toBeLessThan(0.015);
  expect(await file.text()).not.toMatch(/Secret|48\.8577|loci/);
  source.close();
});

test.each(['mp4', 'webm', 'mov'] as const)('%s holds no sound from outside its range, or none', async (container) => {
  const loudOutside = '-f lavfi -i aevalsrc=sin(3000*t)*(lt(t\\,0.4)+gte(t\\,0.8)):d=1.2:s=48000 -c:a pcm_s16le';
  const source = await open(await makeVideo('loud.mov', `${loudOutside} ${X264}`));
  const file = await save(requestFor(source, { container, range: { first: 10, last: 19 } }));
  const samples = await samplesOf(file, 0, container === 'webm' ? '' : '-ignore_editlist 1');
  expect(samples.length / 8000).toBeCloseTo(0.4, 1);
  expect(Math.max(...samples.map(Math.abs))).toBeLessThan(1e-4);
  const muted = await save(requestFor(source, { container, mute: true, range: { first: 0, last: 0 } }));
  expect(await soundTracksOf(muted)).toEqual([]);
  source.close();
});

test.each([54, 66])('red that moves over a grey of %i leaves no trail', async (grey) => {
  const source = await open(await makeVideo('plain.mp4', X264, { size: '320:192', frames: 12 }));
  const [red, behind] = [plainImage(source.info, [255, 0, 0]), plainImage(source.info, [grey, grey, grey])];
  const disc = (index: number, radius: number) =>
    draw((x, y) => 255 * Number(Math.hypot(x - 40 - 7 * index, y - 90) < radius), source.info);
  const file = await save(requestFor(source, { frame: async (index) => composite(red, disc(index, 25), behind) }));
  const trails = (await ffmpegFrames(file, source.info)).map(
    ({ data }, index) => disc(index, 28).data.filter((near, i) => !near && data[4 * i] > grey + 30).length,
  );
  expect(trails).toEqual(Array(12).fill(0));
  source.close();
});

test('a failing frame or a stopped job fails the export, and a missing encoder is found before any work', async () => {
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

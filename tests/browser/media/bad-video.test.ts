import { beforeAll, expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.ts';
import { toInputFile } from '../../../src/base/files.ts';
import { Job } from '../../../src/base/job.ts';
import { findFootage } from '../../../src/media/open.ts';
import { ffmpeg, makeVideo, numberOf, open, TONE, X264 } from './fixtures.ts';

let video: File;
beforeAll(async () => {
  video = await makeVideo('whole.mp4', `${X264} -qp 0 -movflags faststart`, { filters: ',noise=alls=9:allf=t' });
});

async function expectRefusal(file: File, cause: RegExp): Promise<void> {
  const error = await open(file).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(file.name);
  expect(error.message).toMatch(cause);
}

const cut = (file: File, share: number) => new File([file.slice(0, Math.floor(file.size * share))], `cut-${file.name}`);
const remux = (name: string, options = '') => ffmpeg(name, `-i whole.mp4 -c copy ${options}`, video);

test('an empty file is refused', () => expectRefusal(new File([], 'nothing.mp4'), /is empty/));

test('text is refused', () => expectRefusal(new File(['Dear all,\n'.repeat(99)], 'letter.mp4'), /not a video/));

test('noise is refused', () => {
  const noise = Uint8Array.from({ length: 5000 }, (_, index) => (index * index * 31) % 251);
  return expectRefusal(new File([noise], 'noise.avi'), /not a video/);
});

test.each(['song.m4a', 'song.mp3', 'song.webm'])('sound alone is refused: %s', async (name) => {
  await expectRefusal(await ffmpeg(name, TONE), /sound but no video/);
});

test('an MP4 whose index is whole but whose data is cut off is refused', () =>
  expectRefusal(cut(video, 0.8), /truncated/));

test('so is one whose data claims to run to the end of the file', async () => {
  const bytes = await cut(video, 0.8).bytes();
  const header = new TextDecoder('latin1').decode(bytes).indexOf('mdat') - 4;
  await expectRefusal(new File([bytes.fill(0, header, header + 4)], 'open-ended.mp4'), /truncated/);
});

test.each(['index-last.mp4', 'film.mkv', 'film.avi'])('a truncated file is refused: %s', async (name) => {
  await expectRefusal(cut(await remux(name), 0.6), /truncated/);
});

test('a frame past the limits is refused', async () => {
  await expectRefusal(await makeVideo('wide.avi', '-c:v png', { size: '16400:16', frames: 1 }), /too large.*16400×16/);
});

test('damage in mid-video names the frame, and the rest stays readable', async () => {
  const file = await makeVideo('scratched.mov', '-c:v png');
  const bytes = await file.bytes();
  const starts = [...new TextDecoder('latin1').decode(bytes).matchAll(/PNG\r\n/g)].map((match) => match.index);
  const footage = await open(new File([bytes.fill(0, starts[12], starts[12] + 40)], file.name));
  const reader = footage.reader();
  await expect(reader.pixels(12)).rejects.toThrow('Frame 12 of scratched.mov cannot be decoded');
  expect(numberOf(await reader.pixels(13))).toBe(13);
  footage.close();
});

test('opening can be stopped', async () => {
  const blob = await remux('film.avi');
  const stop = new AbortController();
  const opening = findFootage(new Job(stop.signal, () => stop.abort()), [toInputFile({ path: blob.name, blob })]);
  await expect(opening).rejects.toMatchObject({ name: 'AbortError' });
});

test('an index that claims too many frames is refused', async () => {
  const bytes = await (await makeVideo('endless.mp4', X264, { frames: 1 })).bytes();
  new DataView(bytes.buffer).setUint32(new TextDecoder('latin1').decode(bytes).indexOf('stsz') + 12, 900_000);
  await expectRefusal(new File([bytes], 'endless.mp4'), /too long/);
});

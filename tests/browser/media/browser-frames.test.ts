import { VideoSample } from 'mediabunny';
import { expect, test } from 'vitest';
import { toRgba } from '../../../src/media/video/to-rgba.ts';
import { copyPicture } from '../../../src/media/video/webcodecs-decoder.ts';

function frameOf(format: VideoPixelFormat, bytes: number[], fullRange?: boolean): VideoSample {
  const colorSpace = fullRange === undefined ? undefined : ({ fullRange, matrix: 'bt709' } as const);
  const layout = { format, codedWidth: 2, codedHeight: 2, timestamp: 0, colorSpace };
  return new VideoSample(new VideoFrame(Uint8Array.from(bytes), layout));
}

test.each([
  ['Safari’s, expanded from a limited-range file', 'NV12', true, false, 40],
  ['a hardware decoder’s, left in limited range', 'NV12', false, false, 28],
  ['WebKitGTK’s, which calls a full-range file limited', 'I420', false, true, 40],
] as const)('a frame is read in the range that it has: %s', async (_, format, frameSays, fileSays, grey) => {
  using frame = frameOf(format, [40, 40, 40, 40, 128, 128], frameSays);
  expect(toRgba(await copyPicture(frame, 'avc', { fullRange: fileSays })).data[0]).toBe(grey);
});

test('frames that the browser has converted are refused, unless nothing else can decode them', async () => {
  using frame = frameOf('BGRX', Array(4).fill([90, 90, 90, 255]).flat());
  await expect(copyPicture(frame, 'avc', {})).rejects.toThrow('RGB');
  expect(toRgba(await copyPicture(frame, 'av1', {})).data[0]).toBe(90);
});

test('the RGBA frames of Chrome on Android are used', async () => {
  using frame = frameOf('RGBA', Array(4).fill([200, 90, 30, 255]).flat());
  expect([...toRgba(await copyPicture(frame, 'avc', {})).data.slice(0, 4)]).toEqual([200, 90, 30, 255]);
});

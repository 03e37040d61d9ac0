/** Videos with each frame's number drawn in, and what the system's ffmpeg reads from them. */
import { expect } from 'vitest';
import { commands } from 'vitest/browser';
import { toInputFile } from '../../../src/base/files.ts';
import { Job } from '../../../src/base/job.ts';
import type { RgbaImage } from '../../../src/masks/types.ts';
import type { Footage } from '../../../src/media/contract.ts';
import { findFootage } from '../../../src/media/open.ts';

export const X264 = '-c:v libx264 -preset veryfast -pix_fmt yuv420p -g 10 -bf 2 -sc_threshold 0 -b_strategy 0';
export const X265 = '-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=10:pools=none:qp=12';
export const VP9 = '-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -g 10 -crf 10';
export const TONE = '-f lavfi -i sine=frequency=440:duration=1.2';

async function call(program: string, line: string, files: File[], output?: string) {
  const inputs: Record<string, string> = {};
  for (const file of files) inputs[file.name] = (await file.bytes()).toBase64();
  return Uint8Array.fromBase64(await commands.ffmpeg({ program, args: line.trim().split(/\s+/), inputs, output }));
}

export async function ffmpeg(name: string, line: string, ...inputs: File[]): Promise<File> {
  return new File([await call('ffmpeg', `${line} ${name}`, inputs, name)], name);
}

export async function ffprobe(file: File, line: string) {
  return JSON.parse(new TextDecoder().decode(await call('ffprobe', `${line} -of json ${file.name}`, [file])));
}

export function rawOutput(file: File, options: string, inputOptions = '') {
  return call('ffmpeg', `${inputOptions} -i ${file.name} ${options} -`, [file]);
}

const COLOURS = [
  [200, 40, 40],
  [40, 200, 40],
  [40, 40, 200],
  [210, 200, 30],
  [30, 190, 200],
  [190, 40, 190],
  [128, 128, 128],
  [225, 170, 140],
];

/** A frame is 4×4 cells: eight for the bits of its number, and eight of fixed colours. */
export function cellsOfFrame(frame: number): number[][] {
  return [...Array.from({ length: 8 }, (_, bit) => Array(3).fill((frame >> bit) & 1 ? 225 : 30)), ...COLOURS];
}

/** `options` are for the output, after any further inputs. */
export function makeVideo(name: string, options: string, { frames = 30, size = '96:64', filters = '' } = {}) {
  const cells = Array.from({ length: frames }, (_, frame) => cellsOfFrame(frame)).flat(2);
  const input = '-f rawvideo -pix_fmt rgb24 -s 4x4 -r 25 -i cells';
  const line = `${input} ${options} -vf scale=${size}:flags=neighbor,format=rgb24,setsar=1${filters}`;
  return ffmpeg(name, line, new File([Uint8Array.from(cells)], 'cells'));
}

export async function open(...files: File[]): Promise<Footage> {
  const given = files.map((blob) => toInputFile({ path: blob.name, blob }));
  return (await findFootage(new Job(), given)).footage;
}

/** The colour at the middle of each cell. */
export function cellsOf({ data, width, height }: RgbaImage): number[][] {
  return Array.from({ length: 16 }, (_, cell) => {
    const at =
      4 * (Math.floor((((cell >> 2) + 0.5) * height) / 4) * width + Math.floor((((cell % 4) + 0.5) * width) / 4));
    return [...data.subarray(at, at + 3)];
  });
}

export function numberOf(image: RgbaImage): number {
  return cellsOf(image)
    .slice(0, 8)
    .reduce((sum, [, green], bit) => sum + (green > 128 ? 2 ** bit : 0), 0);
}

export function difference(a: number[][], b: number[][]): number {
  const others = b.flat();
  return Math.max(...a.flat().map((value, index) => Math.abs(value - others[index])));
}

/** The frames of `ffmpeg -i FILE -fps_mode passthrough`, at the given size. */
export async function ffmpegFrames(file: File, { width, height }: RgbaImage | Footage['info'], inputOptions = '') {
  const options = `-fps_mode passthrough -s ${width}x${height} -sws_flags neighbor+accurate_rnd -pix_fmt rgba -f rawvideo`;
  const bytes = await rawOutput(file, options, inputOptions);
  const size = width * height * 4;
  return Array.from({ length: bytes.length / size }, (_, frame) => {
    return { width, height, data: new Uint8ClampedArray(bytes.buffer, frame * size, size) };
  });
}

/** Reads a late frame first, so that it must be sought, then every frame. */
export async function expectSameAsFfmpeg(file: File, footage: Footage): Promise<void> {
  const expected = await ffmpegFrames(file, footage.info);
  expect(footage.info.frameCount).toBe(expected.length);
  const reader = footage.reader();
  for (const index of [Math.floor(expected.length * 0.64), ...expected.keys()]) {
    const image = await reader.pixels(index);
    expect(numberOf(image), `the number on frame ${index}`).toBe(numberOf(expected[index]));
    expect(difference(cellsOf(image), cellsOf(expected[index])), `the colours of frame ${index}`).toBeLessThan(5);
  }
  reader.close();
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer } from '../../cli/server.ts';
import type { Driver, DriverOptions } from '../support/engines/driver.ts';
import { launchChromium, launchFirefox } from '../support/engines/puppeteer.ts';
import { ffmpeg, temporaryFolder } from '../support/engines/scene.ts';
import { launchWebKit } from '../support/engines/webkit.ts';

const [WIDTH, HEIGHT] = [128, 64];
/** The top half has these as bars. The bottom half has ramps, with chroma that changes at every pixel. */
const BARS = [
  [32, 192, 64],
  [200, 40, 30],
  [30, 60, 210],
  [16, 16, 16],
  [240, 240, 240],
  [250, 220, 10],
  [128, 128, 128],
  [180, 30, 170],
];
const BAR_WIDTH = WIDTH / BARS.length;

const H264 = ['-c:v', 'libx264', '-crf', '4'];
const coded = (matrix: string, range: string) => ['-vf', `scale=out_color_matrix=${matrix}:out_range=${range}`];
const tagged = (space: string, range = 'tv') => [
  ...coded(space, range),
  ...['-colorspace', space, '-color_primaries', space, '-color_trc', space, '-color_range', range],
];
const CLIPS = {
  'bt601.mp4': [...tagged('smpte170m'), ...H264],
  'bt709.mp4': [...tagged('bt709'), ...H264],
  'untagged.mp4': H264,
  'full-range.mp4': [...tagged('bt709', 'pc'), ...H264],
  'untagged.webm': ['-c:v', 'libvpx-vp9', '-lossless', '1'],
};
const NAMES = Object.keys(CLIPS);

const folder = temporaryFolder();
const server = await startServer();
afterAll(server.close);

function encode(name: string, options: string[]): void {
  const pixels = Array.from({ length: WIDTH * HEIGHT }, (_, pixel) => {
    const [x, y] = [pixel % WIDTH, Math.floor(pixel / WIDTH)];
    return y < HEIGHT / 2 ? BARS[Math.floor(x / BAR_WIDTH)] : [2 * x, 255 - 4 * y, (37 * x) % 256];
  });
  const input = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${WIDTH}x${HEIGHT}`, '-i', '-'];
  ffmpeg([...input, ...options, '-pix_fmt', 'yuv420p', join(folder, name)], Uint8Array.from(pixels.flat()));
}

/** Runs in the page. */
async function exportFrame(name: string, base64: string): Promise<number[]> {
  const project = await window.maskreel.open([new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name)]);
  let png: number[] = [];
  await project.exportFiles('frames', async ({ path, data }) => {
    if (path.endsWith('.png')) png = [...(data as Uint8Array)];
  });
  return png;
}

/** Each clip's frame, as RGB. */
async function framesIn(launch: (options: DriverOptions) => Promise<Driver>): Promise<Record<string, Uint8Array>> {
  const driver = await launch({ folder: temporaryFolder() });
  try {
    await driver.goto(`${server.url}?headless`);
    const frames: Record<string, Uint8Array> = {};
    for (const name of NAMES) {
      const png = await driver.run(exportFrame, name, readFileSync(join(folder, name), 'base64'));
      frames[name] = ffmpeg(['-i', '-', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-'], Uint8Array.from(png));
    }
    return frames;
  } finally {
    await driver.close();
  }
}

function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  expect(a.length).toBe(b.length);
  return Math.max(...Array.from(a, (value, index) => Math.abs(value - b[index])));
}

let chromium: Record<string, Uint8Array>;
beforeAll(async () => {
  for (const [name, options] of Object.entries(CLIPS)) encode(name, options);
  chromium = await framesIn(launchChromium);
});

test.each(NAMES)('Chromium reads from %s the colours that were encoded', (name) => {
  const centres = BARS.flatMap((_, bar) => {
    const at = 3 * ((HEIGHT / 4) * WIDTH + (bar + 0.5) * BAR_WIDTH);
    return [...chromium[name].subarray(at, at + 3)];
  });
  expect(largestDifference(centres, BARS.flat())).toBeLessThanOrEqual(3);
});

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  let frames: Record<string, Uint8Array>;
  beforeAll(async () => void (frames = await framesIn(launch)));

  test.each(NAMES)("gives Chromium's pixels for %s, within 2 levels", (name) => {
    expect(largestDifference(frames[name], chromium[name])).toBeLessThanOrEqual(2);
  });
});

/** A tiny H.264 clip with known masks: a red and a blue square that move right over grey. */
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atExit, removeNow } from '../../../cli/temporary.ts';
import type { Box } from '../../../src/base/geometry.ts';

export const SIZE = { width: 320, height: 240 };
export const FRAMES = 3;
const SIDE = 64;
const STEP = 8;

export const redSquare = (frame: number): Box => ({ x: 48 + STEP * frame, y: 40, width: SIDE, height: SIDE });
export const blueSquare = (frame: number): Box => ({ x: 192 + STEP * frame, y: 136, width: SIDE, height: SIDE });

export const centreOf = ({ x, y, width, height }: Box) => ({ x: x + width / 2, y: y + height / 2 });

export function holds({ x, y, width, height }: Box, pixel: number): boolean {
  const [column, row] = [pixel % SIZE.width, Math.floor(pixel / SIZE.width)];
  return column >= x && column < x + width && row >= y && row < y + height;
}

/** For one browser's profile and downloads. It is removed at exit. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'maskreel-engine-'));
  atExit(() => removeNow(folder));
  for (const name of ['downloads', 'profile']) mkdirSync(join(folder, name));
  return folder;
}

export function ffmpeg(args: string[], input?: Uint8Array): Buffer {
  return execFileSync('ffmpeg', ['-v', 'error', '-y', ...args], { input, maxBuffer: Infinity });
}

export function drawSquares(folder: string): string {
  const area = SIZE.width * SIZE.height;
  const pixels = new Uint8Array(FRAMES * area * 3).fill(128);
  for (let frame = 0; frame < FRAMES; frame++) {
    for (let pixel = 0; pixel < area; pixel++) {
      if (holds(redSquare(frame), pixel)) pixels.set([220, 40, 30], 3 * (frame * area + pixel));
      if (holds(blueSquare(frame), pixel)) pixels.set([30, 60, 210], 3 * (frame * area + pixel));
    }
  }
  const path = join(folder, 'squares.mp4');
  const input = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${SIZE.width}x${SIZE.height}`, '-r', '5', '-i', '-'];
  ffmpeg([...input, '-c:v', 'libx264', '-pix_fmt', 'yuv420p', path], pixels);
  return path;
}
